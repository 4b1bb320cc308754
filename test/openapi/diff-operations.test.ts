import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { CHANGE_CODES } from "../../openapi/diff/changes.js";
import { diffDocuments } from "../../openapi/diff/index.js";
import { bearerAuth, createApi } from "../../src/index.js";

const [string, number, integer] = ["string", "number", "integer"].map((type) => ({ type }));
const json = (schema: unknown) => ({ content: { "application/json": { schema } } });
const query = (fields = {}) => ({ parameters: [{ in: "query", name: "q", schema: string, ...fields }] });
const list = (fields = {}) => query({ schema: { type: "array" }, ...fields });
const header = (name: string) => ({ parameters: [{ in: "header", name }] });
const types = (...names: string[]) => ({ content: Object.fromEntries(names.map((name) => [name, {}])) });
const body = (requestBody: object) => ({ requestBody });
const ok = (response: object) => ({ responses: { 200: response } });
const statuses = (...codes: unknown[]) => ({ responses: Object.fromEntries(codes.map((code) => [code, {}])) });
const needs = (...security: object[]) => ({ security });
const roles = (...lists: unknown[]) => ({ "x-required-roles": lists });
const permissions = (...names: string[]) => ({ "x-required-permissions": names });
const [stricter, looser] = ["breaking security-tightened security", "compatible security-loosened security"];
const form = (contentType: string) =>
  body({ content: { "multipart/form-data": { schema: { properties: { f: {} } }, encoding: { f: { contentType } } } } });

const securitySchemes = {
  bearer: { type: "http", scheme: "bearer" },
  admin: { type: "http", scheme: "bearer" },
  key: { type: "apiKey", in: "header", name: "X-Key" },
};

function changesOf(before: object, after: object) {
  const base = { openapi: "3.1.0", components: { securitySchemes } };
  return diffDocuments({ ...base, ...before }, { ...base, ...after }).changes;
}

function diff(before: object, after: object): string[] {
  return changesOf(before, after).map(({ severity, code, location }) => `${severity} ${code} ${location}`.trim());
}

const path = (post: object) => ({ paths: { "/a": { post } } });
const webhook = (post: object) => ({ webhooks: { paid: { post } } });
const callback = (post: object, name = "done") => path({ callbacks: { [name]: { "{$request.body#/url}": { post } } } });

// biome-ignore format: one case a line
test.each<[string, object, object, ...string[]]>([
  ["deprecation", {}, { deprecated: true }, "compatible operation-deprecated"],
  ["an operationId", { operationId: "a" }, { operationId: "b" }, "compatible operation-id-changed"],
  ["another server", { servers: [{ url: "/v1" }] }, { servers: [{ url: "/v2" }] }, "unjudged server-removed servers"],
  ["one more server", {}, { servers: [{ url: "/" }, { url: "/v2" }] }, "compatible server-added servers"],
  ["an optional parameter", {}, query(), "compatible parameter-added query.q"],
  ["a required parameter", {}, query({ required: true }), "breaking parameter-added query.q"],
  ["a lost parameter", query(), {}, "unjudged parameter-removed query.q"],
  ["a parameter now required", query(), query({ required: true }), "breaking became-required query.q"],
  ["a parameter's schema", query({ schema: number }), query({ schema: integer }), "breaking type-removed query.q"],
  ["a header's letter case", header("X-A"), header("x-a")],
  ["a default style written out", list(), list({ style: "form", explode: true })],
  ["explode on a list", list(), list({ explode: false }), "breaking serialization-changed query.q"],
  ["explode on one value", query(), query({ explode: false })],
  ["a parameter now JSON", query(), query({ schema: undefined, ...json(string) }), "breaking serialization-changed query.q"],
  ["reserved characters", query({ allowReserved: true }), query(), "breaking serialization-changed query.q"],
  ["an external parameter", { parameters: [{ $ref: "p.yaml" }] }, query({ required: true }), "unjudged reference-unresolved parameters", "unjudged parameter-added query.q"],
  ["a required body", {}, body({ required: true }), "breaking body-added body"],
  ["a body now optional", body({ required: true }), body({}), "compatible became-optional body"],
  ["a lost body", body({}), {}, "unjudged body-removed body"],
  ["an external body", body({ $ref: "b.yaml" }), body({ $ref: "b.yaml" }), "unjudged reference-unresolved body"],
  ["another request type", body(types("a/a")), body(types("b/b")), "breaking media-type-removed body", "compatible media-type-added body"],
  ["a request type now a range", body(types("image/png")), body(types("image/*")), "compatible media-type-added body"],
  ["a request range now a type", body(types("image/*")), body(types("image/png")), "breaking media-type-removed body"],
  ["the spelling of a type", body(types("application/json")), body(types("Application/JSON; charset=UTF-8"))],
  ["bytes without a schema", body(types("image/png")), body({ content: { "image/png": { schema: { ...string, format: "binary" } } } })],
  ["a part's encoding", form("image/png"), form("image/gif"), "unjudged encoding-changed body.f"],
  ["another success", statuses(200, "default"), statuses(201, "default"), "breaking status-removed response 200", "breaking status-added response 201"],
  ["another failure", statuses(200, 404), statuses(200, 409), "compatible status-removed response 404", "compatible status-added response 409"],
  ["a status within a range", { responses: { "4XX": json(integer) } }, { responses: { "4XX": json(integer), 404: json(number) } }, "breaking type-added response 404 body"],
  ["another response type", ok(types("a/a")), ok(types("b/b")), "breaking media-type-removed response 200 body", "compatible media-type-added response 200 body"],
  ["a response range now a type", ok(types("*/*")), ok(types("a/a")), "compatible media-type-removed response 200 body"],
  ["a lost response body", ok(json(string)), ok({}), "breaking body-removed response 200 body"],
  ["another response header", ok({ headers: { A: {} } }), ok({ headers: { B: { required: true } } }), "breaking header-removed response 200 header.A", "compatible header-added response 200 header.B"],
  ["a response header now optional", ok({ headers: { A: { required: true } } }), ok({ headers: { a: {} } }), "breaking became-optional response 200 header.a"],
  ["an external response", ok({ $ref: "r.yaml" }), ok({}), "unjudged reference-unresolved response 200"],
  ["new security", {}, needs({ bearer: [] }), "breaking security-tightened security"],
  ["optional security", {}, needs({ bearer: [] }, {})],
  ["another way in", needs({ bearer: [] }), needs({ key: [] }, { bearer: [] }), "compatible security-loosened security"],
  ["a second credential", needs({ bearer: [] }), needs({ bearer: [], key: [] }), "breaking security-tightened security"],
  ["one more scope", needs({ bearer: ["a"] }), needs({ bearer: ["a", "b"] }), "breaking security-tightened security"],
  ["another scheme of the same kind", needs({ bearer: [] }), needs({ admin: [] }), "breaking security-tightened security", "compatible security-loosened security"],
  ["an undefined scheme", needs({ gone: [] }), needs({ gone: [] }), "unjudged reference-unresolved security"],
  ["a first role", {}, roles(["a"]), stricter],
  ["no more roles", roles(["a"]), roles(), looser],
  ["another role that is enough", roles(["a"]), roles(["a", "b"]), looser],
  ["a role that is no longer enough", roles(["a", "b"]), roles(["a"]), stricter],
  ["a second list of roles", roles(["a"]), roles(["a"], ["b"]), stricter],
  ["a list of roles split in two", roles(["a", "b"]), roles(["a"], ["b"]), stricter],
  ["a replaced role", roles(["a"]), roles(["b"]), stricter, looser],
  ["a list of roles that another implies", roles(["a"]), roles(["a", "b"], ["a"])],
  ["roles in another order", roles(["a", "b"], ["c"]), roles(["c"], ["b", "a"])],
  ["a flat list of roles", roles("a", "b"), roles(["a", "b"])],
  ["one more permission", permissions("a"), permissions("a", "b"), stricter],
  ["one permission less", permissions("a", "b"), permissions("b"), looser],
  ["permissions in another order", permissions("a", "b"), permissions("b", "a")],
  ["a role that became a permission", roles(["a"]), permissions("a"), stricter, looser],
])("%s", (_, before, after, ...expected) => {
  expect(diff(path(before), path(after))).toEqual(expected);
});

test("a change names its operation and says what happened", () => {
  const paths = (name: string, schema: unknown) => ({
    [`/users/{${name}}`]: { parameters: [{ in: "path", name, schema }], get: {} },
  });
  expect(changesOf({ paths: paths("id", number) }, { paths: paths("user", integer) })).toEqual([
    {
      operation: "GET /users/{user}",
      location: "path.user",
      severity: "breaking",
      code: "type-removed",
      message: "It must now be an integer.",
    },
  ]);
});

test("roles and permissions are read from the document that an API writes", () => {
  const documentOf = (groupRoles: string[], needed: string[]) => {
    const auth = { schemes: { bearer: bearerAuth({ verify: () => undefined }) } };
    const api = createApi({ title: "T", version: "1", auth });
    api.group("/admin", { security: { roles: groupRoles } }).get("/a", { security: { permissions: needed } }, () => {});
    return api.openapi().document;
  };
  const { changes } = diffDocuments(documentOf(["admin", "owner"], ["read", "list"]), documentOf(["owner"], ["read"]));
  expect(changes.map(({ severity, message }) => `${severity}: ${message}`)).toEqual([
    "breaking: Now needed: the role owner.",
    "compatible: No longer needed: the permission list.",
  ]);
});

test("operations come and go", () => {
  const after = { paths: { "/a": { put: {} } } };
  expect(diff(path({}), after)).toEqual(["breaking operation-removed", "compatible operation-added"]);
});

test("an operation behind an external path item is not called removed for certain", () => {
  const after = { paths: { "/a": { $ref: "a.yaml" } } };
  expect(diff(path({}), after)).toEqual(["unjudged operation-removed", "unjudged reference-unresolved"]);
});

test("a change is listed once for all media types, and names them when it spares some", () => {
  const both = (a: unknown, b: unknown) => path(body({ content: { "a/a": { schema: a }, "b/b": { schema: b } } }));
  expect(diff(both(number, number), both(integer, integer))).toEqual(["breaking type-removed body"]);
  expect(diff(both(number, number), both(number, integer))).toEqual(["breaking type-removed body (b/b)"]);
});

test("a scheme is known by what it puts on the wire, and the document's security is inherited", () => {
  const secured = (name: string, header: string) => ({
    ...path({}),
    security: [{ [name]: [] }],
    components: { securitySchemes: { [name]: { ...securitySchemes.key, name: header } } },
  });
  expect(diff(secured("a", "X-Key"), secured("b", "x-key"))).toEqual([]);
  expect(diff(secured("a", "X-Key"), secured("a", "X-Token"))).toContain("breaking security-tightened security");
});

describe.each([
  ["POST webhook paid", webhook],
  ["POST /a > POST callback {$request.body#/url}", callback],
])("in %s", (name, wrap) => {
  test("the API sends the request and the client the response", () => {
    const exchange = (...values: string[]) => wrap({ ...body(json({ enum: values })), ...ok(json({ enum: values })) });
    const [before, after] = [exchange("a"), exchange("a", "b")];
    expect(diff(before, after)).toEqual([
      "breaking enum-value-added body",
      "compatible enum-value-added response 200 body",
    ]);
    expect(changesOf(before, after)[0]?.operation).toBe(name);
  });

  test("a readOnly property is part of the request", () => {
    const event = (properties: object) => wrap(body(json({ properties })));
    expect(diff(event({ id: { readOnly: true } }), event({}))).toEqual(["breaking property-removed body.id"]);
  });
});

test("a callback can be renamed, and one that refers to itself ends", () => {
  expect(diff(callback({}, "a"), callback({}, "b"))).toEqual([]);
  const callbacks = { again: { $ref: "#/components/callbacks/Again" } };
  const endless = { ...path({ callbacks }), components: { callbacks: { Again: { url: { post: { callbacks } } } } } };
  expect(diff(endless, endless)).toEqual(["unjudged too-complex callbacks"]);
});

test.each([
  [[], "its top level is not an object"],
  [{}, 'no "openapi" field'],
  [{ swagger: "2.0" }, "Swagger 2.0"],
  [{ openapi: "3.10.0" }, "only 3.0 and 3.1"],
  [{ openapi: "3.1.0", paths: [] }, '"paths" is not an object'],
])("%j is refused", (document, reason) => {
  expect(() => diffDocuments({ openapi: "3.0.3" }, document)).toThrow(new RegExp(`^The new document .*${reason}`));
});

test("the manual lists every code", () => {
  const manual = readFileSync(new URL("../../docs/breaking-changes.md", import.meta.url), "utf8");
  expect(CHANGE_CODES.filter((code) => !manual.includes(`\`${code}\``))).toEqual([]);
});
