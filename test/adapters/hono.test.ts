import { createRequire } from "node:module";
import { Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { setCookie } from "hono/cookie";
import { cors } from "hono/cors";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { mount } from "zornica/hono";
import { testApi } from "../support/server.js";
import { conform } from "./conform.js";
import { HTTP1_HOSTS, HTTP2_HOSTS, overHttp2, running, startHono } from "./hosts.js";
import { besideTheHost, nestedApi, postJson } from "./neighbours.js";

conform("Hono 4", HTTP1_HOSTS.Hono);
conform("Hono 4 on HTTP/2", overHttp2(HTTP2_HOSTS.Hono));

describe("beside Hono's own", () => {
  const start = (api) => {
    const app = new Hono();
    app.use(async (c, next) => {
      c.header("x-host", "1");
      c.res.headers.set("cache-control", "host");
      c.header("vary", "Origin");
      setCookie(c, "host", "1");
      c.set("user", "ada");
      await next();
    });
    app.use("/api/admin/*", async (c) => c.text("guard", 403));
    mount(app, api, { prefix: "/api" });
    app.put("/api/users/:id", (c) => c.text("native"));
    app.get("/api/native", (c) => c.text("native"));
    app.post("/api/native", async (c) => c.json(await c.req.json()));
    app.notFound((c) => c.text("host 404", 404));
    return startHono(app);
  };
  besideTheHost(start, (raw) => raw.hono.get("user"));
});

test("operations are in the list of routes", () => {
  const app = new Hono();
  mount(app, nestedApi().api, { prefix: "/api" });
  expect(app.routes).toContainEqual(expect.objectContaining({ method: "GET", path: "/api/where/:id" }));
});

test("the API works under basePath, and in an app that another one routes to", async () => {
  const { api, check } = nestedApi();
  const inner = new Hono().basePath("/v1").onError((_, c) => c.text("failed", 500));
  mount(inner, api, { prefix: "/api" });
  await check(await running(startHono(new Hono().route("/t/:tenant", inner))), "/t/acme/v1/api");
});

test("an app from the CommonJS build of Hono works", async () => {
  const { api, check } = nestedApi();
  const app = new (createRequire(import.meta.url)("hono").Hono)().basePath("/v1");
  mount(app, api);
  await check(await running(startHono(app)), "/v1");
});

test("bindings are reachable, and middleware after next() sees the reply", async () => {
  const { api } = testApi();
  api.get("/", { output: z.string() }, (_, ctx) => ctx.raw.hono.env.NAME);
  const app = new Hono().use(cors()).use(async (c, next) => {
    await next();
    c.header("x-status", String(c.res.status));
  });
  mount(app, api);
  const response = await app.request("/", {}, { NAME: "bound" });
  expect(await response.json()).toBe("bound");
  expect(Object.fromEntries(response.headers)).toMatchObject({ "access-control-allow-origin": "*", "x-status": "200" });
});

describe("a body that middleware has read", () => {
  async function behind(middleware) {
    const { api, errors } = testApi();
    const input = { body: z.object({ n: z.int() }) };
    api.post("/parsed", { input, output: z.int() }, ({ body }) => body.n);
    api.post("/exact", { input, output: z.int() }, async (_, ctx) => (await ctx.bytes()).length);
    const app = new Hono().use(middleware);
    mount(app, api);
    const url = await running(startHono(app));
    return { errors, post: (path, body) => fetch(url + path, postJson(body)) };
  }
  const reading = (read) => (c, next) => read(c.req).then(next, next);

  /** Before 4.8.4, Hono keeps only the value that `c.req.json()` has parsed, so the exact bytes are gone. */
  async function jsonKeepsText() {
    const app = new Hono().post("/", async (c) => c.text(await c.req.json().then(() => c.req.text())));
    return (await (await app.request("/", postJson("[ ]"))).text()) === "[ ]";
  }

  test.for(["json", "text", "arrayBuffer", "blob"])("with c.req.%s() is validated, and still exact", async (method) => {
    const { post, errors } = await behind(reading((req) => req[method]()));
    expect(await (await post("/parsed", '{ "n": 7 }')).json()).toBe(7);
    expect(await (await post("/parsed", '\uFEFF{"n":8}')).json()).toBe(8);
    const exact = await post("/exact", '{ "n": 7 }');
    if (method !== "json" || (await jsonKeepsText())) expect(await exact.json()).toBe(10);
    else expect([exact.status, errors[0].message]).toEqual([500, expect.stringContaining("Mount the API before")]);
    expect((await post("/parsed", '{"n":"x"}')).status).toBe(422);
    expect((await post("/parsed", '{"n"')).status).toBe(400);
  });

  test("as text that lost bytes is not passed off as exact", async () => {
    const { post, errors } = await behind(reading((req) => req.text()));
    expect((await post("/exact", Buffer.from('{"n":1,"a":"\xff"}', "latin1"))).status).toBe(500);
    expect(errors[0].message).toContain("Mount the API before that parser");
  });

  test("from the raw request is a 500 whose cause has the remedy", async () => {
    const { post, errors } = await behind(reading((req) => req.raw.text()));
    expect((await post("/parsed", '{"n":1}')).status).toBe(500);
    expect(errors[0].message).toContain("clone");
  });

  test("and put back, as bodyLimit does, is read as usual", async () => {
    const { api } = testApi();
    api.post("/", { input: { body: z.int() }, output: z.int() }, ({ body }) => body);
    const app = new Hono().use(bodyLimit({ maxSize: 100 }));
    mount(app, api);
    const init = { ...postJson(new Blob(["7"]).stream()), duplex: "half" };
    expect(await (await fetch(await running(startHono(app)), init)).json()).toBe(7);
  });
});

describe("with the app's own getPath", () => {
  const start = (getPath) => {
    const { api } = testApi();
    api.get("/{section}/{id}", { output: z.unknown() }, (_, ctx) => [ctx.path, ctx.url.search]);
    const app = new Hono({ getPath: ({ url }) => getPath(new URL(url).pathname) });
    app.use("/admin/*", async (c) => c.text("guard", 403));
    mount(app, api);
    return running(startHono(app));
  };

  test("the API serves the path that Hono has matched, with the query", async () => {
    const url = await start((path) => path.replace(/^\/en(?=\/)/, ""));
    expect(await (await fetch(`${url}/en/users/7?a=1`)).json()).toEqual(["/users/7", "?a=1"]);
  });

  test("an escape that it leaves in place does not get past a guard", async () => {
    const url = await start((path) => path);
    expect((await fetch(`${url}/admin/7`)).status).toBe(403);
    expect((await fetch(`${url}/%61dmin/7`)).status).toBe(404);
  });
});
