import express from "express";
import fastify from "fastify";
import { Hono } from "hono";
import { expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import * as core from "zornica";
import { mount as mountInExpress } from "zornica/express";
import { mount as mountInFastify } from "zornica/fastify";
import { mount as mountInHono } from "zornica/hono";
import { sendFile, sendsFile } from "zornica/middleware";
import { directory, listener } from "zornica/node";
import { createTestClient } from "zornica/testing";
import { testApi } from "../support/server.js";
import { folderWith } from "../support/sockets.js";

function watchWarnings() {
  const warnings = [];
  const spy = vi.spyOn(console, "warn").mockImplementation((message) => warnings.push(message));
  onTestFinished(() => spy.mockRestore());
  return warnings;
}

const verify = () => ({});
const flows = { clientCredentials: { tokenUrl: "https://example.com/token", scopes: {} } };

test.for([
  ["mount in Express", (extra) => mountInExpress(express(), testApi().api, { prefix: "/a", ...extra })],
  ["mount in Fastify", (extra) => mountInFastify(fastify(), testApi().api, { prefix: "/a", ...extra })],
  ["mount in Hono", (extra) => mountInHono(new Hono(), testApi().api, { prefix: "/a", ...extra })],
  ["listener", (extra) => listener(testApi().api, { prefix: "/a", ...extra })],
  ["attach", (extra) => core.attach(testApi().api, { prefix: "/a", ...extra })],
  ["middleware", (extra) => core.middleware((_, next) => next(), { name: "m", errors: [400], ...extra })],
  ["provide", (extra) => core.provide(() => ({}), { name: "p", ...extra })],
  ["transformer", (extra) => core.transformer((body) => body, { schema: (body) => body, ...extra })],
  ["problemType", (extra) => core.problemType({ type: "urn:x", status: 409, title: "X", ...extra })],
  ["bearerAuth", (extra) => core.bearerAuth({ verify, bearerFormat: "JWT", "x-owner": "ops", ...extra })],
  ["basicAuth", (extra) => core.basicAuth({ verify, realm: "r", ...extra })],
  ["apiKeyAuth", (extra) => core.apiKeyAuth({ verify, in: "header", name: "key", ...extra })],
  ["oauth2Auth", (extra) => core.oauth2Auth({ verify, flows, ...extra })],
  ["openIdConnectAuth", (extra) => core.openIdConnectAuth({ verify, openIdConnectUrl: "/oidc", ...extra })],
  ["ndjson", (extra) => core.ndjson(z.int(), { maxItems: 1, ...extra })],
  ["jsonArray", (extra) => core.jsonArray(z.int(), { maxItems: 1, ...extra })],
  ["sse", (extra) => core.sse({ tick: z.int() }, { heartbeatMs: 1000, ...extra })],
  ["binary", (extra) => core.binary("image/png", { stream: true, ...extra })],
  ["text", (extra) => core.text("text/csv", { stream: true, ...extra })],
  ["createTestClient", (extra) => createTestClient(testApi().api, { headers: {}, ...extra })],
])("%s warns of an option that it does not have, and of no other", ([name, call]) => {
  const warnings = watchWarnings();
  call({});
  expect(warnings).toEqual([]);
  call({ prefx: "/b" });
  expect(warnings).toEqual([expect.stringContaining(`${name.split(" ")[0]}: there is no option "prefx"`)]);
});

test.for([
  ["setCookie", (ctx) => ctx.setCookie("sid", "1", { maxage: 60 }), "maxage"],
  ["problem", () => core.problem(429, "Later", { header: { "retry-after": "1" } }), "header"],
  ["sendFile", (ctx) => sendFile(ctx, directory(folderWith({ a: "a" })), "a", { dowload: true }), "dowload"],
])("%s, which every request may call, warns only once", async ([name, call, option]) => {
  const warnings = watchWarnings();
  const { api, send } = testApi();
  api.get("/", name === "sendFile" ? sendsFile() : {}, (_, ctx) => call(ctx));
  for (let count = 0; count < 3; count++) await (await send("/")).text();
  expect(warnings).toEqual([expect.stringContaining(`${name}: there is no option "${option}"`)]);
});

test("a stray option of a security scheme stays out of the document", () => {
  watchWarnings();
  const bearer = core.bearerAuth({ verify, secret: "hunter2", description: "A token", "x-owner": "ops" });
  const { api } = testApi({ auth: { schemes: { bearer } } });
  expect(api.openapi().document.components.securitySchemes).toEqual({
    bearer: { type: "http", scheme: "bearer", description: "A token", "x-owner": "ops" },
  });
});

test("Express middleware is refused at registration, with what to do", () => {
  function helmet(_req, _res, next) {
    next();
  }
  const remedy = /helmet takes \(req, res, next\).*\(ctx, next\)/;
  expect(() => testApi({ use: [helmet] })).toThrow(remedy);
  expect(() => testApi().api.group("/a", { use: [helmet] })).toThrow(remedy);
  expect(() => testApi().api.get("/", { use: [helmet] }, () => {})).toThrow(remedy);
  expect(() => core.middleware(helmet)).toThrow(remedy);
});

test("middleware with a spare third parameter still works", async () => {
  const { api, send } = testApi({ use: [(_ctx, next, _spare) => next()] });
  api.get("/", {}, () => {});
  expect((await send("/")).status).toBe(204);
});
