import { once } from "node:events";
import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { binary, ndjson, problem, problemType, sse } from "zornica";
import { ResponseError } from "zornica/client";
import { collect } from "../../support/async.js";
import { connected, foreign } from "./support.js";

const answering = (status, type, body) =>
  foreign((_, response) => response.writeHead(status, { "content-type": type }).end(body));

test("a result has the status, the headers and the body as on the wire", async () => {
  const { api, client } = await connected();
  const output = { headers: z.object({ "X-Total": z.int() }), body: z.object({ at: z.date() }) };
  api.get("/", { output }, () => ({ headers: { "X-Total": 3 }, body: { at: new Date(0) } }));
  api.delete("/", {}, () => {});

  const result = await client.get("/");
  expect(result).toMatchObject({ ok: true, status: 200, body: { at: "1970-01-01T00:00:00.000Z" }, problem: undefined });
  expect(result.headers.get("X-Total")).toBe("3");
  expect(await client.head("/")).toMatchObject({ status: 200, body: undefined });
  expect(await client.delete("/")).toMatchObject({ ok: true, status: 204, body: undefined });
});

test("a declared redirect can be read", async () => {
  const { api, client } = await connected();
  const output = { status: 303, headers: z.object({ location: z.string() }) };
  api.post("/", { output }, () => ({ headers: { location: "/next" } }));
  const { status, headers } = await client.post("/", { redirect: "manual" });
  expect([status, headers.get("location")]).toEqual([303, "/next"]);
});

test("`read` takes a body as it is, even JSON, and leaves problems alone", async () => {
  const { api, client } = await connected();
  api.get("/", { output: binary("application/json") }, () => "{}");
  expect((await client.get("/", { read: "text" })).body).toBe("{}");
  expect(await (await client.get("/", { read: "blob" })).body.text()).toBe("{}");
  expect(await new Response((await client.get("/", { read: "stream" })).body).text()).toBe("{}");
  expect((await client.get("/none", { read: "blob" })).body).toMatchObject({ status: 404 });
});

describe("failures", () => {
  test("a problem keeps its extensions", async () => {
    const { api, client } = await connected();
    const Short = problemType({ type: "urn:short", status: 409, title: "Short", extensions: z.object({ n: z.int() }) });
    api.get("/", { errors: [Short] }, () => {
      throw Short("Two left", { extensions: { n: 2 } });
    });
    const { problem } = await client.get("/");
    expect(problem).toEqual({ type: "urn:short", status: 409, title: "Short", detail: "Two left", n: 2 });
  });

  test("an error model is the body, and is not taken for a problem", async () => {
    const errorModel = { schema: z.object({ type: z.int() }), map: () => ({ type: 7 }) };
    const { api, client } = await connected({ errorModel });
    api.get("/", {}, () => {
      throw problem(404);
    });
    expect(await client.get("/")).toMatchObject({ body: { type: 7 }, problem: { type: "about:blank", status: 404 } });
  });

  test.each(["text/html", "application/problem+json"])(
    "a proxy's page as %s is text beside a problem",
    async (type) => {
      const client = await answering(502, type, "<h1>Down</h1>");
      const { ok, body, problem } = await client.get("/");
      expect([ok, body]).toEqual([false, "<h1>Down</h1>"]);
      expect(problem).toEqual({ type: "about:blank", title: "Bad Gateway", status: 502 });
    },
  );

  test.each(["text/html", "application/json"])("a login page with 200 as %s is not a success", async (type) => {
    const client = await answering(200, type, "<h1>Sign in</h1>");
    const error = await client.get("/").catch((error) => error);
    expect(error).toBeInstanceOf(ResponseError);
    expect(error).toMatchObject({ code: "unreadable", message: `The 200 response (${type}) is unreadable.` });
  });

  test("a body that breaks off is truncated", async () => {
    const client = await foreign((_, response) => {
      response.writeHead(200, { "content-type": "application/json" }).write("12", () => response.socket.end());
    });
    await expect(client.get("/")).rejects.toMatchObject({ code: "truncated" });
  });
});

describe.each([
  ["NDJSON", ndjson(z.string()), (data) => data],
  ["SSE", sse({ say: z.string() }, { heartbeatMs: 1 }), (data) => ({ event: "say", data })],
])("%s", (_, output, item) => {
  async function endless() {
    const { api, client } = await connected();
    let left;
    api.get("/", { output }, async function* (_, ctx) {
      left = once(ctx.signal, "abort");
      yield* [item("a"), item("b")];
      await left;
    });
    return { client, left: () => left };
  }

  test("items arrive whole", async () => {
    const { api, client } = await connected();
    const items = ["", "a\r\n\ndata: b\u2028", "😀".repeat(100_000)].map(item);
    api.get("/", { output }, () => items);
    expect(await collect((await client.get("/")).body)).toEqual(items);
  });

  test("leaving the loop stops the producer", async () => {
    const { client, left } = await endless();
    for await (const first of (await client.get("/")).body) {
      expect(first).toEqual(item("a"));
      break;
    }
    await left();
  });

  test.each([1, 2])("an abort after item %i throws its reason, and stops the producer", async (count) => {
    const { client, left } = await endless();
    const controller = new AbortController();
    const stream = (await client.get("/", { signal: controller.signal })).body[Symbol.asyncIterator]();
    for (let taken = 0; taken < count; taken++) await stream.next();
    const reason = new Error("Enough");
    controller.abort(reason);
    await expect(stream.next()).rejects.toBe(reason);
    await left();
  });

  test("an abort still arrives after garbage is collected", async () => {
    const { client, left } = await endless();
    const controller = new AbortController();
    const stream = (await client.get("/", { signal: controller.signal })).body[Symbol.asyncIterator]();
    await stream.next();
    await setImmediate();
    setFlagsFromString("--expose-gc");
    runInNewContext("gc")();
    controller.abort(new Error("Enough"));
    await expect(stream.next()).rejects.toThrow("Enough");
    await left();
  });

  test("a producer that fails is not a clean end", async () => {
    const { api, client } = await connected();
    let fail;
    const failing = new Promise((resolve) => {
      fail = resolve;
    });
    api.get("/", { output }, async function* () {
      yield item("a");
      throw await failing;
    });
    const stream = (await client.get("/")).body[Symbol.asyncIterator]();
    await stream.next();
    fail(new Error("Lost the database"));
    await expect(stream.next()).rejects.toMatchObject({ name: "ResponseError", code: "truncated" });
  });
});

test("events have their id and retry, across CRLF, comments and several lines of data", async () => {
  const text = ": hello\r\n\r\nevent: a\r\nid: 7\r\nretry: 0\r\ndata: [1,\r\ndata: 2]\r\n\r\ndata:null\n\n";
  const client = await answering(200, "text/event-stream", text);
  expect(await collect((await client.get("/")).body)).toStrictEqual([
    { event: "a", id: "7", retry: 0, data: [1, 2] },
    { event: "message", data: null },
  ]);
});

test.each([
  ["application/x-ndjson", "1\n23"],
  ["text/event-stream", "data: 1\n\ndata: 23\n"],
])("%s that a proxy ends cleanly within an item is truncated", async (type, text) => {
  const client = await answering(200, type, text);
  const items = [];
  await expect(collect((await client.get("/")).body, items)).rejects.toMatchObject({ code: "truncated" });
  expect(items).toHaveLength(1);
});
