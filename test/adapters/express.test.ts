import { createServer } from "node:http";
import express5 from "express";
import express4 from "express4";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { binary } from "zornica";
import { mount } from "zornica/express";
import { testApi } from "../support/server.js";
import { conform, HANGS } from "./conform.js";
import { running, started } from "./hosts.js";
import { besideTheHost, nestedApi, postJson } from "./neighbours.js";

const DIFFERENCES = { "routing: a needless escape does not change the path": /gave 404/ };
const PARSER_DIFFERENCES = {
  ...DIFFERENCES,
  "bodies: a JSON body may be a bare value": /parser does not accept/,
  "bodies: UTF-16 and a declared charset are decoded": /gave 400/,
  "bodies: bytes that are invalid in their encoding are a 400": /gave 200/,
  "bodies: the exact bytes are there beside the parsed body": /gave 500/,
  "bodies: no credentials and a bad body make a 401": /gave 400/,
  "bodies: no credentials and a body that never ends make a 401": HANGS,
  "limits: the default is 1 MiB, and Infinity lifts it": /larger than 102400 bytes/,
};

const start = (app) => started(createServer(app));

describe.for([
  ["Express 4", express4],
  ["Express 5", express5],
])("%s", ([, express]) => {
  const behind =
    (...middleware) =>
    (api, options?) => {
      const app = express();
      for (const each of middleware) app.use(each);
      mount(app, api, options);
      return start(app);
    };

  test("a charset that the host's parser refuses is a 415 problem", async () => {
    const { api } = testApi();
    api.post("/", { input: { body: z.unknown() } }, () => {});
    const url = await running(behind(express.json())(api));
    const headers = { "content-type": "application/json; charset=koi8-r" };
    const response = await fetch(url, { method: "POST", headers, body: "{}" });
    expect(await response.json()).toMatchObject({ status: 415, detail: expect.stringContaining("charset") });
  });

  test("a later route of the host keeps its methods when tracing has wrapped each handler", async () => {
    const { api } = testApi();
    api.post("/items", {}, () => {});
    const router = express.Router();
    mount(router, api);
    router.get("/items", (_, res) => res.sendStatus(202));
    for (const layer of router.stack.filter(({ handle }) => handle.length === 3)) {
      const { handle } = layer;
      layer.handle = (req, res, next) => handle(req, res, next);
    }
    const url = await running(start(express().use(router)));
    const statusOf = async (method) => (await fetch(`${url}/items`, { method })).status;
    expect(await Promise.all(["GET", "HEAD", "POST", "PUT"].map(statusOf))).toEqual([202, 202, 204, 405]);
  });

  conform("alone", behind(), DIFFERENCES);
  conform("behind its parsers", behind(express.json(), express.urlencoded({ extended: true })), PARSER_DIFFERENCES);

  besideTheHost(
    (api) => {
      const app = express().use(express.json());
      app.use((req, res, next) => {
        res.set({ "x-host": "1", "cache-control": "host" }).vary("Origin").cookie("host", "1");
        req.user = "ada";
        next();
      });
      app.use("/api/admin", (_, res) => res.status(403).send("guard"));
      mount(app, api, { prefix: "/api" });
      app.use(
        "/api/users",
        express.Router().put("/:id", (_, res) => res.send("native")),
      );
      app.get("/api/native", (_, res) => res.send("native"));
      app.post("/api/native", (req, res) => res.json(req.body));
      app.use((_, res) => res.status(404).send("host 404"));
      return start(app);
    },
    (raw) => raw.express.req.user,
  );

  test("req.route names the operation that answers", async () => {
    const { api } = testApi();
    for (const path of ["/files/{*rest}", "/files/{id}", "/files/new"]) {
      api.get(path, { output: z.string() }, (_, ctx) => ctx.raw.express.req.route.path);
    }
    const url = await running(behind()(api));
    const routes = ["/files/new", "/files/1", "/files/a/b"].map(async (path) => (await fetch(url + path)).json());
    expect(await Promise.all(routes)).toEqual(["/files/new", "/files/:id", expect.stringMatching(/^\/files\/\*/)]);
  });

  test.for(["router", "app"])("the API works in a nested %s", async (kind) => {
    const { api, check } = nestedApi();
    const inner = kind === "app" ? express() : express.Router();
    mount(inner, api, { prefix: "/api" });
    await check(await running(start(express().use("/t/:tenant", inner))), "/t/acme/api");
  });

  test("a URL that middleware has rewritten is the one that is routed", async () => {
    const rewrite = (req, _, next) => {
      req.url = req.url.replace("/old", "/where");
      next();
    };
    const url = await running(behind(rewrite)(nestedApi().api));
    expect(await (await fetch(`${url}/old/7`)).json()).toEqual(["7", url]);
  });

  test("a parser's failure never runs a handler, as it has skipped the host's guards", async () => {
    const { api } = testApi();
    const calls = [];
    api.post("/reset", {}, () => void calls.push("reset"));
    const url = await running(behind(express.json(), (_, res) => res.sendStatus(403))(api));
    const response = await fetch(`${url}/reset`, postJson("{malformed"));
    expect([response.status, response.headers.get("content-type"), calls]).toEqual([
      400,
      "application/problem+json",
      [],
    ]);
  });

  test("other errors, and those on the host's paths, reach the host's error handler", async () => {
    const app = express().use(express.json());
    app.use("/where/broken", (_req, _res, next) => next(new URIError("From a cookie.")));
    mount(app, nestedApi().api);
    app.use((_error, _req, res, _next) => res.status(500).send("host error"));
    const url = await running(start(app));
    expect(await (await fetch(`${url}/where/broken`)).text()).toBe("host error");
    expect(await (await fetch(`${url}/native`, postJson("{"))).text()).toBe("host error");
  });

  describe("where the bytes are needed", () => {
    async function post(middleware, path) {
      const { api, errors } = testApi();
      api.post("/bytes", { input: { body: binary("application/json") }, output: z.int() }, ({ body }) => body.length);
      api.post("/patch", { input: { body: z.object({ n: z.int().optional() }) } }, () => {});
      const url = await running(behind(...middleware)(api));
      return { response: await fetch(url + path, postJson('{ "n": 1 }')), errors };
    }
    const drain = (req, _, next) => req.on("end", next).resume();

    test.for([
      ["a parser", [express.json()], "/bytes"],
      ["other middleware", [express.urlencoded({ extended: false }), drain], "/patch"],
    ])("and %s took them, the error has the remedy", async ([, middleware, path]) => {
      const { response, errors } = await post(middleware, path);
      expect([response.status, errors[0].message]).toEqual([500, expect.stringContaining("Mount the API before")]);
    });

    test.for([
      ["req.rawBody", express.json({ verify: (req, _, bytes) => Object.assign(req, { rawBody: bytes }) })],
      ["express.raw()", express.raw({ type: "*/*" })],
    ])("%s gives them", async ([, parser]) => {
      expect(await (await post([parser], "/bytes")).response.json()).toBe(10);
    });
  });
});
