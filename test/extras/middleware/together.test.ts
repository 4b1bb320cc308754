import { describe, expect, test } from "vitest";
import { z } from "zod";
import { bearerAuth, text } from "zornica";
import { accessLog, cors, rateLimit, requestId, securityHeaders, timeout } from "zornica/middleware";
import { compression } from "zornica/node";
import { otel } from "zornica/otel";
import { noBrowser, openPage } from "../../support/browser.js";
import { listen, testApi } from "../../support/server.js";
import { handle, isSynchronous, recorder } from "./support.js";

function service(...crossOrigin) {
  const { api } = testApi({
    auth: { schemes: { bearer: bearerAuth({ verify: (token) => token === "good" && { id: 1 } }) } },
    use: [
      otel(),
      requestId(),
      accessLog({ logger: recorder().logger }),
      ...crossOrigin,
      securityHeaders(),
      compression({ minBytes: 1 }),
      rateLimit({ limit: 1000, windowMs: 600_000 }),
      timeout({ ms: 60_000 }),
    ],
  });
  api.get("/greeting", { output: z.object({ text: z.string() }) }, () => ({ text: "Zdravei" }));
  return api;
}

test("a synchronous handler stays synchronous under all the middleware", () => {
  const reply = handle(service(cors({ origins: "*" })), "/greeting", { headers: { "accept-encoding": "br" } });
  expect([isSynchronous(reply), reply.status, reply.headers.get("content-encoding")]).toEqual([true, 200, "br"]);
});

describe.skipIf(noBrowser)("in Chromium", { timeout: 120_000 }, () => {
  test("the docs page renders, and its request is answered", async () => {
    const url = await listen(service(cors({ origins: ["https://app.example.com"] })));
    const page = await openPage();
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("requestfailed", (failed) => faults.push(failed.url()));
    await page.goto(`${url}/docs#/operations/getGreeting`);
    await page.getByRole("button", { name: "Send API Request" }).click();
    await page.getByText("Zdravei").waitFor();
    expect(faults).toEqual([]);
  });

  test.each(["API", "group"])(
    "with cors on the %s, a page on another origin reads results and errors",
    async (level) => {
      const { api: site } = testApi();
      site.get("/", { output: text("text/html") }, () => "<!doctype html><title>App</title>");
      const [friend, stranger] = [await listen(site), await listen(site)];

      const policy = [cors({ origins: [friend], credentials: true, exposeHeaders: ["x-total"] })];
      const api = service(...(level === "API" ? policy : []));
      const notes = api.group("/notes", { security: true, use: level === "group" ? policy : [] });
      let writes = 0;
      const spec = { input: { body: z.object({ n: z.int() }) }, output: z.int() };
      notes.put("/", { ...spec, use: [rateLimit({ limit: 3, windowMs: 600_000 })] }, (_, ctx) => {
        ctx.setHeader("x-total", "7");
        ctx.setHeader("x-private", "hidden");
        return ++writes;
      });
      const url = await listen(api);

      const page = await openPage();
      const put = (path, token, n) =>
        page.evaluate(
          async ([target, token, n]) => {
            const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
            const response = await fetch(target, {
              method: "PUT",
              credentials: "include",
              headers,
              body: JSON.stringify({ n }),
            });
            return {
              status: response.status,
              headers: Object.fromEntries(response.headers),
              body: await response.json(),
            };
          },
          [url + path, token, n],
        );

      await page.goto(stranger);
      await expect(put("/notes", "good", 1)).rejects.toThrow("Failed to fetch");

      await page.goto(friend);
      const written = await put("/notes", "good", 1);
      const some = expect.any(String);
      expect(written).toMatchObject({ body: 1, headers: { "x-total": "7", "x-request-id": some, ratelimit: some } });
      expect(written.headers).not.toHaveProperty("x-private");
      expect(await put("/notes", "bad", 1)).toMatchObject({ status: 401, headers: { "www-authenticate": some } });
      expect(await put("/notes", "good", "x")).toMatchObject({
        status: 422,
        body: { errors: [{ location: "body.n" }] },
      });
      expect(await put("/notes", "good", 1)).toMatchObject({ body: { status: 429 }, headers: { "retry-after": some } });
      if (level === "group") await expect(put("/greeting", "good", 1)).rejects.toThrow("Failed to fetch");
      else {
        expect(await put("/missing", "good", 1)).toMatchObject({ body: { status: 404 } });
        expect(await put("/greeting", "good", 1)).toMatchObject({ body: { status: 405 } });
      }
    },
  );
});
