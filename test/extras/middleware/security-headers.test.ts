import { expect, test } from "vitest";
import { securityHeaders } from "zornica/middleware";
import { testApi } from "../../support/server.js";

test("every reply gets the defaults, a problem too", async () => {
  const { headers } = await testApi({ use: [securityHeaders()] }).send("/missing");
  expect(Object.fromEntries(headers)).toMatchObject({
    "content-security-policy": expect.stringContaining("frame-ancestors 'none'"),
    "strict-transport-security": "max-age=31536000",
    "x-content-type-options": "nosniff",
    "x-frame-options": "DENY",
    "referrer-policy": "no-referrer",
    "cross-origin-opener-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
  });
  expect(headers.has("permissions-policy")).toBe(false);
});

test("options change and remove headers, and a handler's own stay", async () => {
  const { api, send } = testApi({ use: [securityHeaders({ frameOptions: false, permissionsPolicy: "camera=()" })] });
  api.get("/", {}, (_, ctx) => ctx.setHeader("Referrer-Policy", "origin"));
  const { headers } = await send("/");
  const values = ["x-frame-options", "permissions-policy", "referrer-policy"].map((name) => headers.get(name));
  expect(values).toEqual([null, "camera=()", "origin"]);
});

test("the docs page keeps its own policy", async () => {
  const policy = async (use) => (await testApi({ use }).send("/docs")).headers.get("content-security-policy");
  expect(await policy([securityHeaders()])).toBe(await policy([]));
});

test("a 304 does not overwrite the policy that a cache holds", async () => {
  const { api, send } = testApi({ use: [securityHeaders()] });
  api.get("/", { conditional: true }, (_, ctx) => ctx.checkPreconditions({ etag: "v1" }));
  const { status, headers } = await send("/", { headers: { "if-none-match": '"v1"' } });
  expect([status, headers.get("content-security-policy")]).toEqual([304, null]);
});
