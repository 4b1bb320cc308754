import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { binary, jsonArray, ndjson, problem, Reply, sse, text } from "zornica";
import { inPieces, post } from "../input/body/support.js";
import { gate } from "../support/async.js";
import { listen, testApi } from "../support/server.js";

const Row = z.object({ n: z.int() });
const KINDS = {
  ndjson: [ndjson(Row), { n: 1 }],
  jsonArray: [jsonArray(Row), { n: 1 }],
  sse: [sse({ row: Row }), { event: "row", data: { n: 1 } }],
  text: [text(), "row"],
};

/** A producer that never ends, and counts what happens to it. */
function endless(item) {
  const life = { made: 0, closed: false, aborted: undefined };
  async function* handler(_, ctx) {
    ctx.onFinish(() => {
      life.aborted = ctx.signal.aborted;
    });
    try {
      for (; ; life.made++) yield item;
    } finally {
      life.closed = true;
    }
  }
  return { life, handler };
}

describe.each(Object.entries(KINDS))("%s", (_, [output, item]) => {
  test("is made only as fast as it is read, and stops when the reader does", async () => {
    const { api, send, errors } = testApi();
    const { life, handler } = endless(item);
    api.get("/", { output }, handler);
    const reader = (await send("/")).body.getReader();
    await reader.read();
    await setImmediate();
    expect(life.made).toBeLessThan(3);
    await reader.cancel();
    await vi.waitFor(() => expect(life).toMatchObject({ closed: true, aborted: true }));
    expect(errors).toEqual([]);
  });

  test("lets the event loop turn, though neither side ever waits", async () => {
    const { api, send } = testApi();
    api.get("/", { output }, endless(item).handler);
    const reader = (await send("/")).body.getReader();
    let turned = false;
    void setImmediate().then(() => {
      turned = true;
    });
    for (let reads = 0; !turned && reads < 20_000; reads++) await reader.read();
    expect(turned).toBe(true);
    await reader.cancel();
  });

  test("is closed unread for HEAD, which is no abort to those who log it", async () => {
    const { api, send } = testApi();
    const { life, handler } = endless(item);
    const logged = [];
    const log = (ctx, next) => ctx.onFinish(() => logged.push(ctx.signal.aborted)) ?? next();
    api.get("/", { output, use: [log] }, handler);
    expect((await send("/", { method: "HEAD" })).body).toBe(null);
    await vi.waitFor(() => expect(life).toMatchObject({ made: 0, closed: true }));
    expect(logged).toEqual([false]);
  });

  test.each([7, "a\r\nb"])("is closed when its header %j is refused after it opened", async (value) => {
    const { api, send, errors } = testApi();
    const { life, handler } = endless(item);
    api.get("/", { output: { headers: z.object({ "X-Id": z.string() }), body: output } }, (input, ctx) => ({
      headers: { "X-Id": value },
      body: handler(input, ctx),
    }));
    const response = await send("/");
    expect([response.status, response.headers.get("content-type")]).toEqual([500, "application/problem+json"]);
    await vi.waitFor(() => expect(life.closed).toBe(true));
    expect(errors).toHaveLength(1);
  });

  test("answers with a problem that is thrown before its first item", async () => {
    const { api, send } = testApi();
    // biome-ignore lint/correctness/useYield: it fails before it can
    api.get("/", { output }, async function* () {
      throw problem(404);
    });
    expect((await send("/")).status).toBe(404);
  });

  test.each([problem(409), new Error("lost"), undefined])("is broken off by a later throw of %o", async (thrown) => {
    const { api, errors } = testApi();
    const headersSeen = gate();
    let signal;
    api.get("/", { output }, async function* (_, ctx) {
      signal = ctx.signal;
      yield item;
      await headersSeen.opened;
      throw thrown;
    });
    const response = await fetch(await listen(api));
    headersSeen.open();
    await expect(response.text()).rejects.toThrow("terminated");
    expect([response.status, errors, signal.aborted]).toEqual([200, [thrown], true]);
  });

  test("is broken off by an item that breaks its schema, and the producer is closed", async () => {
    const { api, send, errors } = testApi();
    const { life, handler } = endless(42);
    api.get("/", { output }, async function* (input, ctx) {
      yield item;
      yield* handler(input, ctx);
    });
    await expect((await send("/")).text()).rejects.toThrow(TypeError);
    await vi.waitFor(() => expect(life.closed).toBe(true));
    expect(errors).toHaveLength(1);
  });
});

test.each([
  [[], "[]"],
  [[{ n: 1, secret: 1 }, { n: 2 }], '[{"n":1},{"n":2}]'],
])("jsonArray writes %j from a plain array", async (rows, json) => {
  const { api, send } = testApi();
  api.get("/", { output: jsonArray(Row) }, () => rows);
  expect(await (await send("/")).text()).toBe(json);
});

test("a quiet event stream opens with a comment, and goes on beating", async () => {
  const { api, send } = testApi();
  const news = gate();
  const waits = async function* () {
    yield { event: "row", data: await news.opened, id: 7, retry: 100 };
  };
  api.get("/never", { output: sse({ row: Row }, { heartbeatMs: Infinity }) }, waits);
  api.get("/often", { output: sse({ row: Row }, { heartbeatMs: 1 }) }, waits);
  const read = async (path) => (await send(path)).body.pipeThrough(new TextDecoderStream()).getReader();
  const [never, often] = [await read("/never"), await read("/often")];
  for (const reader of [never, often, often, often]) expect((await reader.read()).value).toBe(":\n\n");
  await often.cancel();
  news.open({ n: 1 });
  expect((await never.read()).value).toBe('event: row\nid: 7\nretry: 100\ndata: {"n":1}\n\n');
  expect((await never.read()).done).toBe(true);
});

test("items flow in and out at once, and a bad one breaks off the response", async () => {
  const { api, send, errors } = testApi();
  api.post("/", { input: { body: ndjson(Row) }, output: ndjson(Row) }, ({ body }) => body);
  const echoed = gate();
  async function* conversation() {
    yield '{"n":1}\n';
    await echoed.opened;
    yield "{}\n";
  }
  const reader = (await send("/", post("application/x-ndjson", inPieces(conversation())))).body.getReader();
  expect(Buffer.from((await reader.read()).value).toString()).toBe('{"n":1}\n');
  echoed.open();
  await expect(reader.read()).rejects.toMatchObject({ status: 422 });
  expect(errors).toMatchObject([{ errors: [{ location: "body[1].n" }] }]);
});

describe("a stream with a Content-Length", () => {
  async function download(length, chunks) {
    const { api, errors } = testApi();
    const headers = z.object({ "Content-Length": z.number() });
    api.get("/", { output: { headers, body: text() } }, () => ({
      headers: { "Content-Length": length },
      body: Readable.from(chunks),
    }));
    return { response: await fetch(await listen(api)), errors };
  }

  test("arrives whole where it has that many bytes", async () => {
    const { response } = await download(5, ["é", "abc", ""]);
    expect([response.headers.get("content-length"), await response.text()]).toEqual(["5", "éabc"]);
  });

  test.each([
    ["shorter", ["ab", "c"]],
    ["longer", ["ab", "cde"]],
    ["longer", ["ab", "cd", "e"]],
  ])("fails for the client where it is %s: %j", async (fault, chunks) => {
    const { response, errors } = await download(4, chunks);
    await expect(response.text()).rejects.toThrow("terminated");
    expect(errors).toMatchObject([{ message: `The body is ${fault} than its Content-Length of 4.` }]);
  });

  test("is a 500 where the length is no whole number", async () => {
    expect((await download(1.5, ["ab"])).response.status).toBe(500);
  });
});

test("a file that cannot be opened is a 500, and harms nothing where it is never read", async () => {
  const { api, send, errors } = testApi();
  const missing = () => createReadStream(new URL("missing", import.meta.url));
  const unread = missing();
  api.get("/unread", { use: [() => new Reply(200, unread)] }, () => {});
  api.get("/", { output: binary() }, missing);
  expect((await send("/unread", { method: "HEAD" })).status).toBe(200);
  expect((await send("/")).status).toBe(500);
  await vi.waitFor(() => expect(unread.closed).toBe(true));
  expect(errors).toMatchObject([{ code: "ENOENT" }]);
});

test("a stream that waits for ever is stopped at once, and only a stream is destroyed", async () => {
  const { api, send } = testApi();
  const stopped = [];
  const sources = {
    web: new ReadableStream({ cancel: () => void stopped.push("web") }),
    node: new Readable({ read() {}, destroy: () => void stopped.push("node") }),
    cursor: {
      destroy: () => stopped.push("the table"),
      [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}), return: () => stopped.push("cursor") }),
    },
  };
  api.get("/{source}", { output: ndjson(Row) }, ({ path }) => sources[path.source]);
  for (const name of Object.keys(sources)) await (await send(`/${name}`)).body.cancel();
  expect(stopped).toEqual(["web", "node", "cursor"]);
});
