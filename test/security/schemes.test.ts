import { describe, expect, test } from "vitest";
import { z } from "zod";
import { apiKeyAuth, basicAuth, bearerAuth, oauth2Auth, openIdConnectAuth, problem } from "zornica";
import { expectValidDocument } from "../support/documents.js";
import { testApi } from "../support/server.js";

const verify = (token) => token === "good" && { name: "ada", scopes: ["read"] };
const flows = { clientCredentials: { tokenUrl: "https://id.test/token", scopes: { read: "Read", write: "Write" } } };
const SCHEMES = {
  bearer: bearerAuth({ bearerFormat: "JWT", verify }),
  basic: basicAuth({ realm: 'The "API"', verify: (given) => given.password === "p:é" && { name: given.username } }),
  header: apiKeyAuth({ in: "header", name: "X-Key", verify }),
  query: apiKeyAuth({ in: "query", name: "key", verify }),
  cookie: apiKeyAuth({ in: "cookie", name: "sid", verify }),
  oauth: oauth2Auth({ flows, verify }),
  oidc: openIdConnectAuth({ openIdConnectUrl: "https://id.test/.well-known/openid-configuration", verify }),
};
const basic = (text) => ({ authorization: `Basic ${Buffer.from(text).toString("base64")}` });
const GOOD = { headers: { authorization: "Bearer good" } };

function whoAmI(security, auth = {}) {
  const built = testApi({ auth: { schemes: SCHEMES, ...auth }, strictQuery: true });
  built.api.get("/", { security, output: z.string() }, (_, ctx) => ctx.principal?.name ?? "no one");
  return built;
}

test.each([
  ["bearer", "", { authorization: "bEARER  good" }, "ada"],
  ["bearer", "", { authorization: "Bearer good extra" }, 401],
  ["bearer", "", { authorization: "Bearer" }, 401],
  ["bearer", "", { authorization: "Bearergood" }, "no one"],
  ["bearer", "", { "x-key": "good" }, "no one"],
  ["basic", "", basic("zoë:p:é"), "zoë"],
  ["basic", "", basic("zoë"), 401],
  ["basic", "", basic([0xff, 0x3a]), 401],
  ["basic", "", { authorization: "Basic !!!" }, 401],
  ["header", "", { "x-key": "good" }, "ada"],
  ["header", "", { "x-key": "bad" }, 401],
  ["query", "?key=g%6Fod", {}, "ada"],
  ["query", "?key=bad", {}, 401],
  ["cookie", "", { cookie: "a=b; sid=good" }, "ada"],
  ["cookie", "", { cookie: "sid=" }, "no one"],
  ["oauth", "", GOOD.headers, "ada"],
  ["oidc", "", GOOD.headers, "ada"],
])("optional %s with %j and %j gives %s", async (scheme, query, headers, expected) => {
  const response = await whoAmI({ schemes: [scheme], optional: true }).send(`/${query}`, { headers });
  expect(response.ok ? await response.json() : response.status).toBe(expected);
});

test("credentials that fail do not hide others that verify", async () => {
  const response = await whoAmI(true).send("/", { headers: { authorization: "Bearer stale", cookie: "sid=good" } });
  expect(await response.json()).toBe("ada");
});

test("challenges name each scheme, a bad token and a missing scope", async () => {
  const challenge = async (security, init?) => (await whoAmI(security).send("/", init)).headers.get("www-authenticate");
  expect(await challenge({ schemes: ["bearer", "basic", "header", "oauth"] })).toBe(
    'Bearer, Basic realm="The \\"API\\"", charset="UTF-8", ApiKey in="header", name="X-Key"',
  );
  const bad = { headers: { authorization: "Bearer bad" } };
  expect(await challenge({ schemes: ["bearer"] }, bad)).toBe('Bearer error="invalid_token"');
  expect(await challenge({ schemes: ["oauth"], scopes: ["read", "write"] }, GOOD)).toBe(
    'Bearer error="insufficient_scope", scope="read write"',
  );
});

describe("fails closed", () => {
  const fail = (thrown) => () => {
    throw thrown;
  };

  test.each([
    ["throws", fail(new Error("down")), 500],
    ["rejects", () => Promise.reject(new Error("down")), 500],
    ["throws a 401", fail(problem(401, "Expired")), 401],
    ["rejects with a 401", () => Promise.reject(problem(401, "Expired")), 401],
    ["returns a problem", () => problem(401), 401],
    ["returns an error", async () => new Error("no"), 500],
    ["returns no rows", async () => [], 500],
    ["returns a response", () => new Response(null, { status: 401 }), 500],
    ["returns null", () => null, 401],
  ])("when a verifier %s, even where security is optional", async (_, verify, status) => {
    const { send, errors } = whoAmI({ optional: true }, { schemes: { bearer: bearerAuth({ verify }) } });
    const response = await send("/", GOOD);
    expect([response.status, errors.length]).toEqual([status, status === 500 ? 1 : 0]);
    expect(response.headers.has("www-authenticate")).toBe(status === 401);
  });

  test.each([
    ["superadmin", 500],
    [["superadmin"], 403],
    [undefined, 403],
    [new Set(["admin"]), 200],
  ])("roles of %s give %d", async (roles, status) => {
    const { send } = whoAmI({ roles: ["admin"] }, { schemes: { bearer: bearerAuth({ verify: () => ({ roles }) }) } });
    expect((await send("/", GOOD)).status).toBe(status);
  });

  test.each([
    ["doc", () => "yes", 403],
    ["doc", fail(new Error("down")), 500],
    [() => undefined, () => true, 500],
  ])("authorize or a resource that misbehaves gives $2 (%#)", async (resource, authorize, status) => {
    expect((await whoAmI({ resource }, { authorize }).send("/", GOOD)).status).toBe(status);
  });
});

test("401 comes before the body is read, and a resource is authorized after validation", async () => {
  const asked = [];
  const authorize = (_, request) => asked.push(request) < 0;
  const { api, send } = testApi({ auth: { schemes: SCHEMES, authorize } });
  const security = { resource: ({ body }) => `orgs/${body.org}`, action: "join" };
  api.post("/", { security, input: { body: z.object({ org: z.int() }) } }, () => {});
  const post = async (body, headers?) =>
    (await send("/", { method: "POST", body, headers: { "content-type": "application/json", ...headers } })).status;

  expect([await post("{"), await post("{}", GOOD.headers), await post('{"org":7}', GOOD.headers)]).toEqual([
    401, 422, 403,
  ]);
  expect(asked).toEqual([{ resource: "orgs/7", action: "join" }]);
});

test("a missing scope gets a Bearer challenge only from a bearer scheme", async () => {
  const { send } = whoAmI({ schemes: ["oauth", "header"], scopes: ["write"] });
  const [byToken, byKey] = [await send("/", GOOD), await send("/", { headers: { "x-key": "good" } })];
  expect([byToken.status, byToken.headers.get("www-authenticate")]).toEqual([403, expect.stringContaining("write")]);
  expect([byKey.status, byKey.headers.get("www-authenticate")]).toEqual([403, null]);
});

test("a key with no name is refused, since no request could present it", () => {
  expect(() => apiKeyAuth({ in: "header", verify })).toThrow(/name/);
});

test("a caller who is refused the resource learns nothing from validate", async () => {
  const { api, send } = testApi({ auth: { schemes: SCHEMES, authorize: (_, { resource }) => resource === "orgs/1" } });
  const spec = {
    security: { resource: ({ path }) => `orgs/${path.org}` },
    input: { path: z.object({ org: z.int() }), query: z.object({ email: z.email() }) },
    validate: ({ query }) =>
      query.email === "member@example.com" ? [{ code: "taken", message: "A member", location: "query.email" }] : [],
  };
  api.post("/{org}", spec, () => {});
  const invite = async (org, name) =>
    (await send(`/${org}?email=${name}@example.com`, { ...GOOD, method: "POST" })).status;

  expect([await invite(2, "member"), await invite(2, "stranger")]).toEqual([403, 403]);
  expect([await invite(1, "member"), await invite(1, "stranger")]).toEqual([422, 204]);
});

test("schemes and requirements are documented and listed", async () => {
  const { api } = whoAmI({ schemes: ["oauth", "oidc"], scopes: ["read"], roles: ["a", "b"], permissions: ["p"] });
  api.get("/maybe", { security: { schemes: ["cookie"], optional: true } }, () => {});
  const { document } = api.openapi();
  await expectValidDocument(document);
  expect(document.components.securitySchemes).toMatchObject({
    bearer: { type: "http", scheme: "bearer", bearerFormat: "JWT" },
    basic: { type: "http", scheme: "basic" },
    query: { type: "apiKey", in: "query", name: "key" },
    oauth: { type: "oauth2", flows },
    oidc: { type: "openIdConnect" },
  });
  const { security, responses } = document.paths["/"].get;
  expect(security).toEqual([{ oauth: ["read"] }, { oidc: ["read"] }]);
  expect(responses[403].description).toContain("the role a or b, and the permission p, and the scope read");
  expect(document.paths["/maybe"].get.security).toEqual([{ cookie: [] }, {}]);
  expect(api.operations[0].security).toEqual({
    schemes: ["oauth", "oidc"],
    optional: false,
    roles: [["a", "b"]],
    permissions: ["p"],
    scopes: ["read"],
    resources: [],
  });
});

test.each([
  [{ security: true }, [401, 200]],
  [{ paths: { security: true } }, [401, 200]],
  [{ paths: { security: { roles: ["admin"] } } }, [401, 403]],
  [{ security: true, paths: { security: false } }, [200, 200]],
])("the document and docs under %j", async (options, statuses) => {
  const { api, send } = testApi({ auth: { schemes: SCHEMES }, ...options });
  api.get("/", {}, () => {});
  for (const path of ["/openapi.json", "/openapi-3.0.yaml", "/docs", "/schemas/ProblemDetails"]) {
    expect([(await send(path)).status, (await send(path, GOOD)).status], path).toEqual(statuses);
  }
});
