import { once } from "node:events";
import { createServer, request } from "node:http";
import { describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { listener } from "zornica/node";
import { noBrowser, openPage } from "../support/browser.js";
import { startExample } from "../support/examples.js";
import { listen, testApi } from "../support/server.js";

function greeter(options = {}) {
  const { api } = testApi(options);
  api.get("/greeting", { summary: "Get a greeting", output: z.object({ text: z.string() }) }, () => ({
    text: "Zdravei",
  }));
  return api;
}

async function serveWith(handler) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

/** Opens an operation and presses its button. Gives the answer to the request that it sent. */
async function tryIt(docsUrl, operationId, path) {
  const page = await openPage();
  await page.goto(`${docsUrl}#/operations/${operationId}`);
  const answer = page.waitForResponse((response) => new URL(response.url()).pathname.endsWith(path));
  const [response] = await Promise.all([answer, page.getByRole("button", { name: "Send API Request" }).click()]);
  return response;
}

describe.skipIf(noBrowser)("the docs page, with no internet", { timeout: 120_000 }, () => {
  test("lists the operations, loads nothing from elsewhere, and gets an answer", async () => {
    const url = await startExample("basic-crud");
    const page = await openPage();
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("requestfailed", (failed) => faults.push(failed.url()));
    await page.goto(`${url}/docs`);
    await page.getByText("Users", { exact: true }).nth(1).click();
    for (const summary of ["List users", "Create a user", "Change a user", "Delete a user"]) {
      await page.getByText(summary).first().waitFor();
    }
    await page.getByText("Get a user").first().click();
    await page.getByLabel("id", { exact: true }).fill("1");
    await page.getByRole("button", { name: "Send API Request" }).click();
    await page.getByText("Ada Lovelace").waitFor();
    expect(faults).toEqual([]);
  });

  test.each([
    ["a prefix", {}, "/api/v/docs"],
    ["a prefix, from a deeper path", { paths: { docs: "/help/api", openapi: "/meta/spec.json" } }, "/api/v/help/api"],
    ["a prefix, as its root", { paths: { docs: "/" } }, "/api/v"],
  ])("works under %s", async (_, options, docs) => {
    const url = await serveWith(listener(greeter(options), { prefix: "/api/v" }));
    const response = await tryIt(url + docs, "getGreeting", "/greeting");
    expect([response.url(), response.status()]).toEqual([`${url}/api/v/greeting`, 200]);
  });

  test("works behind a proxy that adds a prefix and does not say so", async () => {
    const upstream = await listen(greeter());
    const url = await serveWith((req, res) => {
      if (!req.url.startsWith("/edge/")) return res.writeHead(404).end();
      const forwarded = request(upstream + req.url.slice("/edge".length), { method: req.method, headers: req.headers });
      req.pipe(forwarded.on("response", (answer) => answer.pipe(res.writeHead(answer.statusCode, answer.headers))));
    });
    const response = await tryIt(`${url}/edge/docs`, "getGreeting", "/greeting");
    expect([response.url(), response.status()]).toEqual([`${url}/edge/greeting`, 200]);
  });

  test("shows the version that is asked for", async () => {
    const url = await listen(greeter({ versioning: { versions: ["1", "2"], default: "2", path: "/v{version}" } }));
    const response = await tryIt(`${url}/docs?version=1`, "getGreeting", "/greeting");
    expect([response.url(), response.status()]).toEqual([`${url}/v1/greeting`, 200]);
  });

  test("keeps a title that looks like markup as text", async () => {
    const title = '</title><script>window.ran = true</script><img src=x onerror="window.ran = true">';
    const page = await openPage();
    await page.goto(`${await listen(greeter({ title }))}/docs`);
    await page.getByRole("heading", { name: title, level: 1 }).waitFor();
    expect(await page.title()).toBe(title);
    expect(await page.evaluate(() => window.ran)).toBeUndefined();
  });
});
