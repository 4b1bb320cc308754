import { once } from "node:events";
import { createReadStream, existsSync, readdirSync, readlinkSync } from "node:fs";
import { createServer } from "node:http";
import http2 from "node:http2";
import { join } from "node:path";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { createGzip } from "node:zlib";
import compression from "compression";
import express5 from "express";
import session from "express-session";
import express4 from "express4";
import fastify from "fastify";
import { Hono } from "hono";
import { stream as streamInHono } from "hono/streaming";
import morgan from "morgan";
import { describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { binary, ndjson, problem, Reply, sse } from "zornica";
import { mount } from "zornica/express";
import { mount as mountInFastify } from "zornica/fastify";
import { mount as mountInHono } from "zornica/hono";
import { serveFiles } from "zornica/middleware";
import { directory } from "zornica/node";
import { gate } from "../support/async.js";
import { testApi } from "../support/server.js";
import { ask, eventually, folderWith, openSocket } from "../support/sockets.js";
import { HTTP1_HOSTS, HTTP2_HOSTS, nodeOf, running, started, startFastify, startHono } from "./hosts.js";

const get = (path) => `GET ${path} HTTP/1.1\r\nhost: a\r\n\r\n`;
const messages = (errors) => errors.map(({ message }) => message);
const LARGE = 32 * 2 ** 20;

function openFilesIn(folder) {
  return readdirSync("/proc/self/fd").filter((descriptor) => {
    try {
      return readlinkSync(`/proc/self/fd/${descriptor}`).startsWith(folder);
    } catch {
      return false; // It was closed after the listing.
    }
  });
}

/** An endless event stream at /events, and how many of them have started and ended. */
function endlessApi(options?) {
  const { api, errors } = testApi(options);
  const count = { started: 0, ended: 0 };
  api.get("/events", { output: sse({ tick: z.int() }) }, async function* () {
    count.started++;
    try {
      for (; ; await sleep(10)) yield { event: "tick", data: 1 };
    } finally {
      count.ended++;
    }
  });
  return { api, errors, count };
}

describe.for(Object.entries(HTTP1_HOSTS))("%s", ([name, host]) => {
  test("a hook on writeHead that throws costs only its own request", async () => {
    const { api, errors } = testApi();
    api.get("/{n}", { output: z.string() }, ({ path }, ctx) => {
      if (path.n === "7") nodeOf(ctx).res.writeHead = () => expect.unreachable("The hook fails.");
      return path.n;
    });
    const url = await running(host(api));
    const answers = await Promise.allSettled(Array.from({ length: 40 }, (_, n) => ask(url, `/${n}`)));
    expect(answers.filter(({ value }) => value?.status === 200)).toHaveLength(39);
    expect(messages(errors)).toEqual([expect.stringContaining("The hook fails.")]);
    expect((await ask(url, "/later")).status).toBe(200);
  });

  test("a response that the handler has sent itself stands", async () => {
    const { api, errors } = testApi();
    api.get("/{how}", {}, async ({ path }, ctx) => {
      await sleep(1);
      nodeOf(ctx).res.writeHead(302, { location: "/login" }).end();
      if (path.how === "throws") throw problem(401);
    });
    const url = await running(host(api));
    expect(await ask(url, "/returns")).toMatchObject({ status: 302, text: "" });
    expect(errors).toEqual([]);
    expect(await ask(url, "/throws")).toMatchObject({ status: 302, text: "" });
    await eventually(() => expect(messages(errors)).toEqual([expect.stringContaining("401 reply was dropped")]));
  });

  test.for([false, true])("a stream that the handler pipes into the response stands (head sent: %s)", async (sent) => {
    const { api, errors } = testApi();
    api.get("/", {}, async (_, ctx) => {
      await sleep(1);
      const { res } = nodeOf(ctx);
      Readable.from(["a", "b"]).pipe(sent ? res.writeHead(200) : res);
    });
    expect(await ask(await running(host(api)), "/")).toMatchObject({ status: 200, text: "ab" });
    expect(errors).toEqual([]);
  });

  test("a write after the end is reported", async () => {
    const { api, errors } = testApi();
    api.get("/", {}, async (_, ctx) => {
      nodeOf(ctx).res.end("done").write("more");
      await sleep(10);
    });
    expect((await ask(await running(host(api)), "/")).text).toBe("done");
    await eventually(() => expect(errors).toMatchObject([{ code: "ERR_STREAM_WRITE_AFTER_END" }]));
  });

  test("a Node stream from middleware that fails before it is read costs one request", async () => {
    const { api, errors } = testApi();
    const missing = join(folderWith(), "missing");
    const use = [
      (_, next) => Promise.resolve(next()).then((reply) => sleep(30, reply)),
      () => new Reply(200, createReadStream(missing)),
    ];
    api.get("/", { use }, () => {});
    await expect(ask(await running(host(api)), "/")).rejects.toThrow();
    await eventually(() => expect(errors).toMatchObject([{ code: "ENOENT" }]));
  });

  test("a listener on the signal that throws is reported", async () => {
    const { api, errors } = testApi();
    const listening = gate();
    api.get("/", {}, async (_, { signal }) => {
      signal.addEventListener("abort", () => expect.unreachable("The listener fails."));
      listening.open();
      await once(signal, "abort");
    });
    const { socket } = await openSocket(await running(host(api)));
    socket.write(get("/"));
    await listening.opened;
    socket.destroy();
    await eventually(() => expect(messages(errors)).toEqual([expect.stringContaining("The listener fails.")]));
  });

  test("a head that the handler has flushed is ended for it", async () => {
    const { api, errors } = testApi();
    api.get("/", {}, (_, ctx) => nodeOf(ctx).res.writeHead(202).flushHeaders());
    expect(await ask(await running(host(api)), "/")).toMatchObject({ status: 202, text: "" });
    expect(errors).toEqual([]);
  });

  test("a hook on write that throws cuts its stream, and ends the generator", async () => {
    const use = [
      (ctx, next) => {
        nodeOf(ctx).res.write = () => expect.unreachable("The hook fails.");
        return next();
      },
    ];
    const { api, errors, count } = endlessApi({ use });
    await expect(ask(await running(host(api)), "/events")).rejects.toThrow();
    await eventually(() => expect(count).toEqual({ started: 1, ended: 1 }));
    expect(messages(errors)).toEqual([expect.stringContaining("The hook fails.")]);
  });

  test("a hook on end that throws costs only its own request", async () => {
    const { api, errors } = testApi();
    api.get("/{n}", { output: z.string() }, ({ path }, ctx) => {
      if (path.n === "1") nodeOf(ctx).res.end = () => expect.unreachable("The hook fails.");
      return path.n;
    });
    const url = await running(host(api));
    for (const method of ["GET", "HEAD"]) {
      expect(
        await ask(url, "/1", { method }).then(
          ({ status }) => status,
          () => "cut",
        ),
      ).toBeOneOf([500, "cut"]);
    }
    expect(messages(errors)).toEqual(Array(2).fill(expect.stringContaining("The hook fails.")));
    expect((await ask(url, "/2")).status).toBe(200);
  });

  test("a response that the handler began before it failed does not look complete", async () => {
    const { api } = testApi();
    api.get("/", {}, async (_, ctx) => {
      nodeOf(ctx).res.write("half");
      await sleep(20);
      throw problem(500);
    });
    await expect(ask(await running(host(api)), "/")).rejects.toThrow("aborted");
  });

  test("a stream ends if something else ends the response under it", async () => {
    const { api, count } = endlessApi({
      use: [
        (ctx, next) => {
          setTimeout(() => nodeOf(ctx).res.end(), 50);
          return next();
        },
      ],
    });
    await ask(await running(host(api)), "/events").catch(() => {});
    await eventually(() => expect(count.ended).toBe(1));
  });

  test("pipelined streams all end when the connection closes", async () => {
    const { api, count, errors } = endlessApi();
    const peer = await openSocket(await running(host(api)));
    peer.socket.write(get("/events").repeat(15));
    await eventually(() => expect([count.started, peer.received]).toEqual([15, expect.stringContaining("data: 1")]));
    peer.socket.destroy();
    await eventually(() => expect(count.ended).toBe(15));
    expect(errors).toEqual([]);
  });

  test.skipIf(!existsSync("/proc/self/fd"))("pipelined files are all closed when the connection closes", async () => {
    const { api, errors } = testApi();
    const folder = folderWith({ "large.bin": new Uint8Array(LARGE) });
    serveFiles(api, "/", directory(folder));
    const peer = await openSocket(await running(host(api)));
    peer.socket.pause().write(get("/large.bin").repeat(5));
    await eventually(() => expect(openFilesIn(folder)).not.toEqual([]));
    await sleep(100);
    peer.socket.destroy();
    await eventually(() => expect(openFilesIn(folder)).toEqual([]));
    expect(errors).toEqual([]);
  });

  test("pipelined handlers hear that the client has left, and their late streams end", async () => {
    const { api } = testApi();
    const seen = { waiting: 0, cancelled: 0, addresses: [] };
    api.get("/", { output: binary() }, async (_, ctx) => {
      seen.waiting++;
      await once(ctx.signal, "abort");
      seen.addresses.push(ctx.clientIp);
      return new ReadableStream({ cancel: () => void seen.cancelled++ });
    });
    const peer = await openSocket(await running(host(api)));
    peer.socket.write(get("/").repeat(3));
    await eventually(() => expect(seen.waiting).toBe(3));
    peer.socket.resetAndDestroy();
    await eventually(() => expect(seen).toMatchObject({ cancelled: 3, addresses: Array(3).fill("127.0.0.1") }));
  });

  test("a client that stops reading a whole body is dropped", async () => {
    const { api, errors } = testApi({ limits: { sendTimeoutMs: 100 } });
    api.get("/", { output: binary() }, () => new Uint8Array(LARGE));
    const peer = await openSocket(await running(host(api)));
    peer.socket.pause().write(get("/"));
    await eventually(() =>
      expect(messages(errors)).toEqual([expect.stringContaining("100 ms (limits.sendTimeoutMs)")]),
    );
    peer.socket.resume();
    await peer.closed;
    expect(peer.received.length).toBeLessThan(LARGE);
  });

  test.runIf(name === "serve")("a slow reader is not dropped, nor is the reply that waits behind it", async () => {
    const { api, errors } = testApi({ limits: { sendTimeoutMs: 1000 } });
    api.get("/", { output: binary() }, () => new Uint8Array(LARGE));
    api.get("/next", { output: z.string() }, () => "next");
    const peer = await openSocket(await running(host(api)));
    let tail = "";
    peer.socket.removeAllListeners("data").on("data", (chunk) => {
      tail = tail.slice(-10) + chunk.subarray(-10);
      peer.socket.pause();
      setTimeout(() => peer.socket.resume(), 4);
    });
    peer.socket.write(get("/") + get("/next"));
    await eventually(() => expect(tail).toMatch(/"next"$/));
    expect(errors).toEqual([]);
  });
});

test("serve answers the rest of a pipeline after a hook has thrown", async () => {
  const { api, errors } = testApi();
  api.get("/{n}", { output: z.string() }, ({ path }, ctx) => {
    if (path.n === "7") ctx.raw.node.res.writeHead = () => expect.unreachable();
    return path.n;
  });
  const peer = await openSocket(await running(HTTP1_HOSTS.serve(api)));
  peer.socket.write(Array.from({ length: 40 }, (_, n) => get(`/${n}`)).join(""));
  const statuses = Array.from({ length: 40 }, (_, n) => (n === 7 ? "500" : "200"));
  await eventually(() => expect(peer.received.match(/(?<=HTTP\/1.1 )\d+/g)).toEqual(statuses));
  expect(errors).toHaveLength(1);
});

describe.for(Object.entries(HTTP2_HOSTS))("%s on HTTP/2", ([, host]) => {
  async function connect(api) {
    const client = http2.connect(await running(host(api))).on("error", () => {});
    onTestFinished(() => client.destroy());
    return (headers, options?) => client.request(headers, options).on("error", () => {});
  }
  const POST = { ":method": "POST", ":path": "/", "content-type": "application/octet-stream" };

  test.for([
    ["destroyed", (stream) => stream.destroy()],
    ["cancelled", (stream) => stream.close(http2.constants.NGHTTP2_CANCEL)],
    ["ended", (stream) => stream.end()],
  ])("a stream that is %s after 3 of its 100 bytes does not run the handler", async ([, leave]) => {
    const [arrived, finished] = [gate(), gate()];
    const bodies = [];
    const { api } = testApi();
    const watch = (ctx, next) => {
      ctx.onFinish(finished.open);
      arrived.open();
      return next();
    };
    api.post("/", { use: [watch], input: { body: binary() } }, ({ body }) => void bodies.push(body));
    const stream = (await connect(api))({ ...POST, "content-length": 100 });
    stream.write("abc");
    await arrived.opened;
    await sleep(30);
    leave(stream);
    await finished.opened;
    expect(bodies).toEqual([]);
  });

  test("the stream of an upload that is refused halfway closes", async () => {
    const { api } = testApi({ limits: { bodyBytes: 10 } });
    const closed = gate();
    const watch = (ctx, next) => {
      nodeOf(ctx).req.stream.once("close", closed.open);
      return next();
    };
    api.post("/", { use: [watch], input: { body: binary() } }, () => {});
    const stream = (await connect(api))(POST);
    stream.write(Buffer.alloc(300_000));
    const [headers] = await once(stream, "response");
    let body = "";
    stream.on("data", (chunk) => (body += chunk));
    await closed.opened;
    expect([headers[":status"], JSON.parse(body).status]).toEqual([413, 413]);
  });

  test.for([100, LARGE])("a client that takes nothing of a body of %i bytes is dropped", async (size) => {
    const { api, errors } = testApi({ limits: { sendTimeoutMs: 100 } });
    api.get("/", { output: binary() }, () => new Uint8Array(size));
    const client = http2.connect(await running(host(api)), { settings: { initialWindowSize: 0 } });
    onTestFinished(() => client.destroy());
    await once(client, "localSettings");
    const [error] = await once(client.request({ ":path": "/" }), "error");
    expect([error.code, messages(errors)]).toEqual([
      "ERR_HTTP2_STREAM_ERROR",
      [expect.stringContaining("sendTimeoutMs")],
    ]);
  });

  test("a stalled response is dropped while its connection carries others", async () => {
    const { api, errors } = testApi({ limits: { sendTimeoutMs: 400 } });
    api.get("/{size}", { output: binary() }, ({ path }) => new Uint8Array(Number(path.size)));
    const client = http2.connect(await running(host(api)));
    onTestFinished(() => client.destroy());
    await once(client, "connect");
    client.setLocalWindowSize(2 ** 24);
    client.request({ ":path": "/500000" }).on("error", () => {});
    while (errors.length === 0) await client.request({ ":path": "/2000" }).toArray();
    expect(messages(errors)).toEqual([expect.stringContaining("sendTimeoutMs")]);
  });

  test("large text arrives whole, though it is sent in pieces", async () => {
    const { api } = testApi();
    const words = "žluť 🙂".repeat(20_000);
    api.get("/", { output: z.string() }, () => words);
    const chunks = await (await connect(api))({ ":path": "/" }).toArray();
    expect(JSON.parse(Buffer.concat(chunks))).toBe(words);
  });

  test("a slow reader of a large body is not dropped", async () => {
    const { api, errors } = testApi({ limits: { sendTimeoutMs: 800 } });
    api.get("/", { output: binary() }, () => new Uint8Array(2 ** 21));
    let size = 0;
    for await (const chunk of (await connect(api))({ ":path": "/" })) {
      size += chunk.length;
      await sleep(chunk.length / 1500);
    }
    expect([size, errors]).toEqual([2 ** 21, []]);
  });

  test("a client that leaves a HEAD request aborts the signal", async () => {
    const [arrived, noticed] = [gate(), gate()];
    const { api } = testApi();
    api.get("/", {}, async (_, { signal }) => {
      arrived.open();
      await once(signal, "abort");
      noticed.open(signal.reason.name);
    });
    const stream = (await connect(api))({ ":method": "HEAD", ":path": "/" });
    await arrived.opened;
    stream.close(http2.constants.NGHTTP2_CANCEL);
    expect(await noticed.opened).toBe("AbortError");
  });
});

describe.for([
  ["Express 4", express4],
  ["Express 5", express5],
])("%s", ([, express]) => {
  function behind(api, ...middleware) {
    const app = express().disable("x-powered-by");
    mount(app.use(...middleware), api);
    return running(started(createServer(app)));
  }
  function cookieApi() {
    const { api } = testApi();
    const setCookies = (ctx) => ["a", "b"].map((name) => ctx.setCookie(name, "1")).length;
    api.get("/whole", { output: z.int() }, (_, ctx) => setCookies(ctx));
    api.get("/lines", { output: ndjson(z.int()) }, (_, ctx) => [setCookies(ctx)]);
    return api;
  }

  test.for(["/whole", "/lines"])("morgan 1.10.0 sees and keeps the headers of %s", async (path) => {
    const lines = [];
    const log = morgan(":status :res[content-type]", { stream: { write: (line) => lines.push(line) } });
    const { status, headers } = await ask(await behind(cookieApi(), log), path);
    expect([status, headers["set-cookie"].map((line) => line.split(";")[0])]).toEqual([200, ["a=1", "b=1"]]);
    await eventually(() => expect(lines).toEqual([`200 ${headers["content-type"]}\n`]));
  });

  test("middleware can read the headers afterwards, and add one when the response is ended", async () => {
    const logged = gate();
    const middleware = (_, res, next) => {
      const { end } = res;
      res.end = (...args) => end.apply(res.setHeader("x-type", res.getHeader("content-type")), args);
      res.on("finish", () => logged.open(res.getHeader("content-length")));
      next();
    };
    const { headers } = await ask(await behind(cookieApi(), middleware), "/whole");
    expect([headers["x-type"], await logged.opened]).toEqual(["application/json", "1"]);
  });

  test("middleware may have a helper named res.stream", async () => {
    const helper = (_, res, next) => {
      res.stream = (source) => source.pipe(res);
      next();
    };
    expect((await ask(await behind(cookieApi(), helper), "/lines")).text).toBe("2\n");
  });

  test.for([
    ["throws", () => Promise.reject(problem(401))],
    ["returns a stream", () => ["private row"]],
  ])("a redirect stands while express-session is still saving, and the handler $0", async ([, then]) => {
    const { api, errors } = testApi();
    api.get("/", { output: ndjson(z.string()) }, async (_, { raw }) => {
      raw.express.req.session.returnTo = "/";
      raw.express.res.redirect("/login");
      return then();
    });
    const store = new session.MemoryStore();
    store.set = (_id, _data, done) => setTimeout(done, 100);
    const sessions = session({ store, secret: "test", resave: false, saveUninitialized: false });
    const { status, headers, text } = await ask(await behind(api, compression(), sessions), "/");
    expect([status, text, headers["set-cookie"].length]).toEqual([302, "Found. Redirecting to /login", 1]);
    expect(messages(errors)).toEqual([expect.stringContaining("was dropped")]);
  });

  test("a Latin-1 file name is sent as it is", async () => {
    const { api } = testApi();
    api.get("/", { output: z.int() }, (_, ctx) => ctx.setHeader("content-disposition", 'inline; filename="é"') ?? 1);
    const { headers } = await ask(await behind(api, compression()), "/");
    expect(headers["content-disposition"]).toBe('inline; filename="é"');
  });
});

describe("Fastify's hooks", () => {
  function withOnSend(api, hook) {
    const app = fastify().addHook("onSend", hook);
    mountInFastify(app, api);
    return running(startFastify(app));
  }

  test("a redirect stands while an onSend hook is still running", async () => {
    const { api } = testApi();
    api.get("/", {}, (_, { raw }) => {
      raw.fastify.reply.redirect("/login");
      throw problem(401);
    });
    const url = await withOnSend(api, () => sleep(20));
    expect(await ask(url, "/")).toMatchObject({ status: 302, text: "" });
  });

  test("a generator that fails behind a hook's pipe cuts its response", async () => {
    const { api, errors } = testApi();
    api.get("/", { output: ndjson(z.int()) }, async function* () {
      yield 1;
      await sleep(20);
      throw new Error("The cursor broke.");
    });
    const url = await withOnSend(api, async (_request, _reply, payload) => payload.pipe(createGzip()));
    await expect(ask(url, "/")).rejects.toThrow();
    expect(messages(errors)).toEqual(["The cursor broke."]);
  });

  test("an onSend hook that throws is reported, and the stream ends", async () => {
    const { api, errors, count } = endlessApi();
    const url = await withOnSend(api, async (_, reply) => expect(reply.statusCode, "The hook fails.").toBe(500));
    expect((await ask(url, "/events")).status).toBe(500);
    await eventually(() => expect([count.ended, messages(errors)]).toEqual([1, [expect.stringContaining("The hook")]]));
  });
});

test("a stream ends when Hono's middleware replaces the response", async () => {
  const { api, count } = endlessApi();
  const app = new Hono().use(async (c, next) => {
    await next();
    c.res = new Response("other");
  });
  mountInHono(app, api);
  expect((await ask(await running(startHono(app)), "/events")).text).toBe("other");
  await eventually(() => expect(count.ended).toBe(1));
});

test("a streaming page of Hono's can call the API in process with its own bindings", async () => {
  const { api, errors } = testApi();
  api.get("/data", { output: z.int() }, () => 7);
  const app = new Hono().get("/page", (c) =>
    streamInHono(c, async (page) => {
      await page.write("<p>");
      await sleep(20);
      await page.write(await (await app.request("/data", {}, c.env)).text());
    }),
  );
  mountInHono(app, api);
  expect([(await ask(await running(startHono(app)), "/page")).text, errors]).toEqual(["<p>7", []]);
});
