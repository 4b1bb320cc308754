import { randomBytes } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import { deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { binary } from "zornica";
import { collect } from "../../support/async.js";
import { testApi } from "../../support/server.js";
import { inPieces, post } from "./support.js";

const OCTETS = "application/octet-stream";
const content = randomBytes(50_000);

describe.each([false, true])("with stream: %s", (stream) => {
  const { api, send } = testApi({ limits: { bodyBytes: content.length } });
  api.post("/", { input: { body: binary(OCTETS, { stream }) }, output: binary() }, async ({ body }) =>
    stream ? Buffer.concat(await collect(body)) : body,
  );
  const upload = (coding, ...pieces) => send("/", post(OCTETS, inPieces(pieces), { "content-encoding": coding }));

  describe.each([
    ["gzip", gzipSync],
    ["deflate", deflateSync],
  ])("%s", (coding, compress) => {
    const packed = compress(content);

    test("a body of exactly the limit passes, though it grew when compressed", async () => {
      const answer = await upload(coding, packed.subarray(0, 1), packed.subarray(1, -2), packed.subarray(-2));
      expect(Buffer.from(await answer.arrayBuffer()).equals(content)).toBe(true);
      expect((await upload(coding, compress(Buffer.alloc(content.length + 1)))).status).toBe(413);
    });

    test.each([
      ["cut in its header", [packed.subarray(0, 1)]],
      ["cut in its data", [packed.subarray(0, 9000)]],
      ["cut in its checksum", [packed.subarray(0, -1)]],
      ["with a wrong checksum", [packed.subarray(0, -1), [packed.at(-1) ^ 1]]],
      ["with text after its end", [Buffer.concat([packed, Buffer.from("more")])]],
      ["with one byte in a later chunk", [packed, "\n"]],
      ["not compressed", ["plain text"]],
      ["with no header", [deflateRawSync("abc")]],
    ])("data %s is a 400 that names the coding", async (_, pieces) => {
      expect(await (await upload(coding, ...pieces)).json()).toMatchObject({
        status: 400,
        detail: expect.stringContaining(`not valid ${coding}`),
      });
    });

    test("endless padding is refused, not read for ever", async () => {
      function* padded() {
        yield packed;
        for (;;) yield Buffer.alloc(500);
      }
      const answer = await send("/", post(OCTETS, inPieces(padded()), { "content-encoding": coding }));
      expect([400, 413]).toContain(answer.status);
    });

    test("no bytes, and no content, are both empty", async () => {
      expect(await (await upload(coding)).text()).toBe("");
      expect(await (await upload(coding, compress(""))).text()).toBe("");
    });
  });

  test("a second deflate stream is refused, not dropped", async () => {
    expect((await upload("deflate", deflateSync("a"), deflateSync("b"))).status).toBe(400);
  });

  test.each(["br", "gzip, gzip"])("%s is a 415 that names what is accepted", async (coding) => {
    const answer = await upload(coding, "x");
    expect([answer.status, answer.headers.get("accept-encoding")]).toEqual([415, "gzip, deflate"]);
  });
});

test("a slow handler holds back a gzip stream", async () => {
  const packed = gzipSync(randomBytes(4_000_000), { level: 1 });
  const pieces = Array.from({ length: Math.ceil(packed.length / 10_000) }, (_, index) =>
    packed.subarray(index * 10_000, (index + 1) * 10_000),
  );
  const sent = inPieces(pieces);
  const { api, send } = testApi({ limits: { bodyBytes: Infinity } });
  api.post("/", { input: { body: binary(OCTETS, { stream: true }) }, output: z.array(z.int()) }, async ({ body }) => {
    const { value: first } = await body[Symbol.asyncIterator]().next();
    await setTimeout(300);
    const ahead = sent.source.pulled;
    return [ahead, first.length + Buffer.concat(await collect(body)).length];
  });
  const [ahead, size] = await (await send("/", post(OCTETS, sent, { "content-encoding": "gzip" }))).json();
  expect(ahead).toBeLessThan(pieces.length / 4);
  expect(size).toBe(4_000_000);
});
