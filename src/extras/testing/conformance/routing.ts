import { z } from "zod";
import { type Middleware, problem } from "../../../index.js";
import { topic } from "./case.js";
import { gives, hasHeader, hasStatus, refuses, same } from "./expect.js";
import { post, postJson } from "./requests.js";

const define = topic("routing");
const output = z.unknown();

const stamp: Middleware = async (_ctx, next) => {
  const reply = await next();
  reply.headers.set("x-seen", String(reply.status));
  return reply;
};

export const routingCases = [
  define("every method reaches its operation", async ({ api, ask }) => {
    const methods = ["GET", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"] as const;
    for (const method of methods) api.route(method, "/things", { output }, (_, ctx) => [method, ctx.method]);
    for (const method of methods) gives(await ask("/things", { method }), [method, method]);
  }),

  define("the most specific path wins, whatever the order of declaration", async ({ api, ask }) => {
    api.get("/users/{*rest}", { output }, ({ path }) => path);
    api.get("/users/{id}", { output }, ({ path }) => path);
    api.get("/users/me", { output }, () => "me");
    api.delete("/users/{id}", { output }, ({ path }) => `deleted ${path.id}`);
    gives(await ask("/users/me"), "me");
    gives(await ask("/users/7"), { id: "7" });
    gives(await ask("/users/7/a/b"), { rest: "7/a/b" });
    gives(await ask("/users/me", { method: "DELETE" }), "deleted me");
  }),

  define("parameters inside a segment, and text that routers give a meaning", async ({ api, ask }) => {
    api.get("/", { output }, () => "root");
    api.get("/files/{name}.json", { output }, ({ path }) => ["json", path.name]);
    api.get("/files/{name}.{kind}.gz", { output }, ({ path }) => [path.kind, path.name]);
    api.post("/jobs/{job-id}:cancel", { output }, ({ path }) => path);
    api.post("/jobs:purge", { output }, () => "purged");
    api.get("/odd/a(b)+$c*", { output }, () => "odd");
    api.get("/menu/café", { output }, () => "coffee");
    gives(await ask("/"), "root");
    gives(await ask("/files/a.b.json"), ["json", "a.b"]);
    gives(await ask("/files/a.csv.gz"), ["csv", "a"]);
    gives(await ask("/jobs/7:cancel", { method: "POST" }), { "job-id": "7" });
    gives(await ask("/jobs:purge", { method: "POST" }), "purged");
    gives(await ask("/odd/a(b)+$c*"), "odd");
    gives(await ask("/menu/caf%C3%A9"), "coffee");
    gives(await ask("/menu/caf%c3%a9"), "coffee");
    hasStatus(await ask("/files/a.xml"), 404);
    hasStatus(await ask("/jobsXpurge", { method: "POST" }), 404);
  }),

  define("constraints tell routes of one shape apart", async ({ api, ask }) => {
    api.get("/posts/{slug}", { output, where: { slug: /^[a-z]+$/ } }, () => "slug");
    api.get("/posts/{id}", { output, where: { id: /^\d+$/ } }, () => "id");
    gives(await ask("/posts/12"), "id");
    gives(await ask("/posts/hello"), "slug");
    hasStatus(await ask("/posts/12-hello"), 404);
  }),

  define("an unknown path is a 404, also one that differs only in case or a last slash", async ({ api, ask }) => {
    api.get("/users", { output }, () => "users");
    for (const path of ["/nothing", "/Users", "/users/", "/users/1"]) hasStatus(await ask(path), 404);
  }),

  define("a fallback takes the paths that nothing else has, for its own method only", async ({ api, ask }) => {
    api.post("/app/save", {}, () => {});
    api.get("/app/{*file}", { output, fallback: true }, ({ path }) => path.file);
    gives(await ask("/app/a/b.js"), "a/b.js");
    gives(await ask("/app/"), "");
    hasStatus(await ask("/app/a/b.js", { method: "HEAD" }), 200);
    hasStatus(await ask("/app/a/b.js", { method: "POST" }), 404);
    refuses(await ask("/app/save"), 405);
  }),

  define("a needless escape does not change the path", async ({ api, ask }) => {
    api.get("/admin", { output }, () => "admin");
    gives(await ask("/%61dmin"), "admin");
  }),

  define(
    "another method gets 405 and OPTIONS gets 204, inside the API's middleware",
    async ({ api, ask }) => {
      api.get("/users/{id}", { output }, () => "user");
      api.delete("/users/{id}", {}, () => {});
      const [refused, options] = [
        await ask("/users/1", postJson({ a: 1 })),
        await ask("/users/1", { method: "OPTIONS" }),
      ];
      refuses(refused, 405);
      hasStatus(options, 204);
      for (const answer of [refused, options]) {
        same(answer.headers.get("allow")?.split(", ").sort(), ["DELETE", "GET", "HEAD", "OPTIONS"], "Allow");
        hasHeader(answer, "x-seen", String(answer.status));
      }
      refuses(await ask("/users/1", post("<a/>", "application/xml")), 405);
    },
    { use: [stamp] },
  ),

  define("HEAD gets the headers of GET and no body, unless it has its own operation", async ({ api, ask }) => {
    api.get("/greeting", { output }, () => "héllo");
    api.get("/missing", {}, () => Promise.reject(problem(404)));
    api.get("/both", { output }, () => "get");
    api.head("/both", {}, (_, ctx) => ctx.setHeader("x-own", "both"));
    api.head("/only", {}, (_, ctx) => ctx.setHeader("x-own", "only"));
    const head = await ask("/greeting", { method: "HEAD" });
    hasStatus(head, 200);
    hasHeader(head, "content-type", "application/json");
    hasHeader(head, "content-length", "8");
    same(head.text, "", "the body of a HEAD");
    hasStatus(await ask("/missing", { method: "HEAD" }), 404);
    hasHeader(await ask("/both", { method: "HEAD" }), "x-own", "both");
    hasHeader(await ask("/only", { method: "HEAD" }), "x-own", "only");
    refuses(await ask("/only"), 405);
  }),

  define(
    "under a prefix, the context knows where the API is",
    async ({ api, ask, origin }) => {
      api.get("/", { output }, () => "root");
      api.get("/where/{id}", { output }, (_, ctx) => [ctx.path, ctx.baseUrl, ctx.url.href, ctx.operation?.path]);
      const base = `${await origin()}/api/v1`;
      gives(await ask("/api/v1/where/7?a=%20b"), ["/where/7", base, `${base}/where/7?a=%20b`, "/where/{id}"]);
      gives(await ask("/api/v1"), "root");
      refuses(await ask("/api/v1/where/7", { method: "PUT" }), 405);
      for (const path of ["/where/7", "/api/v1x/where/7", "/"]) hasStatus(await ask(path), 404);
    },
    { prefix: "/api/v1" },
  ),

  define("an operation that is added late is served, or throws", async ({ api, ask }) => {
    api.get("/early", { output }, () => "early");
    gives(await ask("/early"), "early");
    try {
      api.get("/late", { output }, () => "late");
    } catch {
      return;
    }
    gives(await ask("/late"), "late");
  }),
];
