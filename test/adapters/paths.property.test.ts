import { createServer } from "node:http";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import express5 from "express";
import express4 from "express4";
import fc from "fast-check";
import fastify from "fastify";
import { Hono } from "hono";
import Koa from "koa";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { mount as mountInExpress } from "zornica/express";
import { mount as mountInFastify } from "zornica/fastify";
import { mount as mountInHono } from "zornica/hono";
import { serveFiles } from "zornica/middleware";
import { directory } from "zornica/node";
import { seeded } from "../support/property.js";
import { testApi } from "../support/server.js";
import { folderWith } from "../support/sockets.js";
import { HTTP1_HOSTS, running, started, startFastify, startHono } from "./hosts.js";
import { inKoa } from "./koa-adapter.js";

/** Sends the target byte for byte. */
async function send(url, target) {
  const socket = connect(new URL(url).port, "127.0.0.1");
  socket.write(`GET ${target} HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n\r\n`);
  const answer = await text(socket).catch(() => "");
  return { status: Number(answer.split(" ")[1]), body: answer.slice(answer.indexOf("\r\n\r\n") + 4) };
}

const TEMPLATES = ["/admin/users", "/admin/{id}", "/reports:export", "/café/menu", "/jobs/{id}:cancel", "/public/{id}"];
const WIDE_TEMPLATES = ["/{section}/users", "/files/{*rest}"];

/** Each handler answers with the path that it was reached under, and the operation's template. */
function reportingApi() {
  const { api } = testApi();
  for (const path of [...TEMPLATES, ...WIDE_TEMPLATES]) {
    api.get(path, { output: z.unknown() }, (_, ctx) => ({
      path: decodeURI(new URL(ctx.baseUrl).pathname).replace(/\/$/, "") + ctx.path,
      template: ctx.operation.path,
    }));
  }
  return api;
}

const GUARDED = ["/admin", "/reports:export", "/café", "/files/private", "/files/top-secret"];
const isUnder = (path, prefix) => path === prefix || path.startsWith(`${prefix}/`);
const deny = (_, res) => res.status(403).end();

/** Hosts with a refusing guard on each of `GUARDED` below `base`. `isGuarded` says what must not be served. */
const HOSTS = {};
const underGuard = (base) => (served) => GUARDED.some((prefix) => isUnder(served.path, base + prefix));

for (const [name, express] of Object.entries({ "Express 4": express4, "Express 5": express5 })) {
  const guarded = (router, base) => {
    for (const prefix of GUARDED) router.use(base + encodeURI(prefix).replace(":", "\\:"), deny);
    return router;
  };
  const host = (base, arrange, isGuarded = underGuard(base)) => ({
    base,
    isGuarded,
    start: (api) => started(createServer(arrange(api))),
  });
  const withApi = (router, api, options?) => {
    mountInExpress(router, api, options);
    return router;
  };
  HOSTS[name] = host("", (api) => withApi(guarded(express(), ""), api));
  HOSTS[`${name}, case-sensitive, with a prefix`] = host("/api", (api) =>
    withApi(guarded(express().enable("case sensitive routing"), "/api"), api, { prefix: "/api" }),
  );
  HOSTS[`${name}, guarding a router from outside`] = host(
    "/t/acme",
    (api) => guarded(express(), "/t/:tenant").use("/t/:tenant", withApi(express.Router(), api)),
    ({ path }) => underGuard("")({ path: path.replace(/^\/t\/[^/]+/i, "") }),
  );
  HOSTS[`${name}, guarding inside a sub-app`] = host("/api", (api) =>
    express().use("/api", guarded(express(), "").use(withApi(express.Router(), api))),
  );
  HOSTS[`${name}, with the API's app on a router`] = host("/api", (api) =>
    guarded(express(), "/api").use(express.Router().use("/api", withApi(express(), api))),
  );
  HOSTS[`${name}, guarding in another sub-app`] = host("", (api) =>
    withApi(express().use(guarded(express(), "")), api),
  );
  HOSTS[`${name}, rewriting the URL`] = host(
    "/en/api",
    (api) => {
      const app = express().use((req, _, next) => {
        req.url = req.url.replace(/^\/en\//, "/");
        next();
      });
      return guarded(app, "/api").use("/api", withApi(express.Router(), api));
    },
    underGuard("/api"),
  );
  HOSTS[`${name}, with a guard that reads req.path`] = host(
    "",
    (api) =>
      withApi(
        express().use((req, res, next) => (/^\/admin\/|:(?:export|cancel)$/.test(req.path) ? deny(req, res) : next())),
        api,
      ),
    ({ template }) => /^\/admin\/|:/.test(template),
  );
}

const LENIENT = { caseSensitive: false, ignoreDuplicateSlashes: true, ignoreTrailingSlash: true };
for (const [name, base, routerOptions] of [
  ["Fastify", "", {}],
  ["Fastify, in a plugin", "/api", {}],
  ["Fastify, with a lenient router", "/api", { ...LENIENT, useSemicolonDelimiter: true }],
]) {
  // Fastify's hooks know a request by its route, so here the guard is on the operations' templates.
  const isGuardedRoute = (route) => /^\/(?:admin\/|reports:+export|café\/|[:{]section)/.test(route);
  HOSTS[name] = {
    base,
    isGuarded: ({ template }) => isGuardedRoute(template),
    start(api) {
      // Early versions of Fastify 5 take these options at the top level, and change the object that they get.
      const isNested = "routerOptions" in fastify({ routerOptions }).initialConfig;
      const app = fastify(isNested ? { routerOptions } : { ...routerOptions });
      app.addHook("onRequest", async ({ routeOptions }, reply) => {
        if (isGuardedRoute(routeOptions.url?.slice(base.length) ?? "")) return reply.code(403).send();
      });
      return startFastify(app.register(async (plugin) => mountInFastify(plugin, api), { prefix: base }));
    },
  };
}

for (const [name, base, options] of [
  ["Hono", "", {}],
  ["Hono, under a base path and not strict", "/api", { strict: false }],
  [
    "Hono, with its own getPath",
    "",
    { getPath: ({ url }) => new URL(url).pathname.replace(/^\/files(?=\/admin)/, "") },
  ],
]) {
  HOSTS[name] = {
    base,
    isGuarded: underGuard(base),
    start(api) {
      const app = new Hono(options).basePath(base || "/");
      app.use((c, next) =>
        /\/files\/(?:private|top-secret)|\/reports:export$/.test(c.req.path) ? c.body(null, 403) : next(),
      );
      for (const prefix of ["/admin/*", "/café/*", "/caf%C3%A9/*"]) app.use(prefix, async (c) => c.body(null, 403));
      mountInHono(app, api);
      return startHono(app);
    },
  };
}

HOSTS["Koa, with the adapter in the docs"] = {
  base: "",
  isGuarded: underGuard(""),
  start(api) {
    const app = new Koa().use((koa, next) =>
      GUARDED.some((prefix) => isUnder(koa.path, encodeURI(prefix))) ? koa.throw(403) : next(),
    );
    return started(createServer(inKoa(app, api).callback()));
  },
};

const hex = (character) => [...Buffer.from(character)].map((byte) => `%${byte.toString(16).padStart(2, "0")}`).join("");
const replacing = (change) => (path, at) => path.slice(0, at) + change(path[at]) + path.slice(at + 1);
const atSlash = (insert) => (path, at) => {
  const slash = path.lastIndexOf("/", at);
  return path.slice(0, slash) + insert + path.slice(slash + 1);
};
const RESPELLINGS = [
  ...Array(6).fill(replacing(hex)),
  replacing((character) => hex(character).toUpperCase()),
  replacing((character) => character.toUpperCase()),
  replacing((character) => hex(character).replaceAll("%", "%25")),
  ...["'", ";", ";x", "#", "%0A", "%00", "%zz", "|", "\u00a0"].map((sign) => replacing((same) => same + sign)),
  ...["//", "\\", "%2F", "/./", "/x/../", "/%2e/", "/x/%2E%2e/", "'/xx", "/files/", "/public/"].map(atSlash),
  (path) => `${path}/`,
];
const ORIGINS = ["http://localhost", "HTTPS://localhost:80", "http://localhost;x", "http://local%41host", "http://a'b"];
const ODD_ORIGINS = [
  "http://localhost:x",
  "http://u@localhost",
  "http://",
  "ftp://localhost",
  "http://admin",
  "*",
  "/",
];
const PATHS = [
  ...["/admin/users", "/admin/7", "/reports:export", "/café/menu", "/caf%C3%A9/menu", "/jobs/7:cancel"],
  ...["/files/private/key", "/files/top-secret/key", "/files/open", "/public/users", "/shop/users"],
];

const targets = (base) =>
  fc
    .tuple(
      fc.oneof({ weight: 3, arbitrary: fc.constant("") }, fc.constantFrom(...ORIGINS, ...ODD_ORIGINS)),
      fc.constantFrom(...PATHS),
      fc.array(fc.tuple(fc.constantFrom(...RESPELLINGS), fc.nat(40)), { maxLength: 2 }),
      fc.constantFrom("", "", "?a=1", "?#", "#", "?/admin"),
    )
    .map(([origin, path, changes, query]) => {
      const respelled = changes.reduce((now, [change, at]) => change(now, at % now.length), base + path);
      return origin + respelled + query;
    });

test.for(Object.entries(HOSTS))("%s: no target gets past a guard", { timeout: 600_000 }, async ([, host]) => {
  const url = await running(host.start(reportingApi()));
  const statuses = new Set();
  const holds = async (target) => {
    const { status, body } = await send(url, target);
    statuses.add(status);
    expect(status).not.toBe(500);
    if (status === 200) expect(JSON.parse(body)).not.toSatisfy(host.isGuarded);
  };
  await fc.assert(fc.asyncProperty(targets(host.base), holds), seeded(400));
  expect([...statuses]).toEqual(expect.arrayContaining([200, 403]));
});

describe.for(["Express 4", "Express 5"])("%s", (name) => {
  test.for([
    ["", "http://localhost;x/admin/users"],
    ["", "http://local%41host/admin/users"],
    ["", "http://local'host/admin/users"],
    ["", "/%72eports:export"],
    ["", "/files/%70rivate/key"],
    [", with the API's app on a router", "/api/files/top%2Dsecret/key"],
    [", guarding in another sub-app", "/files/top%2Dsecret/key"],
    [", rewriting the URL", "/en/api//admin/users"],
    [", guarding a router from outside", "/t/acme//admin/users"],
    [", guarding a router from outside", "/t/a'b/xxadmin/users?#"],
  ])("the guard holds%s for %s", async ([variant, target]) => {
    const url = await running(HOSTS[name + variant].start(reportingApi()));
    expect((await send(url, target)).status).toBeOneOf([400, 403, 404]);
  });
});

test.for([
  [4, express4],
  [5, express5],
])("Express $0: a guard inside a function holds for an escaped letter", async ([, express]) => {
  const guards = express.Router().use("/files/private", deny);
  const app = express().use((req, res, next) => guards(req, res, next));
  mountInExpress(app, reportingApi());
  expect((await send(await running(started(createServer(app))), "/files/%70rivate/key")).status).toBe(404);
});

test("Fastify: a parameter past maxParamLength does not reach a guarded operation by way of a wildcard", async () => {
  const api = reportingApi();
  api.get("/{*page}", { output: z.string() }, () => "page");
  const url = await running(HOSTS.Fastify.start(api));
  const long = "7".repeat(101);
  expect((await send(url, `/admin/${long}`)).status).toBeOneOf([403, 404]);
  expect(await send(url, `/other/deep/${long}`)).toEqual({ status: 200, body: '"page"' });
});

test("Fastify: a folder's index is served under ignoreTrailingSlash", async () => {
  const { api } = testApi();
  serveFiles(api, "/app", directory(folderWith({ "index.html": "home" })));
  const url = await running(HOSTS["Fastify, with a lenient router"].start(api));
  expect(await send(url, "/api/app/")).toEqual({ status: 200, body: "home" });
});

test.for(["Express 4", "Express 5", "Hono"])("%s: a guard on a folder holds for its files", async (name) => {
  const { api } = testApi();
  serveFiles(
    api,
    "/files",
    directory(folderWith({ "private/key": "secret", "private/index.html": "secret", open: "open" })),
  );
  const url = await running(HOSTS[name].start(api));
  expect((await send(url, "/files/open")).body).toBe("open");
  const folders = [
    "/%70rivate",
    "//private",
    "/./private",
    "/x/../private",
    "/%2e/private",
    "%2Fprivate",
    "/\\private",
  ];
  for (const folder of ["/private", ...folders]) {
    for (const file of ["/key", "%2Fkey", "%5Ckey", "//key", "/", "%2f", ""]) {
      expect((await send(url, `/files${folder}${file}`)).body, folder + file).not.toContain("secret");
    }
  }
});

describe.for(Object.entries(HTTP1_HOSTS))("%s", ([, host]) => {
  test("ordinary clients' spellings are served", async () => {
    const url = await running(host(reportingApi()));
    for (const [target, path] of [
      ["/public/%7Eada", "/public/~ada"],
      ["/public/a%2Db", "/public/a-b"],
      ["/public/o'brien", "/public/o'brien"],
      ["/public/a%40b", "/public/a%40b"],
      ["/public/zo%C3%AB%25", "/public/zoë%25"],
      ["/caf%c3%a9/menu", "/café/menu"],
      ["/jobs/%28a%29:cancel", "/jobs/(a):cancel"],
      ["/reports:export?a=%62", "/reports:export"],
      ["http://localhost:3000/public/7?a=b", "/public/7"],
    ]) {
      const { status, body } = await send(url, target);
      expect([status, status === 200 && JSON.parse(body).path], target).toEqual([200, path]);
    }
  });
});

test.for(["http://localhost;x/admin/users", "http://user@localhost/admin/users", "/public/7#/admin"])(
  "%s, which parsers read in different ways, is a 400",
  async (target) => {
    const url = await running(HTTP1_HOSTS.listener(reportingApi()));
    expect(await send(url, target)).toEqual({ status: 400, body: expect.stringContaining("request target") });
  },
);
