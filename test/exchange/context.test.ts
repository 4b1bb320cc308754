import { expect, test } from "vitest";
import { z } from "zod";
import { testApi } from "../support/server.js";

test("a request header that middleware sets reaches declared parameters and negotiation", async () => {
  const legacy = (ctx, next) => {
    ctx.setRequestHeader("X-Tenant", ctx.header("x-org"));
    ctx.setRequestHeader("accept", "application/json");
    return next();
  };
  const { api, send } = testApi({ use: [legacy] });
  const headers = z.object({ "x-tenant": z.string() });
  api.get("/", { input: { headers }, output: headers }, (input) => input.headers);

  const response = await send("/", { headers: { "x-org": "acme", "x-tenant": "other", accept: "application/cbor" } });
  expect(await response.json()).toEqual({ "x-tenant": "acme" });
});

test("a reported failure reaches onError, and the request goes on", async () => {
  const { api, send, errors } = testApi();
  const failure = new Error("The cache is down");
  api.get("/", {}, (_, ctx) => ctx.report(failure));
  expect([(await send("/")).status, errors]).toEqual([204, [failure]]);
});
