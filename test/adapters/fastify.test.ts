import { createGunzip, gzipSync } from "node:zlib";
import fastify from "fastify";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { mount } from "zornica/fastify";
import { testApi } from "../support/server.js";
import { conform } from "./conform.js";
import { HTTP1_HOSTS, HTTP2_HOSTS, overHttp2, running, startFastify } from "./hosts.js";
import { besideTheHost, nestedApi, postJson } from "./neighbours.js";

const DIFFERENCES = {
  "parameters: a long path parameter arrives whole": /gave (414|404)/,
  "parameters: a malformed escape in the path is a 400 problem": /but it is application\/json/,
};
conform("Fastify 5", HTTP1_HOSTS.Fastify, DIFFERENCES);
conform("Fastify 5 on HTTP/2", overHttp2(HTTP2_HOSTS.Fastify), DIFFERENCES);

describe("beside Fastify's own", () => {
  const start = (api) => {
    const app = fastify().decorateRequest("user", "");
    app.addHook("onRequest", async (request, reply) => {
      reply.headers({ "cache-control": "host", vary: "Origin", "set-cookie": "host=1" });
      request.user = "ada";
    });
    app.addHook("preHandler", async (request, reply) => {
      if (request.routeOptions.url?.startsWith("/api/admin")) return reply.code(403).send("guard");
    });
    app.addHook("onSend", async (_, reply) => void reply.header("x-host", "1"));
    mount(app, api, { prefix: "/api" });
    app.put("/api/users/:id", async () => "native");
    app.get("/api/native", async () => "native");
    app.post("/api/native", async (request) => request.body);
    app.setNotFoundHandler((_, reply) => reply.code(404).send("host 404"));
    return startFastify(app);
  };
  besideTheHost(start, (raw) => raw.fastify.request.user);
});

function echoApi() {
  const { api } = testApi();
  api.post("/echo", { input: { body: z.unknown() }, output: z.unknown() }, ({ body }) => body);
  return api;
}

test("operations are in the list of routes, and answer inject()", async () => {
  const app = fastify();
  mount(app, echoApi(), { prefix: "/api" });
  expect((await app.inject({ method: "POST", url: "/api/echo", body: { n: 1 } })).json()).toEqual({ n: 1 });
  expect(app.hasRoute({ method: "POST", url: "/api/echo" })).toBe(true);
});

test("the API works in a plugin with a prefix", async () => {
  const { api, check } = nestedApi();
  const app = fastify().register(async (plugin) => mount(plugin, api, { prefix: "/api" }), { prefix: "/t/:tenant" });
  await check(await running(startFastify(app)), "/t/acme/api");
});

test("a hook's error reaches the host's error handler", async () => {
  const app = fastify().setErrorHandler((error, _, reply) => reply.code(418).send(error.message));
  app.addHook("preHandler", () => Promise.reject(new Error("From a hook.")));
  mount(app, echoApi());
  const response = await fetch(`${await running(startFastify(app))}/echo`, postJson("1"));
  expect([response.status, await response.text()]).toEqual([418, "From a hook."]);
});

test("a body that a preParsing hook inflates is not inflated again", async () => {
  const app = fastify().addHook("preParsing", async (_request, _reply, stream) =>
    Object.assign(stream.pipe(createGunzip()), { receivedEncodedLength: 0 }),
  );
  mount(app, echoApi());
  const url = `${await running(startFastify(app))}/echo`;
  const gzip = { "content-encoding": "gzip" };
  expect(await (await fetch(url, postJson(gzipSync("[1]"), gzip))).json()).toEqual([1]);
  expect((await fetch(url, postJson("not gzip", gzip))).status).toBe(400);
});

test("maxParamLength lets a long parameter through", async () => {
  const options = { maxParamLength: 1000 };
  // Fastify 5.0 has no `routerOptions`.
  const app = fastify(fastify().version.startsWith("5.0.") ? options : { routerOptions: options });
  mount(app, nestedApi().api);
  expect((await app.inject(`/where/${"a".repeat(500)}`)).statusCode).toBe(200);
});
