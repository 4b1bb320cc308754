import { expect, test } from "vitest";
import { z } from "zod";
import { problem, Reply } from "zornica";
import { listen, testApi } from "../../support/server.js";

const TWO_LINES = "a\r\nx-injected: yes";

test.each([
  ["a header's value", {}, (ctx) => ctx.setHeader("x-name", TWO_LINES)],
  ["a header's name", {}, (ctx) => ctx.setHeader(TWO_LINES, "a")],
  ["a cookie's name", {}, (ctx) => ctx.setCookie(TWO_LINES, "a")],
  ["a cookie's path", {}, (ctx) => ctx.setCookie("a", "b", { path: TWO_LINES })],
  [
    "a declared header",
    { output: { headers: z.object({ "x-name": z.string() }) } },
    () => ({ headers: { "x-name": TWO_LINES } }),
  ],
  ["a problem's header", {}, () => Promise.reject(problem(400, "No", { headers: { "x-name": TWO_LINES } }))],
  ["middleware's reply", { use: [() => new Reply(302, undefined, { location: TWO_LINES })] }, () => {}],
])("a line break in %s is blocked and reported once, without the text", async (_, spec, act) => {
  const heard = [];
  const { api } = testApi({ onDiagnostic: (diagnostic, ctx) => heard.push({ ...diagnostic, path: ctx.path }) });
  api.get("/", spec, (_input, ctx) => act(ctx));
  const response = await fetch(await listen(api), { redirect: "manual" });
  expect([response.status, response.headers.has("x-injected")]).toEqual([500, false]);
  expect(heard).toEqual([
    { code: "header-injection-blocked", message: expect.not.stringContaining("x-injected"), path: "/" },
  ]);
});

test("a callback that fails goes to onError, and the request is still answered", async () => {
  const { api, send, errors } = testApi({ onDiagnostic: () => Promise.reject(new Error("no log")) });
  api.get("/", {}, (_, ctx) => ctx.setHeader("x-name", TWO_LINES));
  expect((await send("/")).status).toBe(500);
  await expect.poll(() => errors.map(({ message }) => message)).toContain("no log");
});
