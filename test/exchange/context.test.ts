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

test("the methods of ctx work when they are destructured", async () => {
  const { api, send, errors } = testApi();
  const finished = [];
  api.get("/", { output: z.string() }, (_, { header, setHeader, setCookie, vary, onFinish, report }) => {
    setHeader("x-out", "1");
    setCookie("sid", "7");
    vary("X-In");
    onFinish(() => finished.push(true));
    report(new Error("noted"));
    return header("x-in");
  });
  const response = await send("/", { headers: { "x-in": "given" } });
  expect(await response.json()).toBe("given");
  expect(Object.fromEntries(response.headers)).toMatchObject({
    "x-out": "1",
    "set-cookie": expect.stringContaining("sid=7"),
    vary: expect.stringContaining("X-In"),
  });
  expect([finished, errors.map(String)]).toEqual([[true], ["Error: noted"]]);
});

test("a method that was taken from ctx stays with its own request", async () => {
  const { api, send } = testApi();
  const readers = [];
  api.get("/", {}, (_, { header }) => void readers.push(header));
  for (const name of ["a", "b"]) await send("/", { headers: { name } });
  expect(readers.map((header) => header("name"))).toEqual(["a", "b"]);
});
