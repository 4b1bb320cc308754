import { describe, expect, test } from "vitest";
import { z } from "zod";
import {
  apiKeyAuth,
  basicAuth,
  bearerAuth,
  middleware,
  oauth2Auth,
  openIdConnectAuth,
  provide,
  transformer,
} from "zornica";
import { testApi } from "../support/server.js";

const noop = () => {};
const verify = () => undefined;
const flows = { clientCredentials: { tokenUrl: "/token", scopes: { read: "Read" } } };
const auth = { schemes: { bearer: bearerAuth({ verify }), oauth: oauth2Auth({ flows, verify }) } };
const versioning = { versions: ["1", "2"], path: "/v{version}" };
const named = (id) => z.object({}).meta({ id });
const newApi = (options?) => testApi(options).api;

function apiWith(paths, options?) {
  const api = newApi(options);
  for (const path of paths) api.get(path, {}, noop);
  return api;
}

test.each([
  ["users", 'A path starts with a slash: write "/users".'],
  [undefined, "A path is a string"],
  ["/users/:id", 'change ":id" to "{id}"'],
  ["/files/*", 'change "*" to "{*rest}"'],
  ["/a?b=1", "Declare a query in input.query"],
  ["/a/../b", 'no "." or ".." segment'],
  ["/100%", "no malformed % escape"],
  ["/{*rest}/a", "{*name} must be the last segment"],
  ["/a{*rest}", "{*rest} must be a whole segment"],
  ["/{id}/{id}", "two parameters named {id}"],
  ["/{id", 'The braces in "{id" do not pair up'],
  ["/{a}{b}", "Put some text between the parameters"],
  ["/{id:int}", "Constraints go in `where`"],
  ["/{__proto__}", "is no parameter name"],
  ["/users/{id}", "GET /users/{id}: It repeats the route of GET /users/{id} (getUsersById)"],
  ["/%75sers/{id}", "It repeats the route of"],
  ["/users/{name}/posts", "{name} stands where /users/{id} has {id}. Use one name for both"],
  ["/users/by-id", 'Its operationId "getUsersById" is also that of GET /users/{id}'],
  ["/users/{*id}", "The document could not tell it from GET /users/{id}"],
  ["/docs", "The API serves this path itself. Move that with paths.docs."],
  ["/schemas/{id}", "The API serves /schemas/{name} itself. Move that with paths.schemas."],
])("the path %s", (path, message) => {
  expect(() => apiWith(["/users/{id}", path])).toThrow(message);
});

test.each([
  [undefined, "Its options must be an object"],
  [{ secuirty: true }, 'GET /{id}: There is no option "secuirty"'],
  [{ where: { di: "int" } }, 'where names "di", but the path has no {di}'],
  [{ where: { id: "integer" } }, "where.id: A constraint is one of"],
  [{ where: { id: [] } }, "a list of at least one value"],
  [{ input: { path: z.object({}) } }, "The path has {id}, but input.path does not declare it"],
  [{ input: { body: z.string() } }, "A GET request has no body"],
  [{ operationId: "" }, "operationId must be a name"],
  [{ validate: z.string() }, "validate must be a function"],
  [{ use: noop }, "use must be an array"],
  [{ use: [undefined] }, "use takes middleware and provide(…) only"],
  [{ transform: [{}] }, "transform takes functions only"],
  [{ tags: [1] }, "tags takes strings only"],
  [{ openapi: { security: [] } }, "openapi.security would change the document alone"],
  [{ output: named("ProblemDetails") }, "is that of the error body"],
  [{ security: undefined }, "security is `true` or an object"],
  [{ security: false }, "nothing lifts an outer requirement"],
  [{ security: [{ bearer: [] }] }, "security is `true` or an object"],
  [{ security: { role: "admin" } }, 'not "role"'],
  [{ security: { roles: undefined } }, "security.roles is undefined"],
  [{ security: { roles: [] } }, "security.roles must list at least one name"],
  [{ security: { roles: "admin" } }, "security.roles must list at least one name"],
  [{ security: { permissions: [undefined] } }, "security.permissions must list at least one name"],
  [{ security: { schemes: ["jwt"] } }, 'There is no scheme "jwt". auth.schemes has bearer, oauth.'],
  [{ security: { schemes: ["oauth"], scopes: ["raed"] } }, 'No flow of its schemes has the scope "raed"'],
  [{ security: { resource: "doc" } }, "security.resource needs auth.authorize"],
  [{ security: { resource: null } }, "security.resource is a name, or a function"],
  [{ security: { action: "read" } }, "security.action needs a resource"],
  [{ security: { action: 1 } }, "security.action is a name"],
  [{ security: { optional: "no" } }, "security.optional is true or false"],
  [{ security: { optional: true, roles: ["a"] } }, "Optional security lets anyone in"],
])("a spec is refused with $1", (spec, message) => {
  expect(() => newApi({ auth }).get("/{id}", spec, noop)).toThrow(message);
});

test.each([
  ["admin", {}, "The group admin: A path starts with a slash"],
  [[], {}, "A group needs at least one prefix"],
  [["/{a}", "/b"], {}, "the same parameters in each"],
  ["/a", { middleware: [] }, 'There is no option "middleware"'],
  ["/{org}", { where: { id: "int" } }, 'The group /{org}: where names "id", but the prefix has no {id}.'],
  ["/a", { operationIdPrefix: 1 }, "operationIdPrefix must be a string"],
  ["/a", { version: "3" }, 'The group /a: There is no version "3". The versions are 1, 2.'],
  ["/a", { version: [] }, "Its groups have no version in common"],
  ["/v1", {}, "versioning.path adds the version to the path"],
  ["/a", { security: { schemes: ["oauth"] } }, "have no scheme in common"],
  ["/a", { modify: {} }, "modify must be a function"],
  ["/a", { modify: noop }, "modify must return the operation"],
  ["/a", { modify: async (draft) => draft }, "modify must return the operation"],
  ["/a", { modify: (draft) => ({ ...draft, path: "/b" }) }, "modify gave the path /b, which lacks {id}"],
  ["/a", { modify: (draft) => ({ ...draft, method: "PURGE" }) }, "OpenAPI 3.1 can describe only"],
])("a group at $0 is refused with $2", (prefix, options, message) => {
  const api = newApi({ auth, versioning });
  expect(() => api.group(prefix, options).get("/{id}", { security: { schemes: ["bearer"] } }, noop)).toThrow(message);
});

test.each([
  [{ versions: [] }, "createApi: versioning: versions must list at least one string"],
  [{ versions: [1] }, "versions must list at least one string"],
  [{ path: undefined }, "Set one of detect, accept, path, header, query"],
  [{ default: "3" }, '"3" is not among the versions'],
  [{ deprecated: { 3: {} } }, '"3" is not among the versions'],
  [{ accept: "application/json" }, '"application/json" needs one {version}'],
  [{ path: "v{version}" }, "path starts with a slash"],
  [{ header: "API Version" }, "header is a name"],
  [{ query: "" }, "query is a name"],
  [{ onMissing: true }, "onMissing must be a function"],
  [{ deprecated: { 1: { since: "2026-01-01" } } }, 'deprecated["1"]: It needs `since` as a Date'],
  [{ deprecated: { 1: { since: new Date(9), sunset: new Date(1) } } }, "not earlier"],
  [{ deprecated: { 1: { since: new Date(0), sunsets: new Date(1) } } }, 'There is no option "sunsets"'],
  [{ deprecated: { 1: { since: new Date(0), link: "/a>b" } } }, "link must be a URL"],
])("versioning with %j", (options, message) => {
  expect(() => newApi({ versioning: { ...versioning, ...options } })).toThrow(message);
});

test.each([
  ["The mount at /a: An API cannot be mounted in itself", (api) => api.mount("/a", api)],
  ["A group is not an API", (api) => api.mount("/a", newApi().group("/b"))],
  ["cannot have its own `versioning`", (api) => api.mount("/a", newApi({ versioning }))],
  ["Its prefix cannot hold {*name}", (api) => api.mount("/{*a}", newApi())],
  ['There is no option "modify"', (api) => api.mount("/a", newApi(), { modify: noop })],
  ["inherit is true or false", (api) => api.mount("/a", newApi(), { inherit: "no" })],
  ["notFound must be a function", (api) => api.mount("/a", newApi(), { notFound: "Gone" })],
  ["but the prefix has no {id}", (api) => api.mount("/a", newApi(), { where: { id: "int" } })],
  ["two parameters named {id}", (api) => api.mount("/{id}", apiWith(["/{id}"]))],
  ['There is no version "1". Set `versioning`', (api) => api.mount("/a", apiWith(["/"]), { version: "1" })],
  [
    'different schemes named "bearer"',
    (api) => api.mount("/a", newApi({ auth: { schemes: { bearer: basicAuth({ verify }) } } })),
  ],
  [
    "The API is already mounted in another API",
    (api) => {
      newApi().mount("/a", api);
      api.get("/late", {}, noop);
    },
  ],
  [
    'GET /b: Its schema "User" is not the one of that id in GET /a (getA)',
    (api) =>
      ["/a", "/b"].map((path) => api.get(path, { output: z.object({ [path]: z.int() }).meta({ id: "User" }) }, noop)),
  ],
  ["The handler must be a function", (api) => api.get("/", noop)],
  ["OpenAPI 3.1 can describe only", (api) => api.route("PURGE", "/", {}, noop)],
  ["security needs a scheme to check it", () => newApi().get("/", { security: true }, noop)],
  ["needs a `verify` function", () => bearerAuth({})],
  ["must be printable ASCII", () => basicAuth({ realm: "a\nb", verify })],
  ["apiKeyAuth needs `in`", () => apiKeyAuth({ in: "body", name: "key", verify })],
  ["oauth2Auth needs at least one of `flows`", () => oauth2Auth({ verify })],
  ["needs an `openIdConnectUrl`", () => openIdConnectAuth({ verify })],
  ["middleware takes a function", () => middleware(undefined)],
  ["provide takes a function", () => provide({ a: 1 })],
  ["transformer takes a function and { schema", () => transformer(noop)],
])("%s", (message, declare) => {
  expect(() => declare(newApi({ auth }))).toThrow(message);
});

describe("a failure leaves nothing behind", () => {
  const state = (api) => [api.operations, api.openapi().document];

  test("under several prefixes: no route, parameter name, id or schema", async () => {
    const { api, send } = testApi();
    api.get("/b/{id}", {}, noop);
    const before = state(api);
    const spec = () => ({ operationId: "find", output: named("User") });
    expect(() => api.group(["/a", "/b"]).get("/{id}", spec(), noop)).toThrow("repeats");

    expect(state(api)).toEqual(before);
    expect([(await send("/a/1")).status, (await send("/b/1")).status]).toEqual([404, 204]);
    api.get("/a/{name}", spec(), noop);
  });

  test("in several versions: the shared operation is back", async () => {
    const { api, send } = testApi({ versioning });
    api.get("/a", {}, noop);
    api.group("", { version: "2" }).get("/a", {}, noop);
    const both = api.group("", { version: ["1", "2"] });
    expect(() => both.get("/a", { output: z.int() }, () => 1)).toThrow("repeats");
    expect((await send("/v1/a")).status).toBe(204);
  });

  test.each([
    ["a route", (api) => api.get("/t/{org}/b", {}, noop)],
    ["a prefix", (api) => api.mount("/t/{other}", newApi())],
  ])("of a mount that clashes with %s: both APIs stay usable", async (_, prepare) => {
    const { api, send } = testApi();
    prepare(api);
    const before = state(api);
    const child = apiWith(["/a", "/b"]);
    const notFound = () => new Response("child");
    expect(() => api.mount("/t/{org}", child, { notFound })).toThrow("The mount at /t/{org}");

    expect(state(api)).toEqual(before);
    expect((await send("/t/1/a")).status).toBe(404);
    child.get("/c", {}, noop);
    api.mount("/child", child);
    expect((await send("/child/c")).status).toBe(204);
  });
});
