import { describe, expect, test } from "vitest";
import { z } from "zod";
import { problem } from "zornica";
import { echo, sendTarget } from "../routing/support.js";
import { expectValidDocument } from "../support/documents.js";
import { testApi } from "../support/server.js";

async function match(template, target, where?) {
  const { api } = testApi();
  api.get(template, { where, ...echo.spec }, echo);
  const { status, body } = await sendTarget(api, "GET", target);
  return status === 200 ? body.path : status;
}

const UUID = "0b9e4d5c-7a31-4f0e-9c55-2f6d8e1a7b34";

test.each([
  ["/users", "/users/", 404],
  ["/users", "/Users", 404],
  ["/users", "//users", 404],
  ["/users", "/%75sers?x=/y", {}],
  ["/users", "http://example.test/users", {}],
  ["/café", "/caf%c3%a9", {}],
  ["/a%2Fb", "/a%2fb", {}],
  ["/a%2Fb", "/a/b", 404],
  ["/%7Bid%7D", "/%7bid%7d", {}],
  ["/%7Bid%7D", "/7", 404],
  ["/users/{id}", "/users/", 404],
  ["/users/{id}", "/users/a%2Fb", { id: "a/b" }],
  ["/users/{id}", "/users/%252f+", { id: "%2f+" }],
  ["/users/{id}", "/users/%zz", 400],
  ["/users/{id}", "/users/%C3", 400],
  ["/users/{id}", "/users/..", 400],
  ["/users/{id}", "/users/%2e%2E", 400],
  ["/users/{id}", "/users/...", { id: "..." }],
  ["/{constructor}", "/x", { constructor: "x" }],
  ["/jobs/{id}:cancel", "/jobs/a:b:cancel", { id: "a:b" }],
  ["/jobs/{id}:cancel", "/jobs/a%3Acancel", 404],
  ["/f/{name}.{ext}", "/f/a.tar.gz", { name: "a.tar", ext: "gz" }],
  ["/f/{name}.{ext}", "/f/a.b.", { name: "a", ext: "b." }],
  ["/f/{name}.{ext}", "/f/.gz", 404],
  ["/f/ab{x}ba", "/f/aba", 404],
  ["/f/{x}2{y}", "/f/a2b%2Fc", { x: "a", y: "b/c" }],
  ["/f/{x}F", "/f/a%2F", 404],
  ["/f/{*rest}", "/f/a//b%20c/", { rest: "a//b c/" }],
  ["/f/{*rest}", "/f/", { rest: "" }],
  ["/f/{*rest}", "/f", 404],
  ["/f/{*rest}", "/f/a/../b", 400],
])("%s with %s gives %j", async (template, target, expected) => {
  expect(await match(template, target)).toEqual(expected);
});

describe("where", () => {
  test.each([
    ["int", ["0", "-12", "%37"], ["1.5", "1e3", "+1", "1%0A", "٣"]],
    ["float", ["1", "-1.5", "2e-3"], ["1.", "NaN", "0x10"]],
    ["uuid", [UUID, UUID.toUpperCase()], [UUID.slice(1), `${UUID}0`]],
    ["date", ["2024-02-29"], ["2026-02-29", "2026-13-01", "2026-3-1"]],
    [
      "date-time",
      ["2026-03-01T10:00:00Z", "2026-03-01T10%3A00%3A00.5%2B02:00"],
      ["2026-03-01", "2026-02-30T10:00:00Z", "2026-03-01T24:00:00Z", "2026-03-01T10:00:00"],
    ],
    [
      ["a b", "c/d"],
      ["a%20b", "c%2Fd"],
      ["a", "A%20B"],
    ],
    [/a|b/gm, ["a", "a", "b"], ["ab", "xa", "a%0Ab"]],
  ])("%s", async (constraint, good, bad) => {
    const { api, send } = testApi();
    api.get("/{value}", { where: { value: constraint } }, () => {});
    for (const text of good) expect((await send(`/${text}`)).status, text).toBe(204);
    for (const text of bad) expect((await send(`/${text}`)).status, text).toBe(404);
  });

  test("constraints decide where a segment is split", async () => {
    expect(await match("/{id}-{slug}", "/12-hello-world", { id: "int" })).toEqual({ id: "12", slug: "hello-world" });
    expect(await match("/{a}-{b}", `/${UUID}-${UUID}`, { a: "uuid", b: "uuid" })).toEqual({ a: UUID, b: UUID });
    expect(await match("/{name}.{ext}", "/a.tar.gz", { ext: ["tar.gz"] })).toEqual({ name: "a", ext: "tar.gz" });
  });

  test("only the last 100 separators of a segment are tried", async () => {
    expect(await match("/{id}-{slug}", `/1${"-a".repeat(100)}`, { id: "int" })).toMatchObject({ id: "1" });
    expect(await match("/{id}-{slug}", `/1${"-a".repeat(101)}`, { id: "int" })).toBe(404);
    expect(await match("/{a}-{b}-{c}-{d}", `/${"-".repeat(16_000)}`, { a: "int" })).toBe(404);
  });

  test("lists that would read alike are different constraints", async () => {
    const { api, send } = testApi();
    api.get("/{x}/one", { where: { x: ["a|b"] } }, () => {});
    api.get("/{x}/two", { where: { x: ["a", "b"] } }, () => {});
    expect([(await send("/a/one")).status, (await send("/a/two")).status]).toEqual([404, 204]);
  });

  test("shows in the document and in api.operations", async () => {
    const { api } = testApi();
    const where = { n: "int", id: "uuid", view: ["full", "brief"], code: /[A-Z]{2}/ };
    api.get("/{n}/{id}/{view}/{code}", { where }, () => {});
    const { document } = api.openapi();
    await expectValidDocument(document);
    const { parameters, responses } = document.paths["/{n}/{id}/{view}/{code}"].get;
    expect(parameters.map(({ schema }) => schema)).toEqual([
      { type: "string", pattern: "^-?\\d+$" },
      { type: "string", format: "uuid" },
      { type: "string", enum: ["full", "brief"] },
      { type: "string", pattern: "^(?:[A-Z]{2})$" },
    ]);
    expect(responses).toHaveProperty("404");
    expect(api.operations[0].constraints).toEqual({ n: "int", id: "uuid", view: "(brief|full)", code: "/[A-Z]{2}/" });
  });
});

describe("methods", () => {
  test("405 and OPTIONS list the methods of every route that matches", async () => {
    const { api, send } = testApi();
    api.get("/users/me", {}, () => {});
    api.delete("/users/{id}", {}, () => {});
    for (const [method, status] of Object.entries({ PUT: 405, PROPFIND: 405, OPTIONS: 204 })) {
      const response = await send("/users/me", { method });
      expect([response.status, response.headers.get("allow")]).toEqual([status, "GET, DELETE, OPTIONS, HEAD"]);
    }
    expect((await send("/users/me", { method: "DELETE" })).status).toBe(204);
    expect((await send("/users/7", { method: "HEAD" })).status).toBe(405);
    expect((await send("/nothing", { method: "OPTIONS" })).status).toBe(404);
  });

  test("HEAD has GET's headers and no body, unless it is declared", async () => {
    const { api, send } = testApi();
    api.get("/a", { output: z.string() }, () => "é");
    api.get("/b", { output: z.string() }, () => "b");
    api.head("/b", {}, () => {});
    api.options("/b", { output: z.string() }, () => "own");
    const head = await send("/a", { method: "HEAD" });
    expect([head.status, head.headers.get("content-length"), await head.text()]).toEqual([200, "4", ""]);
    expect((await send("/b", { method: "HEAD" })).status).toBe(204);
    expect(await (await send("/b", { method: "OPTIONS" })).json()).toBe("own");
  });
});

test("a fallback takes only paths that nothing else has", async () => {
  const { api, send } = testApi();
  const files = api.get("/{*file}", { fallback: true, ...echo.spec }, echo);
  api.get("/billing/assets/{*file}", { fallback: true, ...echo.spec }, echo);
  api.post("/orders", {}, () => {});
  api.mount("/billing", testApi().api, { notFound: () => problem(410) });

  const statusOf = async (method, path) => (await send(path, { method })).status;
  expect(await (await send(files.url({ path: { file: "a/b" } }))).json()).toMatchObject({ path: { file: "a/b" } });
  expect(await statusOf("HEAD", "/")).toBe(200);
  expect(await statusOf("POST", "/a/b")).toBe(404);
  expect(await statusOf("GET", "/orders")).toBe(405);
  expect(await statusOf("GET", "/billing/x")).toBe(410);
  expect(await statusOf("GET", "/billing/assets/x")).toBe(200);
  expect(Object.keys(api.openapi().document.paths)).toEqual(["/orders"]);
});
