import { createClient } from "redis";
import { expect, test } from "vitest";
import { z } from "zod";
import { bearerAuth } from "zornica";
import { cors, memoryFiles, rateLimit, sendFile, sendsFile, serveFiles } from "zornica/middleware";
import { compression } from "zornica/node";
import { gate } from "../../support/async.js";
import { expectValidDocument } from "../../support/documents.js";
import { testApi } from "../../support/server.js";

const APP = "https://app.example.com";
const files = memoryFiles({ "a.txt": "a", "v8-engine.js": "engine", "v3/b.txt": "b" });

test("a group's cors answers the preflight for its private files, and for no others", async () => {
  const { api, send } = testApi({ auth: { schemes: { bearer: bearerAuth({ verify: () => false }) } } });
  serveFiles(api.group("/private", { security: true, use: [cors({ origins: [APP] })] }), "/", files);
  serveFiles(api, "/", files);
  api.mount("/private/other", testApi().api);
  const ask = async (path) => {
    const headers = { origin: APP, "access-control-request-method": "GET" };
    const response = await send(path, { method: "OPTIONS", headers });
    return [response.status, response.headers.get("access-control-allow-origin")];
  };
  expect(await ask("/private/a.txt")).toEqual([204, APP]);
  expect(await ask("/a.txt")).toEqual([404, null]);
  expect(await ask("/private/other/a.txt")).toEqual([404, null]);
  expect((await send("/private/a.txt")).status).toBe(401);
});

test("a file whose name looks like a version is served, and an operation's unknown version is still refused", async () => {
  const { api, send } = testApi({ versioning: { versions: ["1"], default: "1", path: "/v{version}" } });
  serveFiles(api, "/", files);
  api.get("/people", {}, () => {});
  const paths = ["/v8-engine.js", "/v3/b.txt", "/v1/a.txt", "/v9/people", "/v9/none.txt"];
  expect(await Promise.all(paths.map(async (path) => (await send(path)).status))).toEqual([200, 200, 200, 400, 404]);
});

test("a page on another origin may read that its version is deprecated", async () => {
  const deprecated = { "1": { since: new Date(0), sunset: new Date("2999-01-01") } };
  const { api, send } = testApi({
    use: [cors({ origins: "*" })],
    versioning: { versions: ["1"], path: "/v{version}", deprecated },
  });
  serveFiles(api, "/", files);
  const { headers } = await send("/v1/a.txt");
  for (const name of ["deprecation", "sunset", "accept-ranges"]) {
    expect([headers.has(name), headers.get("access-control-expose-headers")]).toEqual([
      true,
      expect.stringContaining(name),
    ]);
  }
});

test("an operation's own errors and openapi add to those of sendsFile", async () => {
  const { api } = testApi();
  const openapi = {
    parameters: [{ name: "X-Reason", in: "header", schema: z.string() }],
    responses: { 206: { description: "A part" } },
  };
  api.get("/file", { ...sendsFile(), errors: [409], openapi }, (_, ctx) => sendFile(ctx, files, "a.txt"));
  const { document } = api.openapi();
  const { responses, parameters } = document.paths["/file"].get;
  expect(Object.keys(responses)).toEqual(["200", "206", "304", "404", "409", "412", "416", "500"]);
  expect(responses[206]).toMatchObject({ description: "A part", headers: { "Content-Range": {} } });
  expect(parameters.map(({ name }) => name)).toEqual(expect.arrayContaining(["Range", "X-Reason"]));
  await expectValidDocument(document);
});

test("a weakened tag guards a write only under compression, which restores it", async () => {
  const { api, send } = testApi();
  const write = (_, ctx) => {
    ctx.checkPreconditions({ etag: "v1" });
    return ctx.header("if-match");
  };
  api.put("/compressed", { use: [compression()], conditional: true, output: z.string() }, write);
  api.put("/plain", { conditional: true, output: z.string() }, write);
  const init = { method: "PUT", headers: { "if-match": 'W/"v1"' } };
  expect(await (await send("/compressed", init)).json()).toBe('"v1"');
  expect((await send("/plain", init)).status).toBe(412);
});

test("a Redis outage is reported while the request that met it still runs", async () => {
  const { api, send, errors } = testApi({ use: [rateLimit({ limit: 1, windowMs: 1000, redis: createClient() })] });
  const [started, released] = [gate(), gate()];
  api.get("/", {}, async () => {
    started.open();
    await released.opened;
  });
  const response = send("/");
  await started.opened;
  expect(errors).toMatchObject([{ message: expect.stringContaining("cannot use Redis") }]);
  released.open();
  expect((await response).status).toBe(204);
});
