import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { binary, ndjson, sse } from "zornica";
import { accessLog } from "zornica/middleware";
import { compression, serve } from "zornica/node";
import { gate } from "../../support/async.js";
import { testApi } from "../../support/server.js";
import { ask, eventually, openSocket } from "../../support/sockets.js";

async function start(api, options = {}) {
  const server = await serve(api, { port: 0, hostname: "127.0.0.1", deadline: Infinity, ...options });
  onTestFinished(() => server.close({ deadline: 0 }).catch(() => {}));
  return server;
}

/** An API whose `/slow` answers when the test lets it. */
function slowApi() {
  const { api } = testApi();
  const release = gate();
  const contexts = [];
  api.get("/fast", { output: z.string() }, () => "fast");
  api.get("/slow", { output: z.string() }, async (_, ctx) => {
    contexts.push(ctx);
    await release.opened;
    return "slow";
  });
  const entered = (count = 1) => eventually(() => expect(contexts).toHaveLength(count));
  return { api, release: release.open, contexts, entered };
}

const get = (path) => `GET ${path} HTTP/1.1\r\nHost: a\r\n\r\n`;
const refusing = (url) => eventually(() => expect(openSocket(url)).rejects.toMatchObject({ code: "ECONNREFUSED" }));

describe("close", () => {
  test("stops accepting, and lets a request finish with Connection: close", async () => {
    const { api, release, entered } = slowApi();
    const server = await start(api);
    const peer = await openSocket(server.url);
    peer.socket.write(get("/slow"));
    await entered();
    const closed = server.close();
    await refusing(server.url);
    release();
    await Promise.all([closed, peer.closed]);
    expect(peer.received).toMatch(/^HTTP\/1.1 200.*connection: close.*"slow"$/is);
  });

  test("closes idle, never-used and stalled connections", async () => {
    const server = await start(slowApi().api);
    const [used, unused, stalled] = await Promise.all([1, 2, 3].map(() => openSocket(server.url)));
    stalled.socket.write("GET /fast HT");
    used.socket.write(get("/fast"));
    await eventually(() => expect(used.received).toContain("keep-alive"));
    await Promise.all([server.close(), used.closed, unused.closed, stalled.closed]);
    expect(unused.received).toBe("");
  });

  test("answers a request that crosses it on an idle connection", async () => {
    const server = await start(slowApi().api);
    const peer = await openSocket(server.url);
    const closed = server.close();
    peer.socket.write(get("/fast"));
    await Promise.all([closed, peer.closed]);
    expect(peer.received).toMatch(/connection: close.*"fast"$/is);
  });

  test("answers every pipelined request that has begun", async () => {
    const { api, release, entered } = slowApi();
    const server = await start(api);
    const peer = await openSocket(server.url);
    peer.socket.write(get("/slow") + get("/slow"));
    await entered(2);
    const closed = server.close();
    await refusing(server.url);
    release();
    await Promise.all([closed, peer.closed]);
    expect(peer.received.match(/"slow"/g)).toHaveLength(2);
  });

  test("waits for a slow reader of a large reply that is already written", async () => {
    const { api } = testApi();
    const size = 32 * 2 ** 20;
    api.get("/large", { output: binary() }, () => new Uint8Array(size));
    const server = await start(api);
    const response = await fetch(`${server.url}/large`);
    const idle = await openSocket(server.url);
    const closed = server.close();
    await idle.closed;
    expect((await response.arrayBuffer()).byteLength).toBe(size);
    await closed;
  });

  const silent = { info() {}, warn() {}, error() {} };
  test.each([
    ["no middleware", []],
    ["middleware", [accessLog({ logger: silent }), compression()]],
  ])("ends an event stream cleanly, under %s", async (_, use) => {
    const { api, errors } = testApi({ use });
    const stopped = gate();
    api.get("/events", { output: sse({ tick: z.int() }) }, async function* (_, ctx) {
      try {
        yield { event: "tick", data: 1 };
        await once(ctx.signal, "abort");
      } finally {
        stopped.open();
      }
    });
    const server = await start(api);
    const reader = (await fetch(`${server.url}/events`)).body.getReader();
    expect(Buffer.from((await reader.read()).value).toString()).toContain("data: 1");
    await server.close();
    expect((await reader.read()).done).toBe(true);
    await stopped.opened;
    expect(errors).toEqual([]);
  });

  test("ends an event stream that begins meanwhile, and lets any other stream run to its end", async () => {
    const { api } = testApi();
    const [entered, release] = [gate(), gate()];
    api.get("/events", { output: sse({ tick: z.int() }) }, async () => {
      entered.open();
      await release.opened;
      return new ReadableStream();
    });
    api.get("/rows", { output: ndjson(z.int()) }, async function* () {
      yield 1;
      await release.opened;
      yield 2;
    });
    const server = await start(api);
    const events = ask(server.url, "/events");
    const rows = await fetch(`${server.url}/rows`);
    await entered.opened;
    const idle = await openSocket(server.url);
    const closed = server.close();
    await idle.closed;
    release.open();
    expect(await rows.text()).toBe("1\n2\n");
    expect(await events).toMatchObject({ status: 200, headers: { connection: "close" } });
    await closed;
  });

  test("cuts what outlasts the deadline, which a second call can bring forward", async () => {
    const { api, contexts, entered } = slowApi();
    const outcomes = [];
    const server = await start(api, { afterClose: (outcome) => outcomes.push(outcome) });
    const cut = ask(server.url, "/slow").catch((error) => error.code);
    await entered();
    const { signal } = contexts[0];
    const first = server.close();
    await refusing(server.url);
    await Promise.all([first, server.close({ deadline: 20 })]);
    expect(await cut).toBe("ECONNRESET");
    expect(signal.aborted).toBe(true);
    expect(outcomes).toEqual([{ unfinished: 1 }]);
  });

  test("serves during beforeClose, and runs afterClose only when a handler whose client left is done", async () => {
    const { api, release, entered } = slowApi();
    const order = [];
    const server = await start(api, {
      beforeClose: async () => order.push((await ask(server.url, "/fast")).text),
      afterClose: () => order.push("after"),
    });
    const [leaver, idle] = [await openSocket(server.url), await openSocket(server.url)];
    leaver.socket.write(get("/slow"));
    await entered();
    leaver.socket.destroy();
    const closed = server.close();
    await idle.closed;
    await sleep(50);
    order.push("released");
    release();
    await closed;
    expect(order).toEqual(['"fast"', "released", "after"]);
  });

  test("closes the server even if a hook fails, and takes its signal listeners off", async () => {
    const before = process.listenerCount("SIGUSR2");
    const server = await start(slowApi().api, {
      signals: ["SIGUSR2"],
      beforeClose: () => Promise.reject(new Error("hook")),
    });
    expect(process.listenerCount("SIGUSR2")).toBe(before + 1);
    await expect(server.close()).rejects.toThrow("hook");
    await refusing(server.url);
    expect(process.listenerCount("SIGUSR2")).toBe(before);
  });
});

describe("timeouts", () => {
  test("headers that never end get 408", async () => {
    const peer = await openSocket((await start(slowApi().api, { headersTimeoutMs: 100 })).url);
    peer.socket.write("GET /fast HTTP/1.1\r\n");
    await peer.closed;
    expect(peer.received).toMatch(/^HTTP\/1.1 408/);
  });

  test("an idle connection outlasts a load balancer's 60 s by default, and closes when its time is up", async () => {
    const usual = await start(slowApi().api);
    expect((await fetch(`${usual.url}/fast`)).headers.get("keep-alive")).toBe("timeout=72");
    const peer = await openSocket((await start(slowApi().api, { keepAliveTimeoutMs: 50 })).url);
    peer.socket.write(get("/fast"));
    await peer.closed;
    expect(peer.received).toContain('"fast"');
  });

  test("only the operation's limits time an upload", async () => {
    const { api } = testApi();
    const spec = { input: { body: binary("text/plain", { stream: true }) }, output: z.array(z.int()) };
    api.post("/upload", spec, async ({ body }, ctx) => {
      let size = 0;
      for await (const chunk of body) size += chunk.length;
      return [size, ctx.raw.node.req.socket.server.requestTimeout];
    });
    const peer = await openSocket((await start(api, { headersTimeoutMs: 500 })).url);
    peer.socket.write("POST /upload HTTP/1.1\r\nHost: a\r\nContent-Type: text/plain\r\nContent-Length: 10\r\n\r\n");
    for (let sent = 0; sent < 10; sent++) peer.socket.write(await sleep(100, "x"));
    await eventually(() => expect(peer.received).toMatch(/\[10,0\]$/));
  });

  test("a trickle of a body that nobody reads cannot hold the connection", async () => {
    const peer = await openSocket((await start(slowApi().api, { headersTimeoutMs: 500 })).url);
    peer.socket.write("POST /nothing HTTP/1.1\r\nHost: a\r\nContent-Length: 60000\r\n\r\n");
    const trickle = setInterval(() => peer.socket.write("x"), 20);
    await peer.closed.finally(() => clearInterval(trickle));
    expect(peer.received).toMatch(/^HTTP\/1.1 404/);
  });
});

describe("mistakes", () => {
  test("a port in use", async () => {
    const port = Number(new URL((await start(slowApi().api)).url).port);
    await expect(start(slowApi().api, { port })).rejects.toMatchObject({
      code: "EADDRINUSE",
      message: expect.stringContaining(`Port ${port} is already in use`),
    });
  });

  test.each([
    [{ port: Number.NaN }, "port must be a whole number from 0 to 65535; it is NaN"],
    [{ port: 70_000 }, "it is 70000"],
    [{ port: "http" }, "it is 'http'. Convert text with Number()"],
    [{ host: "localhost" }, 'no option "host"'],
    [{ deadline: -1 }, "deadline must be"],
    [{ keepAliveTimeoutMs: Infinity }, "keepAliveTimeoutMs must be"],
    [{ signals: ["SIGKILL"] }, "'SIGKILL' is not a signal"],
    [{ signals: ["TERM"] }, "'TERM' is not a signal"],
  ])("%o", (options, message) => expect(start(slowApi().api, options)).rejects.toThrow(message));
});
