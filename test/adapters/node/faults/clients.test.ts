import { setTimeout } from "node:timers/promises";
import { deflateSync, gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { post } from "../../../input/body/support.js";
import { faultServer } from "./support.js";

const server = faultServer();
const MIB = 2 ** 20;
const JSON_TYPE = "application/json";
const MULTIPART = "multipart/form-data; boundary=b";
const PART = '--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n';

/** Each operation with its type, and the start of a body that any number of spaces may follow. */
const BODIES = [
  ["value", JSON_TYPE, "[1,"],
  ["file", MULTIPART, PART],
  ["ndjson", "application/x-ndjson", "1000\n"],
  ["jsonArray", JSON_TYPE, "[1000,"],
  ["formParts", MULTIPART, PART],
  ["stream", "application/octet-stream", "a"],
];
const chunk = (text) => `${text.length.toString(16)}\r\n${text}\r\n`;

async function answer(path, ...request) {
  const response = await fetch(server.url + path, post(...request));
  return { status: response.status, ...(response.ok ? {} : await response.json()) };
}

describe.each(BODIES)("a body for /%s", (name, type, start) => {
  const open = (headers, prefix = "") => server.open(`POST ${prefix}/${name}`, { "content-type": type, ...headers });

  test.each(["identity", "gzip"])("whose client leaves midway (%s) is never taken for whole", async (coding) => {
    const { id, entries } = server.journal();
    const { socket } = open({ "x-id": id, "content-length": 1000, "content-encoding": coding });
    socket.write(coding === "gzip" ? gzipSync(start) : start);
    await entries().toContain("started");
    socket.destroy();
    await entries().toContain("finished 400");
    await entries().not.toContain("onError");
  });

  test("that is shorter than its Content-Length is a 408, and ends the connection", async () => {
    const { socket, received } = open({ "content-length": 1000 }, "/impatient");
    socket.write(start);
    expect(await received()).toMatch(/^HTTP\/1.1 408 .*connection: close/is);
  });

  test("announced as too large is a 413 before a byte of it is sent", async () => {
    expect(await open({ "content-length": 2 ** 40 }).received(/}/)).toMatch(/^HTTP\/1.1 413 /);
  });

  test("that grows past the limit in chunks is a 413 while the client is still sending", async () => {
    const { socket, received } = open({ "transfer-encoding": "chunked" });
    socket.write(chunk(start) + chunk(" ".repeat(2 * MIB)));
    expect(await received(/}/)).toMatch(/^HTTP\/1.1 413 /);
  });

  test("that inflates to 500 MB is a 413", async () => {
    // Members of a gzip stream simply follow one another.
    const bomb = Buffer.concat([gzipSync(start), ...Array(50).fill(gzipSync(Buffer.alloc(10_000_000, " ")))]);
    expect(bomb.length).toBeLessThan(MIB);
    expect((await answer(`/${name}`, type, bomb, { "content-encoding": "gzip" })).status).toBe(413);
  });
});

test("twenty small bodies that inflate past the limit at once are each a 413", async () => {
  const bomb = deflateSync(Buffer.alloc(50 * MIB, " "));
  const send = () => answer("/value", JSON_TYPE, bomb, { "content-encoding": "deflate" });
  expect(await Promise.all(Array.from({ length: 20 }, send))).toMatchObject(Array(20).fill({ status: 413 }));
});

test("a trickled body is a 408, though it is never silent for long", async () => {
  const { socket, received } = server.open("POST /impatient/value", {
    "content-type": JSON_TYPE,
    "content-length": MIB,
  });
  const timer = setInterval(() => socket.write(" "), 10);
  onTestFinished(() => clearInterval(timer));
  expect(await received(/}/)).toMatch(/^HTTP\/1.1 408 .*within 200 ms/s);
});

test("a body sent in chunks of one byte is not kept as that many objects", async () => {
  const before = await server.memory();
  const { socket, received } = server.open("POST /value", {
    "content-type": JSON_TYPE,
    "transfer-encoding": "chunked",
  });
  await new Promise((sent) => socket.write(chunk(" ").repeat(300_000), sent));
  for (let look = 0; look < 10; look++) expect((await server.memory()) - before).toBeLessThan(15 * MIB);
  socket.write(chunk("1") + chunk(""));
  expect(await received(/\r\n\r\n./)).toMatch(/^HTTP\/1.1 200 /);
});

test("a body longer than its Content-Length is read no further than that", async () => {
  const { id, entries } = server.journal();
  const { socket, received } = server.open("POST /value", {
    "x-id": id,
    "content-type": JSON_TYPE,
    "content-length": 3,
  });
  socket.write("[1,2]");
  expect(await received()).toMatch(/^HTTP\/1.1 400 /);
  await entries().toEqual(["started", "finished 400"]);
});

test.each(["-1", "1e3", "1, 2"])("the Content-Length %s is a 400", async (length) => {
  expect(await server.open("POST /value", { "content-length": length }).received()).toMatch(/^HTTP\/1.1 400 /);
});

test.each([
  ["JSON arrays", "/value", JSON_TYPE, "[".repeat(500_000) + "]".repeat(500_000)],
  ["JSON objects, unclosed", "/value", JSON_TYPE, '{"a":'.repeat(200_000)],
  ["an NDJSON line", "/ndjson", "application/x-ndjson", "[".repeat(500_000) + "]".repeat(500_000)],
  ["an item of an array", "/jsonArray", JSON_TYPE, "[".repeat(500_000) + "]".repeat(500_000)],
  ["CBOR arrays", "/value", "application/cbor", Buffer.alloc(MIB, 0x81)],
  ["CBOR arrays of no stated length", "/value", "application/cbor", Buffer.alloc(MIB, 0x9f)],
  ["CBOR maps", "/value", "application/cbor", Buffer.alloc(999_999, "a16161", "hex")],
])("very deep nesting of %s is a 400", async (_, path, type, body) => {
  expect(await answer(path, type, body)).toMatchObject({ status: 400, detail: expect.stringContaining("64 levels") });
});

test.each([
  [JSON_TYPE, `[${Array(349_000).fill("{}")}]`],
  ["application/cbor", Buffer.concat([Buffer.from("9a00055348", "hex"), Buffer.alloc(349_000, 0xa0)])],
])("349,000 invalid items of %s are a 422 with 100 errors, four at a time", async (type, body) => {
  const answers = await Promise.all([1, 2, 3, 4].map(() => answer("/rows", type, body)));
  expect(answers).toEqual(Array(4).fill({ status: 422, errors: 100, detail: expect.stringContaining("first 100") }));
});

test.each([
  ["/dropped/bytes", "x".repeat(MIB + 1)],
  ["/dropped/item", "not JSON\n"],
])("a read that the handler of %s drops may fail", async (path, body) => {
  const { socket, received } = server.open(`POST ${path}`, {
    "content-type": "application/x-ndjson",
    "transfer-encoding": "chunked",
  });
  socket.write(chunk(body));
  expect(await received(/\r\n\r\n/)).toMatch(/^HTTP\/1.1 204 /);
});

describe.each(["ndjson", "sse", "binary", "empty"])("a producer of %s that never waits", (name) => {
  test.each(["reads nothing", "reads all it can"])(
    "holds no memory for a client that %s, and ends with it",
    async (pace) => {
      const before = await server.memory();
      const { id, entries } = server.journal();
      const { socket } = server.open(`GET /endless/${name}`, { "x-id": id });
      if (pace === "reads all it can") socket.resume();
      await setTimeout(700);
      // That this is answered at all shows that the event loop turns.
      expect((await server.memory()) - before).toBeLessThan(15 * MIB);
      await entries().toEqual([]);
      socket.destroy();
      await entries().toEqual(["finished 200", "closed after abort"]);
    },
  );
});
