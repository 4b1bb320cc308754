import { once } from "node:events";
import {
  existsSync,
  readdirSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { createAdaptorServer } from "@hono/node-server";
import express from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import { describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { bearerAuth } from "zornica";
import { mount as mountExpress } from "zornica/express";
import { mount as mountFastify } from "zornica/fastify";
import { mount as mountHono } from "zornica/hono";
import { memoryFiles, sendFile, sendsFile, serveFile, serveFiles } from "zornica/middleware";
import { directory } from "zornica/node";
import { expectValidDocument } from "../../support/documents.js";
import { listen, testApi } from "../../support/server.js";
import { ask, eventually, folderWith } from "../../support/sockets.js";

const FILES = {
  "index.html": "home",
  "digits.txt": "0123456789",
  "empty.txt": "",
  "café 100%.css": "odd",
  "guide/index.html": "guide",
  "bare/a.constructor": "a",
};
const HTML = { accept: "text/html,*/*;q=0.8" };

async function site(source, options = {}, path = "/") {
  const { api, errors } = testApi({ strictQuery: true });
  serveFiles(api, path, source, options);
  api.post("/api/orders", {}, () => {});
  api.get("/api/ping", { output: z.string() }, () => "pong");
  const url = await listen(api);
  return { api, url, errors, get: (target, headers = {}, method = "GET") => ask(url, target, { headers, method }) };
}

describe.each([
  ["a directory", () => directory(folderWith(FILES))],
  ["memory", () => memoryFiles(FILES)],
])("from %s", (_, source) => {
  test("files, index pages and HEAD", async () => {
    const { get } = await site(source());
    const headers = {
      "content-type": "text/plain; charset=utf-8",
      "content-length": "10",
      "cache-control": "no-cache",
      "accept-ranges": "bytes",
      etag: '"84d89877f0d4041efb6bf91a16f0248f"',
    };
    expect(await get("/digits.txt?v=2")).toMatchObject({ status: 200, headers, text: "0123456789" });
    expect(await get("/digits.txt", { range: "bytes=0-1" }, "HEAD")).toMatchObject({ status: 200, headers, text: "" });
    expect(await get("/empty.txt")).toMatchObject({ status: 200, text: "" });
    expect((await get("/caf%C3%A9%20100%25.css")).text).toBe("odd");
    expect((await get("/bare/a.constructor")).headers["content-type"]).toBe("application/octet-stream");
    expect([(await get("/")).text, (await get("/guide/")).text]).toEqual(["home", "guide"]);
    for (const path of ["/bare", "/bare/", "/digits.txt/", "/digits.txt/x", "/constructor", `/${"n".repeat(5000)}`]) {
      expect(await get(path)).toMatchObject({ status: 404, headers: { "content-type": "application/problem+json" } });
    }
  });

  test("conditions, with the lifetime on a 304 but not on an error", async () => {
    const { get } = await site(source(), { cacheControl: "max-age=60" });
    const { etag } = (await get("/digits.txt")).headers;
    const unchanged = { status: 304, text: "", headers: { etag, "cache-control": "max-age=60" } };
    expect(await get("/digits.txt", { "if-none-match": etag })).toMatchObject(unchanged);
    expect((await get("/digits.txt", { "if-range": etag, range: "bytes=1-2" })).text).toBe("12");
    for (const stale of ['"old"', `W/${etag}`, "Mon, 01 Jan 2001 00:00:00 GMT"]) {
      expect((await get("/digits.txt", { "if-range": stale, range: "bytes=1-2" })).status).toBe(200);
    }
    const errors = [
      await get("/digits.txt", { "if-match": '"old"' }),
      await get("/digits.txt", { range: "bytes=10-" }),
    ];
    expect(errors.map(({ status, headers }) => [status, headers["cache-control"]])).toEqual([
      [412, undefined],
      [416, undefined],
    ]);
  });

  test.each([
    ["bytes=0-0", 206, "bytes 0-0/10", "0"],
    ["bytes=7-", 206, "bytes 7-9/10", "789"],
    ["bytes=8-99999999999999999999", 206, "bytes 8-9/10", "89"],
    ["bytes=-2", 206, "bytes 8-9/10", "89"],
    ["bytes=-99", 206, "bytes 0-9/10", "0123456789"],
    ["bytes=10-", 416, "bytes */10", expect.stringContaining("10 bytes")],
    ["bytes=-0", 416, "bytes */10", expect.stringContaining("10 bytes")],
    ...["bytes=5-2", "bytes=0-1,4-5", "lines=1-2", "bytes=-"].map((range) => [range, 200, undefined, "0123456789"]),
  ])("Range: %s", async (range, ...expected) => {
    const { status, headers, text } = await (await site(source())).get("/digits.txt", { range });
    expect([status, headers["content-range"], text]).toEqual(expected);
  });
});

test("a folder gets its slash by a redirect that stays on the site", async () => {
  const source = memoryFiles({ ...FILES, "evil.test/index.html": "", "https:evil.test/index.html": "" });
  const { get } = await site(source, {}, "/files");
  for (const path of ["/files", "/files/guide", "/files/evil.test", "/files/https:evil.test"]) {
    const { status, headers } = await get(`${path}?a=1`);
    expect([status, new URL(headers.location, `http://site/proxy${path}`).href]).toEqual([
      301,
      `http://site/proxy${path}/?a=1`,
    ]);
  }
  expect((await get("/files/")).text).toBe("home");
  const root = await site(source);
  for (const path of ["//evil.test", "/\\evil.test", "/%2Fevil.test", "//"]) {
    expect((await root.get(path)).status, path).toBe(404);
  }
});

test("nothing outside the root and no dotfile is served, however it is spelled or linked", async () => {
  const secrets = ["secret", "public-2/secret", "public/.env", "public/.git/config", "public/sub/.hidden"];
  const top = folderWith({ ...Object.fromEntries(secrets.map((name) => [name, "SECRET"])), "public/sub/ok": "ok" });
  const links = {
    out: "../secret",
    up: "..",
    twin: "../public-2",
    env: ".env",
    git: ".git",
    loop: "loop",
    in: "sub/ok",
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(top, "public", name));
  const source = directory(join(top, "public"));
  const { api, get, errors } = await site(source);
  api.get("/api/file", { ...sendsFile(), input: { query: z.object({ name: z.string() }) } }, ({ query }, ctx) =>
    sendFile(ctx, source, query.name),
  );

  expect([(await get("/in")).text, (await get("/api/file?name=in")).text]).toEqual(["ok", "ok"]);
  const names = [
    ...["../secret", "%2e%2e/secret", "..%2fsecret", "%252e%252e/secret", "..%5csecret", "%c0%ae%c0%ae/secret"],
    ...[".env", "%2eenv", "sub/../.env", "sub%2f.hidden", "sub//.hidden", ".git/config", "sub/ok%00", `${top}/secret`],
    ...["out", "up/secret", "twin/secret", "env", "git/config", "loop"],
  ];
  for (const path of [...names.flatMap((name) => [`/${name}`, `/api/file?name=${name}`]), "/sub%2Fok"]) {
    expect([400, 404, 422], path).toContain((await get(path)).status);
  }
  expect(errors).toEqual([]);
});

test("a root may be a link that a deployment moves, into a folder with a dot", async () => {
  const top = folderWith({ ".releases/1/a.txt": "one", ".releases/2/a.txt": "two" });
  symlinkSync(".releases/1", join(top, "current"));
  const { get } = await site(directory(join(top, "current")));
  expect((await get("/a.txt")).text).toBe("one");
  rmSync(join(top, "current"));
  symlinkSync(".releases/2", join(top, "current"));
  expect((await get("/a.txt")).text).toBe("two");
});

test("Last-Modified is the file's, and the ETag changes even where a build fixes the date", async () => {
  const root = folderWith();
  const build = (content) => {
    rmSync(join(root, "a.txt"), { force: true });
    writeFileSync(join(root, "a.txt"), content);
    utimesSync(join(root, "a.txt"), 1e9, 1e9);
  };
  const { get } = await site(directory(root));
  build("one");
  const { etag, "last-modified": date } = (await get("/a.txt")).headers;
  expect(date).toBe("Sun, 09 Sep 2001 01:46:40 GMT");
  expect((await get("/a.txt", { "if-modified-since": date })).status).toBe(304);
  expect((await get("/a.txt", { "if-range": date, range: "bytes=1-" })).text).toBe("ne");
  build("two");
  expect((await get("/a.txt", { "if-none-match": etag })).text).toBe("two");
});

test.skipIf(!existsSync("/proc/self/fd"))(
  "no descriptor outlives an abort, a HEAD or a file that shrinks",
  async () => {
    const root = folderWith({ "large.bin": "" });
    truncateSync(join(root, "large.bin"), 2 ** 28);
    const descriptors = () =>
      readdirSync("/proc/self/fd").filter((fd) => {
        try {
          return readlinkSync(`/proc/self/fd/${fd}`).startsWith(root);
        } catch {
          return false;
        }
      });
    const { url, get, errors } = await site(directory(root));
    const downloads = await Promise.all([1, 2, 3].map(() => fetch(`${url}/large.bin`)));
    expect(descriptors()).toHaveLength(3);
    for (const { body } of downloads) await body.cancel();
    const { etag } = (await get("/large.bin", {}, "HEAD")).headers;
    await get("/large.bin", { "if-none-match": etag });
    await get("/large.bin", { range: "bytes=5-9" });
    await eventually(() => expect(descriptors()).toEqual([]));
    expect(errors).toEqual([]);

    const shrinking = await fetch(`${url}/large.bin`);
    truncateSync(join(root, "large.bin"), 1);
    await expect(shrinking.arrayBuffer()).rejects.toThrow();
    expect(String(errors)).toContain("changed while it was being sent");
    expect(descriptors()).toEqual([]);
  },
);

test("the fallback is for navigations only, and operations keep their answers", async () => {
  const options = { fallback: "index.html", exclude: ["/api"], cacheControl: "max-age=60" };
  const { api, get } = await site(memoryFiles(FILES), options);
  api.mount("/billing", testApi().api);
  for (const path of ["/settings/profile", "/users/jane.doe", "/apiary", "/bare/"]) {
    expect(await get(path, HTML)).toMatchObject({
      text: "home",
      headers: { vary: "Accept", "cache-control": "no-cache" },
    });
  }
  for (const path of ["/missing.js", "/api", "/api/missing", "/billing/missing", "/.env"]) {
    expect((await get(path, HTML)).status, path).toBe(404);
  }
  for (const accept of ["*/*", "application/json", "text/html;q=0"]) {
    expect((await get("/settings", { accept })).status).toBe(404);
  }
  expect((await get("/api/ping")).text).toBe('"pong"');
  expect((await get("/missing", HTML, "POST")).status).toBe(404);
  expect(await get("/api/orders", HTML)).toMatchObject({ status: 405, headers: { allow: "POST, OPTIONS" } });
  expect(Object.keys(api.openapi().document.paths)).toEqual(["/api/orders", "/api/ping"]);
});

test("a group's security covers its files, which shared caches must not keep", async () => {
  const verify = (token) => token === "good" && { id: 1 };
  const { api, send } = testApi({ auth: { schemes: { bearer: bearerAuth({ verify }) } } });
  serveFiles(api, "/", memoryFiles({ "index.html": "public" }));
  serveFiles(api.group("/private", { security: true }), "/", memoryFiles(FILES), { cacheControl: "max-age=60" });
  for (const path of ["/private", "/private/", "/private/digits.txt", "/private/missing"]) {
    expect((await send(path)).status).toBe(401);
  }
  const response = await send("/private/digits.txt", { headers: { authorization: "Bearer good" } });
  expect(response.headers.get("cache-control")).toBe("private, max-age=60");
  expect(await (await send("/")).text()).toBe("public");
});

test("sendFile makes a download, whose statuses are in the document", async () => {
  const { api, send } = testApi();
  const files = memoryFiles(FILES);
  api.get("/report", { ...sendsFile("text/plain") }, (_, ctx) =>
    sendFile(ctx, files, "digits.txt", { download: "résumé.txt" }),
  );
  const response = await send("/report", { headers: { range: "bytes=-1" } });
  expect([response.status, await response.text()]).toEqual([206, "9"]);
  expect(response.headers.get("content-disposition")).toContain("filename*=UTF-8''r%C3%A9sum%C3%A9.txt");

  const { document } = api.openapi();
  const { responses, parameters } = document.paths["/report"].get;
  expect(Object.keys(responses)).toEqual(["200", "206", "304", "404", "412", "416", "500"]);
  expect(responses[416].content).toHaveProperty(["application/problem+json"]);
  expect(parameters.map(({ name }) => name)).toEqual(expect.arrayContaining(["Range", "If-Range", "If-None-Match"]));
  await expectValidDocument(document);
});

test.each([
  [() => directory(join(folderWith(), "missing")), "There is no folder at"],
  [() => directory(""), "needs the path of a folder"],
  [() => memoryFiles({ ".env": "" }), '".env" would never be served'],
  [() => memoryFiles({ a: 1 }), "must be a string or a Uint8Array"],
  [() => serveFiles(testApi().api, "/", "./public"), "Files come from directory("],
  [() => serveFiles(testApi().api, "/", memoryFiles({}), { security: true }), 'no option "security"'],
  [() => serveFile(testApi().api, "/a", memoryFiles({}), "../a"), '"../a" would never be served'],
])("a mistake is refused with $1", (declare, message) => expect(declare).toThrow(message));

describe.each(["", "/app"])('mounted at "%s"', (prefix) => {
  const hosts = {
    hono(api) {
      const app = new Hono().post("/host", (c) => c.text("host"));
      mountHono(app, api, { prefix });
      return createAdaptorServer({ fetch: app.fetch, overrideGlobalObjects: false });
    },
    express(api) {
      const app = express().post("/host", (_, res) => res.send("host"));
      mountExpress(app, api, { prefix });
      return app;
    },
    async fastify(api) {
      const app = Fastify().post("/host", async () => "host");
      mountFastify(app, api, { prefix });
      return (await app.ready()).server;
    },
  };

  test.each(Object.keys(hosts))("in %s", async (host) => {
    const { api } = testApi();
    serveFiles(api, "/", directory(folderWith(FILES)), { fallback: "index.html" });
    serveFiles(api, "/more", memoryFiles({ "index.html": "more" }));
    const server = (await hosts[host](api)).listen(0, "127.0.0.1");
    onTestFinished(() => void server.close());
    await once(server, "listening");
    const url = `http://127.0.0.1:${server.address().port}`;
    const get = (path, headers = {}, method = "GET") => ask(url, prefix + path, { headers, method });

    const pages = await Promise.all(["/", "/guide/", "/more/", "/a/b"].map((path) => get(path, HTML)));
    expect(pages.map(({ text }) => text)).toEqual(["home", "guide", "more", "home"]);
    expect((await get("/caf%C3%A9%20100%25.css")).text).toBe("odd");
    expect((await get("/more")).headers.location).toBe("./more/");
    if (prefix) expect((await get("")).headers.location).toBe("./app/");
    expect(await get("/digits.txt", { range: "bytes=2-3" })).toMatchObject({ status: 206, text: "23" });
    expect(await get("/digits.txt", {}, "HEAD")).toMatchObject({ headers: { "content-length": "10" }, text: "" });
    expect((await get("/missing", {}, "POST")).status).toBe(404);
    expect((await ask(url, "/host", { method: "POST" })).text).toBe("host");
  });
});
