import { expect, test } from "vitest";
import { api } from "../../examples/static-files/api.js";
import { noBrowser, openPage } from "../support/browser.js";
import { listen } from "../support/server.js";

test.skipIf(noBrowser)("the app loads at a path with no file, and calls the API", async () => {
  const page = await openPage();
  await page.goto(`${await listen(api)}/settings/profile`);
  await page.getByText("Hello from the API, at /settings/profile").waitFor();
  expect(await page.evaluate("getComputedStyle(document.body).display")).toBe("grid");
  expect((await page.goto(new URL("/api/missing", page.url()).href)).status()).toBe(404);
});

test("assets, the bundled file and a report", async () => {
  const url = await listen(api);
  expect((await fetch(`${url}/assets/app.js`)).headers.get("cache-control")).toBe("max-age=3600");
  expect(await (await fetch(`${url}/robots.txt`)).text()).toContain("Disallow: /api/");
  const report = await fetch(`${url}/api/reports/orders`, { headers: { range: "bytes=0-4" } });
  expect(report.headers.get("content-disposition")).toBe('attachment; filename="orders.csv"');
  expect(await report.text()).toBe("month");
  expect((await fetch(`${url}/api/reports/..%2Freports%2Forders`)).status).toBe(404);
});
