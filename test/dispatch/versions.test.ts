import { describe, expect, test } from "vitest";
import { z } from "zod";
import { middleware } from "zornica";
import { expectValidDocument } from "../support/documents.js";
import { testApi } from "../support/server.js";

const ACCEPT = "application/vnd.acme.v{version}+json";
const says = (text) => [{ output: z.string() }, (_, ctx) => `${text} ${ctx.version}`];
const answer = async (response) => (response.ok ? await response.json() : response.status);

function versioned(versioning, options = {}) {
  const built = testApi({ versioning: { versions: ["1", "2"], ...versioning }, ...options });
  built.api.get("/health", ...says("shared"));
  built.api.group("/users", { version: "1" }).get("/", ...says("old"));
  built.api.group("/users", { version: "2" }).get("/", ...says("new"));
  built.api.group("/users", { version: "2" }).post("/", {}, () => {});
  return built;
}

test("the sources are tried in order: detect, accept, path, header, query, default", async () => {
  const { send } = versioned({
    versions: ["1", "2", "3", "4", "5", "6"],
    detect: (ctx) => ctx.header("x-pin"),
    ...{ accept: ACCEPT, path: "/v{version}", header: "API-Version", query: "v", default: "6" },
  });
  const requests = [
    ["/v3/health?v=5", { "x-pin": "1", accept: "application/vnd.acme.v2+json", "api-version": "4" }],
    ["/v3/health?v=5", { accept: "application/vnd.acme.v2+json", "api-version": "4" }],
    ["/v3/health?v=5", { "api-version": "4" }],
    ["/health?v=5", { "api-version": "4" }],
    ["/health?v=5", {}],
    ["/health", {}],
  ];
  for (const [index, [path, headers]] of requests.entries()) {
    expect(await answer(await send(path, { headers }))).toBe(`shared ${index + 1}`);
  }
});

test.each([
  [ACCEPT, "text/html, Application/VND.acme.v1+json; q=0.9", "old 1"],
  [ACCEPT, "application/vnd.acme.v1+json;q=0.5, application/vnd.acme.v2+json", "new 2"],
  [ACCEPT, "application/vnd.acme.v1+json;q=0, */*", "new 2"],
  [ACCEPT, "x-application/vnd.acme.v1+json", "new 2"],
  [ACCEPT, "application/vnd.acme.v9+json", 400],
  ["application/json;version={version}", 'application/json; charset=utf-8; version="1"', "old 1"],
  ["application/json;version={version}", "application/json, text/plain;version=1", "new 2"],
])("%s reads %s as %s", async (pattern, accept, expected) => {
  const { send } = versioned({ accept: pattern, default: "2" });
  expect(await answer(await send("/users", { headers: { accept } }))).toBe(expected);
});

test("a versioned media type is answered in kind, and its suffix chooses the format", async () => {
  const { send } = versioned({ accept: ACCEPT }, { strictAccept: true });
  const json = await send("/users", { headers: { accept: "application/vnd.acme.v1+json" } });
  expect(json.headers.get("content-type")).toBe("application/vnd.acme.v1+json");
  const cbor = await send("/users", { headers: { accept: "application/vnd.acme.v1+cbor" } });
  expect([cbor.headers.get("content-type"), await cbor.text()]).toEqual(["application/cbor", "eold 1"]);
});

test.each([
  [{ header: "API-Version" }, "/nothing", "API-Version"],
  [{ header: "API-Version", default: "1" }, "/users", "Accept, API-Version"],
  [{ header: "API-Version", path: "/v{version}" }, "/v1/users", "Accept"],
  [{ accept: ACCEPT }, "/users", "Accept"],
])("under %j, %s varies by %s", async (versioning, path, vary) => {
  const sent = (await versioned(versioning).send(path)).headers.get("vary").split(", ");
  expect(sent).toEqual(expect.arrayContaining(vary.split(", ")));
  expect(sent.includes("API-Version")).toBe(vary.includes("API-Version"));
});

test.each([
  ["GET", "/health", undefined, 200, null],
  ["GET", "/users", undefined, 400, null],
  ["POST", "/users", undefined, 400, null],
  ["PUT", "/users", undefined, 405, "GET, POST, OPTIONS, HEAD"],
  ["OPTIONS", "/users", undefined, 204, "GET, POST, OPTIONS, HEAD"],
  ["GET", "/nothing", undefined, 404, null],
  ["POST", "/users", "1", 405, "GET, OPTIONS, HEAD"],
  ["GET", "/health", "9", 400, null],
  ["GET", "/openapi.json", "9", 200, null],
])("with no default, %s %s in version %s is %d", async (method, path, version, status, allow) => {
  const response = await versioned({ header: "v" }).send(path, { method, headers: version && { v: version } });
  expect([response.status, response.headers.get("allow")]).toEqual([status, allow]);
});

test("a preflight, which cannot name a version, reaches the middleware of the one that has its method", async () => {
  const { api, send } = versioned({ header: "v", default: "1" });
  const cors = middleware(() => new Response("cors"), { preflight: true });
  api.group("/users", { version: "2", use: [cors] }).delete("/", {}, () => {});
  const preflight = await send("/users", { method: "OPTIONS", headers: { "access-control-request-method": "DELETE" } });
  expect(await preflight.text()).toBe("cors");
  expect((await send("/users", { method: "OPTIONS" })).headers.get("allow")).toBe("GET, OPTIONS, HEAD");
});

test("only what looks like a version is taken off the path", async () => {
  const { api, send } = versioned({ path: "/v{version}", default: "2" });
  api.get("/videos", ...says("videos"));
  api.get("/v8-engines", ...says("engines"));
  api.get("/", ...says("root"));
  const answers = await Promise.all(["/videos", "/v8-engines", "/v1", "/vans"].map((path) => send(path).then(answer)));
  expect(answers).toEqual(["videos 2", "engines 2", "root 1", 404]);
  expect((await (await send("/v9/users")).json()).detail).toBe("There is no such API version. The versions are 1, 2.");
});

test("a built-in route does not shadow a version's more specific one", async () => {
  const { api, send } = versioned({ header: "v" });
  api.group("", { version: "2" }).get("/schemas/latest", ...says("own"));
  expect(await answer(await send("/schemas/latest", { headers: { v: "2" } }))).toBe("own 2");
  expect(await answer(await send("/schemas/latest", { headers: { v: "1" } }))).toBe(404);
  expect((await send("/schemas/ProblemDetails")).status).toBe(200);
});

test.each([false, true])("a version's operation and schema replace a shared one's (own first: %s)", async (reverse) => {
  const { api, send } = testApi({ versioning: { versions: ["1", "2"], default: "2", path: "/v{version}" } });
  const declare = (group, key) => () =>
    group.get("/me", { output: z.object({ [key]: z.int() }).meta({ id: "User" }) }, () => ({ [key]: 1 }));
  const declarations = [declare(api, "old"), declare(api.group("", { version: "2" }), "new")];
  for (const run of reverse ? declarations.toReversed() : declarations) run();

  for (const [apiVersion, key] of Object.entries({ 1: "old", 2: "new" })) {
    expect(await answer(await send(api.operation("getMe", apiVersion).url()))).toEqual({ [key]: 1 });
    expect(api.openapi({ apiVersion }).document.components.schemas.User.required).toEqual([key]);
  }
});

test("callbacks hear of each request, and cannot break it", async () => {
  const heard = [];
  const { send, errors } = versioned({
    query: "v",
    default: "2",
    onDetected: (version) => heard.push(`detected ${version}`),
    onInvalid: (requested) => heard.push(`invalid ${requested}`),
    onMissing: (ctx) => Promise.reject(new Error(`missing ${ctx.version}`)),
  });
  for (const [query, expected] of Object.entries({ "?v=1": "old 1", "?v=x": 400, "": "new 2" })) {
    expect(await answer(await send(`/users${query}`))).toBe(expected);
  }
  expect([heard, errors.map(String)]).toEqual([["detected 1", "invalid x"], ["Error: missing 2"]]);
});

test("an async detector is a fault of the server, not an unknown version", async () => {
  const { send, errors } = versioned({ detect: async () => "1" });
  expect((await send("/users")).status).toBe(500);
  expect(String(errors)).toContain("cannot be async");
});

describe("deprecation", () => {
  const since = new Date("2020-01-01T00:00:00Z");
  const retiring = (sunset, goneAfterSunset) =>
    versioned({
      path: "/v{version}",
      default: "1",
      deprecated: { 1: { since, sunset: new Date(sunset), link: "https://example.test/migrate" } },
      goneAfterSunset,
    });

  test.each([
    ["2999-01-01", true, 200],
    ["2021-01-01", false, 200],
    ["2021-01-01", true, 410],
  ])("a sunset of %s with goneAfterSunset: %s gives %d and the headers", async (sunset, gone, status) => {
    const { send } = retiring(sunset, gone);
    const response = await send("/v1/users");
    expect(response.status).toBe(status);
    expect(Object.fromEntries(response.headers)).toMatchObject({
      deprecation: "@1577836800",
      sunset: new Date(sunset).toUTCString(),
      link: '<https://example.test/migrate>; rel="deprecation"',
    });
    expect((await send("/v2/users")).headers.has("deprecation")).toBe(false);
  });

  test("a shared operation outlives the default version, and a preflight still passes", async () => {
    const { send } = retiring("2021-01-01", true);
    const answers = await Promise.all(["/health", "/v1/health", "/users"].map((path) => send(path).then(answer)));
    expect(answers).toEqual(["shared 1", 410, 410]);
    const headers = { "access-control-request-method": "GET" };
    expect((await send("/v1/users", { method: "OPTIONS", headers })).status).toBe(204);
  });
});

test.each([
  [{ path: "/v{version}" }, ["/v1/health", "/v1/users"], undefined],
  [{ header: "API-Version" }, ["/health", "/users"], [{ in: "header", name: "API-Version", required: true }]],
  [{ query: "v" }, ["/health", "/users"], [{ in: "query", name: "v", required: true }]],
  [{ accept: ACCEPT }, ["/health", "/users"], undefined],
])("each version has its document under %j", async (source, paths, parameters) => {
  const { send } = versioned({ ...source, default: "2", deprecated: { 1: { since: new Date(0) } } });
  const [old, current] = await Promise.all(
    ["?version=1", ""].map((query) => send(`/openapi.json${query}`).then(answer)),
  );
  await expectValidDocument(old);
  await expectValidDocument(current);
  expect(Object.keys(old.paths)).toEqual(paths);
  expect(old.paths[paths[1]]).toEqual({ get: expect.objectContaining({ deprecated: true }) });
  expect(old.paths[paths[1]].get.parameters).toEqual(parameters?.map((each) => expect.objectContaining(each)));
  expect(Object.keys(Object.values(current.paths)[1])).toEqual(["get", "post"]);
});

test("an API can be mounted in one version", async () => {
  const { api, send } = versioned({ path: "/v{version}" });
  const child = testApi().api;
  child.get("/", ...says("child"));
  api.mount("/child", child, { version: "2" });
  expect([await answer(await send("/v2/child")), await answer(await send("/v1/child"))]).toEqual(["child 2", 404]);
});
