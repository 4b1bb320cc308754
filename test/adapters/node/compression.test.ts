import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { PassThrough } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { binary, jsonArray, ndjson, Reply, sse } from "zornica";
import { compression } from "zornica/node";
import { getRaw, handle, openRaw } from "../../extras/middleware/support.js";
import { gate } from "../../support/async.js";
import { listen, testApi } from "../../support/server.js";

const TEXT = "Зорница, the morning star. ".repeat(100);
const DECODE = { br: brotliDecompressSync, gzip: gunzipSync };
const accept = (coding) => ({ "accept-encoding": coding });
const compressed = (options?) => testApi({ use: [compression(options)] });

function serving(body, headers = {}, { status = 200, ...options } = {}) {
  const { api } = compressed(options);
  api.get("/", { output: binary("*/*") }, () => new Reply(status, body, { "content-type": "text/plain", ...headers }));
  return listen(api);
}

test.each([
  ["gzip, deflate, br, zstd", "br"],
  ["GZIP", "gzip"],
  ["br;q=0.5, gzip", "gzip"],
  ["*", "br"],
  ["br;q=0, *", "gzip"],
  ["gzip;q=0.5", "gzip"],
  ["gzip;q=0.5, identity", undefined],
  ["gzip;q=0", undefined],
  ["deflate, identity;q=0", undefined],
  ["", undefined],
])("Accept-Encoding: %s gives %s", async (header, coding) => {
  const { headers, body } = await getRaw(await serving(TEXT), accept(header));
  expect([headers["content-encoding"], headers.vary]).toEqual([coding, "Accept-Encoding"]);
  expect(String(coding ? DECODE[coding](body) : body)).toBe(TEXT);
  expect(headers["content-length"]).toBe(String(body.length));
});

test("options choose the encodings, the types and the least size in bytes", async () => {
  const coding = async (...args) =>
    (await getRaw(await serving(...args), accept("br, gzip"))).headers["content-encoding"];
  expect(await coding(TEXT, {}, { encodings: ["gzip", "br"] })).toBe("gzip");
  expect(await coding(TEXT, { "content-type": "X/Y; a=b" }, { compressible: (type) => type === "x/y" })).toBe("br");
  expect([await coding("я".repeat(512)), await coding("a".repeat(1023))]).toEqual(["br", undefined]);
});

test.each([
  [{ "cache-control": "public, No-Transform" }, 200],
  [{ "content-type": "image/png" }, 200],
  [{ "content-encoding": "deflate" }, 200],
  [{ "content-digest": "sha-256=:AA==:" }, 200],
  [{ "content-range": "bytes 0-3399/9000" }, 206],
])("a reply with %j is left as it is", async (own, status) => {
  const { headers, body } = await getRaw(await serving(TEXT, { ...own, etag: '"v1"' }, { status }), accept("gzip"));
  expect([String(body), headers.etag, headers["content-encoding"]]).toEqual([TEXT, '"v1"', own["content-encoding"]]);
});

test("HEAD has the headers of GET", async () => {
  const url = await serving(TEXT, { etag: '"v1"', "accept-ranges": "bytes" });
  const [get, head] = [await getRaw(url, accept("br")), await getRaw(url, accept("br"), "HEAD")];
  expect({ ...head.headers, date: "" }).toEqual({ ...get.headers, date: "" });
  expect([get.headers.etag, get.headers["accept-ranges"], head.body.length]).toEqual(['W/"v1"', undefined, 0]);
});

test("a length that the handler set does not come back when outer middleware copies the reply", async () => {
  const copy = async (_, next) => {
    const { status, body, headers } = await next();
    return new Reply(status, body, headers);
  };
  const { api } = testApi({ use: [copy, compression()] });
  api.get("/", { output: binary("text/plain") }, (_, ctx) => {
    ctx.setHeader("content-length", String(Buffer.byteLength(TEXT)));
    return new Blob([TEXT]).stream();
  });
  expect(String(gunzipSync((await getRaw(await listen(api), accept("gzip"))).body))).toBe(TEXT);
});

describe("the tag of a compressed reply", () => {
  async function note(tag = (revision) => `v${revision}`) {
    const { api } = compressed();
    let revision = 1;
    api.get("/", { output: z.string(), conditional: true }, (_, ctx) => {
      ctx.checkPreconditions({ etag: tag(revision) });
      return TEXT;
    });
    api.put("/", { conditional: true }, (_, ctx) => {
      ctx.checkPreconditions({ etag: tag(revision) });
      revision++;
    });
    const url = await listen(api);
    const write = async (etag) => (await getRaw(url, { "if-match": etag }, "PUT")).status;
    return { url, write, etag: (await getRaw(url, accept("gzip"))).headers.etag };
  }

  test("is weak, and revalidates", async () => {
    const { url, etag } = await note();
    expect(etag).toBe('W/"v1"');
    const { status, headers } = await getRaw(url, { ...accept("gzip"), "if-none-match": etag });
    expect([status, headers.etag, headers.vary]).toEqual([304, etag, "Accept, Accept-Encoding"]);
    expect((await getRaw(url, { "if-none-match": '"v1"' })).headers.etag).toBe('"v1"');
  });

  test("guards a write", async () => {
    const { write, etag } = await note();
    expect([await write(etag), await write(etag), await write('"x", W/"v2"')]).toEqual([204, 412, 204]);
  });

  test("guards nothing if the handler made it weak", async () => {
    const { write, etag } = await note((revision) => `W/"v${revision}"`);
    expect([etag, await write(etag)]).toEqual(['W/"v1"', 412]);
  });
});

test("server-sent events are not compressed", async () => {
  const { api } = compressed({ compressible: () => true, minBytes: 0 });
  api.get("/", { output: sse({ tick: z.int() }) }, async function* () {
    yield { event: "tick", data: 1 };
    await gate().opened;
  });
  const response = await openRaw(await listen(api), accept("br, gzip"));
  expect(String(await once(response, "data"))).toContain("data: 1");
  response.destroy();
});

describe.each(["br", "gzip"])("%s", (coding) => {
  const init = { headers: accept(coding) };

  test("a large body, and a large stream of known length", async () => {
    const large = randomBytes(400_000).toString("hex");
    for (const body of [large, new Blob([large]).stream()]) {
      const response = await getRaw(await serving(body, { "content-length": "800000" }), accept(coding));
      expect(response.body.length).toBeLessThan(500_000);
      expect(String(DECODE[coding](response.body)) === large).toBe(true);
    }
  });

  test.each([0, 20_000])("a stream of %i small items is compressed as a whole", async (length) => {
    const { api } = compressed();
    const items = Array.from({ length }, (_, id) => ({ id }));
    api.get("/", { output: jsonArray(z.object({ id: z.int() })) }, async function* () {
      yield* items;
    });
    const { body } = await getRaw(await listen(api), accept(coding));
    expect(String(DECODE[coding](body)) === JSON.stringify(items)).toBe(true);
    expect(body.length).toBeLessThan(60_000);
  });

  test("each live line arrives before the next is made, and leaving stops the producer", async () => {
    const { api, errors } = compressed();
    const [second, stopped] = [gate(), gate()];
    api.get("/", { output: ndjson(z.int()) }, async function* (_, { signal }) {
      try {
        yield 1;
        await second.opened;
        yield 2;
        await once(signal, "abort");
      } finally {
        stopped.open();
      }
    });
    const response = await fetch(await listen(api), init);
    expect(response.headers.get("content-encoding")).toBe(coding);
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    expect((await reader.read()).value).toBe("1\n");
    second.open();
    expect((await reader.read()).value).toBe("2\n");
    await reader.cancel();
    await stopped.opened;
    expect(errors).toEqual([]);
  });

  test("the producer waits for the reader", async () => {
    const { api } = compressed();
    let made = 0;
    api.get("/", { output: binary("text/plain") }, async function* () {
      for (; made < 1000; made++) yield "a".repeat(16_384);
    });
    const iterator = (await handle(api, "/", init)).body[Symbol.asyncIterator]();
    await iterator.next();
    for (let turn = 0; turn < 200; turn++) await nextTurn();
    expect(made).toBeLessThan(6);
    await iterator.return();
  });

  test("a failure comes after what was produced, and is no clean end", async () => {
    const { api, errors } = compressed();
    api.get("/", { output: ndjson(z.int()) }, async function* () {
      yield* [1, 2];
      throw new Error("broken");
    });
    const chunks = [];
    const read = async () => {
      for await (const chunk of await openRaw(await listen(api), accept(coding))) chunks.push(chunk);
    };
    await expect(read()).rejects.toThrow("aborted");
    const finishFlush = coding === "br" ? 1 : 2;
    expect(String(DECODE[coding](Buffer.concat(chunks), { finishFlush }))).toBe("1\n2\n");
    expect(errors).toMatchObject([{ message: "broken" }]);
  });

  test.each(["GET", "HEAD"])("silent streams from middleware are released after %s", async (method) => {
    const cancelled = gate();
    const bodies = [new PassThrough(), new ReadableStream({ cancel: cancelled.open })];
    for (const body of bodies) {
      const { api, errors } = testApi({
        use: [compression(), () => new Reply(200, body, { "content-type": "text/csv" })],
      });
      const response = await openRaw(await listen(api), accept(coding), method);
      expect(response.headers["content-encoding"]).toBe(coding);
      response.destroy();
      await (body === bodies[0] ? expect.poll(() => body.destroyed, { timeout: 20_000 }).toBe(true) : cancelled.opened);
      await nextTurn();
      expect(errors).toEqual([]);
    }
  });
});
