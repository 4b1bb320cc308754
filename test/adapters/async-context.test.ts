import { AsyncLocalStorage } from "node:async_hooks";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { Server } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { ndjson, Reply } from "zornica";
import { compression, serve } from "zornica/node";
import { listen, testApi } from "../support/server.js";
import { ask, eventually, openSocket } from "../support/sockets.js";
import { HTTP1_HOSTS, HTTP2_HOSTS, nodeOf, overHttp2, running } from "./hosts.js";

const store = new AsyncLocalStorage();
const enter = (ctx, next) => store.run(ctx.path, next);
const get = (path) => `GET ${path} HTTP/1.1\r\nhost: a\r\n\r\n`;

const HOSTS = {
  ...HTTP1_HOSTS,
  ...Object.fromEntries(Object.entries(HTTP2_HOSTS).map(([name, host]) => [`${name} on HTTP/2`, overHttp2(host)])),
  "api.fetch": (api) => ({ url: "http://localhost", fetch: api.fetch, close() {} }),
};

describe.for(Object.entries(HOSTS))("%s keeps the store that middleware has set", ([, host]) => {
  async function clientOf(api) {
    const { url, fetch: send = fetch, close } = await host(api);
    onTestFinished(close);
    return (path, init?) => send(new Request(url + path, init));
  }

  test("in a generator, its onFinish and its onError", async () => {
    const seen = {};
    const { api } = testApi({ use: [enter], onError: (_, ctx) => seen[ctx.path].push(store.getStore()) });
    api.get("/{name}", { output: ndjson(z.int()) }, async function* (_, ctx) {
      seen[ctx.path] = [];
      ctx.onFinish(() => seen[ctx.path].push(store.getStore()));
      for (let item = 0; item < 3; item++) {
        yield item;
        seen[ctx.path].push(store.getStore());
        await sleep(5);
      }
      throw new Error("The end.");
    });
    const send = await clientOf(api);
    await Promise.allSettled(["/a", "/b"].map(async (path) => (await send(path)).text()));
    await eventually(() => expect(seen).toEqual({ "/a": Array(5).fill("/a"), "/b": Array(5).fill("/b") }));
  });

  test("in the onFinish of a whole reply", async () => {
    const seen = [];
    const { api } = testApi({ use: [enter] });
    api.get("/a", {}, async (_, ctx) => ctx.onFinish(() => seen.push(store.getStore())));
    await (await clientOf(api))("/a");
    expect(seen).toEqual(["/a"]);
  });

  test("in the abort listener and the finally of a stream that the client leaves", async () => {
    const seen = [];
    const { api } = testApi({ use: [enter] });
    api.get("/a", { output: ndjson(z.int()) }, async function* (_, { signal }) {
      signal.addEventListener("abort", () => seen.push(store.getStore()));
      try {
        for (; ; await sleep(5)) yield 1;
      } finally {
        seen.push(store.getStore());
      }
    });
    const client = new AbortController();
    const reader = (await (await clientOf(api))("/a", { signal: client.signal })).body.getReader();
    await reader.read();
    client.abort();
    await eventually(() => expect(seen).toEqual(["/a", "/a"]));
  });

  test("in a generator that inner middleware answers with", async () => {
    async function* body() {
      for (let item = 0; item < 3; item++, await sleep(1)) yield store.getStore();
    }
    const { api } = testApi({ use: [compression(), enter] });
    api.get("/a", { use: [() => new Reply(200, body(), { "content-type": "text/plain" })] }, () => {});
    const send = await clientOf(api);
    expect(await (await send("/a", { headers: { "accept-encoding": "identity" } })).text()).toBe("/a/a/a");
  });
});

describe.for(Object.keys(HTTP1_HOSTS))("%s", (name) => {
  test("runs each listener in the context that added it, and lets it be removed", async () => {
    const seen = [];
    const note = (label) => () => seen.push(`${label} ${store.getStore()}`);
    const outer = async (ctx, next) => {
      ctx.signal.addEventListener("abort", note("outer abort"));
      const reply = await next();
      nodeOf(ctx).res.on("close", note("outer close"));
      return reply;
    };
    const { api } = testApi({ use: [outer, enter] });
    api.get("/a", {}, (_, ctx) => {
      const removed = note("removed");
      nodeOf(ctx).res.once("close", note("close")).on("finish", removed).once("close", removed);
      nodeOf(ctx).res.off("finish", removed).removeListener("close", removed);
      ctx.signal.addEventListener("abort", { handleEvent: note("abort") });
      ctx.signal.addEventListener("abort", removed);
      ctx.signal.removeEventListener("abort", removed);
      ctx.abort();
    });
    await ask(await running(HTTP1_HOSTS[name](api)), "/a");
    await eventually(() =>
      expect(seen).toEqual(["outer abort undefined", "abort /a", "close /a", "outer close undefined"]),
    );
  });

  test("runs the listeners that a handler puts on the response in its own request's context", async () => {
    const seen = [];
    const { api } = testApi({ use: [enter] });
    api.get("/{n}", {}, (_, ctx) => {
      for (const event of ["finish", "close"]) nodeOf(ctx).res.on(event, () => seen.push([ctx.path, store.getStore()]));
    });
    const { url, close } = await HTTP1_HOSTS[name](api);
    onTestFinished(close);
    (await openSocket(url)).socket.write(["/1", "/2", "/3"].map(get).join(""));
    await Promise.all(["/4", "/5", "/6"].map((path) => ask(url, path)));
    await eventually(() => expect(seen).toHaveLength(12));
    expect(seen.map(([, stored]) => stored)).toEqual(seen.map(([path]) => path));
  });
});

describe("instrumentation around the server's request event", () => {
  /** As APM agents do. `seen` gets the request's path and the store at its write and at its finish. */
  function instrument(seen = []) {
    const { emit } = Server.prototype;
    Server.prototype.emit = function (event, req, res) {
      if (event !== "request") return emit.call(this, event, req, res);
      const { end } = res;
      res.end = (...args) => seen.push([req.url, store.getStore()]) && end.apply(res, args);
      res.on("finish", () => seen.push([req.url, store.getStore()]));
      return store.run(req.url, () => emit.call(this, event, req, res));
    };
    onTestFinished(() => void delete Server.prototype.emit);
    return seen;
  }
  function storeApi() {
    const { api } = testApi();
    api.get("/{n}", { output: z.string() }, () => store.getStore());
    api.post("/{n}", { input: { body: z.int() }, output: z.string() }, () => store.getStore());
    return api;
  }

  test("sees each reply of a turn written in its own context", async () => {
    const seen = instrument();
    const url = await listen(storeApi());
    (await openSocket(url)).socket.write(["/1", "/2", "/3"].map(get).join(""));
    await Promise.all(["/4", "/5", "/6"].map((path) => ask(url, path)));
    await eventually(() => expect(seen).toHaveLength(12));
    expect(seen.map(([, stored]) => stored)).toEqual(seen.map(([path]) => path));
  });

  test("sees a request with Expect: 100-continue", async () => {
    instrument();
    const peer = await openSocket(await listen(storeApi()));
    const head = "host: a\r\nexpect: 100-continue\r\ncontent-type: application/json\r\ncontent-length: 1";
    peer.socket.write(`POST /a HTTP/1.1\r\n${head}\r\n\r\n`);
    await eventually(() => expect(peer.received).toBe("HTTP/1.1 100 Continue\r\n\r\n"));
    peer.socket.write("1");
    await eventually(() => expect(peer.received).toMatch(/"\/a"$/));
  });

  test("sees a request that arrives while the server closes", async () => {
    instrument();
    const server = await serve(storeApi(), { port: 0, hostname: "127.0.0.1" });
    const peer = await openSocket(server.url);
    await ask(server.url, "/first");
    const arrivals = [];
    const note = ({ request }) => arrivals.push(request.url);
    subscribe("http.server.request.start", note);
    onTestFinished(() => void unsubscribe("http.server.request.start", note));
    peer.socket.write(get("/late"));
    await server.close();
    await peer.closed;
    expect([arrivals, peer.received]).toEqual([["/late"], expect.stringMatching(/"\/late"$/)]);
  });
});
