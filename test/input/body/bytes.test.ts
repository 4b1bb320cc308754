import { gzipSync } from "node:zlib";
import { encode } from "cborg";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { binary, form, formParts, jsonArray, ndjson, text } from "zornica";
import { collect, gate } from "../../support/async.js";
import { listen, testApi } from "../../support/server.js";
import { inPieces, post } from "./support.js";

const Item = z.object({ a: z.string() });
const MULTIPART = '--b\r\nContent-Disposition: form-data; name="a"\r\n\r\né\r\n--b--\r\n';
const same = (body) => body;
const utf8 = (bytes) => Buffer.from(bytes).toString();

/** Each kind with a type, a body, and how a handler gets from what it receives to a value that holds "é". */
const WHOLE = {
  JSON: [Item, "application/json", '{ "a" : "é" }\n', same],
  CBOR: [Item, "application/cbor", encode({ a: "é" }), same],
  form: [form(Item), "application/x-www-form-urlencoded", "a=%C3%a9", same],
  multipart: [form(Item), "multipart/form-data; boundary=b", MULTIPART, same],
  binary: [binary(), "application/octet-stream", "é", utf8],
  text: [text(), "text/plain", "\ufeffé", same],
};
const STREAMED = {
  ndjson: [ndjson(Item), "application/x-ndjson", '{"a":"é"}\r\n', collect],
  jsonArray: [jsonArray(Item), "application/json", '[ {"a":"é"} ]', collect],
  formParts: [
    formParts(),
    "multipart/form-data; boundary=b",
    MULTIPART,
    async (parts) => {
      for await (const part of parts) return await part.text();
    },
  ],
  "binary stream": [
    binary(undefined, { stream: true }),
    "application/octet-stream",
    "é",
    async (chunks) => utf8(Buffer.concat(await collect(chunks))),
  ],
  "text stream": [text(undefined, { stream: true }), "text/plain", "é", collect],
};

describe.each(Object.entries({ ...WHOLE, ...STREAMED }))("%s", (name, [kind, type, sent, read]) => {
  const spec = { input: { body: kind }, output: z.object({ hex: z.string(), value: z.unknown() }) };
  const hex = (bytes) => Buffer.from(bytes).toString("hex");
  const expectBoth = async (response) => {
    const answer = await response.json();
    expect(answer.hex).toBe(hex(sent));
    expect(JSON.stringify(answer.value)).toContain('"é"');
  };

  test("ctx.bytes() in middleware leaves the body to be decoded", async () => {
    const { api, send } = testApi();
    const verify = async (ctx, next) => {
      ctx.state.hex = hex(await ctx.bytes());
      return next();
    };
    api.post("/", { ...spec, use: [verify] }, async ({ body }, ctx) => ({ ...ctx.state, value: await read(body) }));
    await expectBoth(await send("/", post(type, sent)));
  });

  test("ctx.bytes() in the handler gives the bytes after decompression, beside the value", async () => {
    const { api } = testApi();
    api.post("/", spec, async ({ body }, ctx) => ({ hex: hex(await ctx.bytes()), value: await read(body) }));
    await expectBoth(await fetch(await listen(api), post(type, gzipSync(sent), { "content-encoding": "gzip" })));
  });

  test("the limit counts bytes really read, and a body of exactly the limit passes", async () => {
    const { api, send } = testApi();
    const size = Buffer.byteLength(sent);
    for (const bodyBytes of [size, size - 1]) {
      api.post(`/${bodyBytes}`, { input: spec.input, limits: { bodyBytes } }, async ({ body }) => {
        await (name === "formParts" ? collect(body) : read(body));
      });
    }
    const lying = { "content-length": "1" };
    const bytewise = () => inPieces([...Buffer.from(sent)].map((byte) => [byte]));
    expect((await send(`/${size}`, post(type, bytewise()))).status).toBe(204);
    expect((await send(`/${size - 1}`, post(type, bytewise(), lying))).status).toBe(413);
  });
});

describe.each(Object.entries(STREAMED))("%s", (_, [kind, type, sent, read]) => {
  test("ctx.bytes() after iterating is the server's mistake, and says so", async () => {
    const { api, send, errors } = testApi();
    api.post("/", { input: { body: kind } }, async ({ body }, ctx) => {
      await read(body);
      await ctx.bytes();
    });
    expect((await send("/", post(type, sent))).status).toBe(500);
    expect(errors[0].message).toContain("before you iterate");
  });

  test("a body that the handler ignores is not read", async () => {
    const { api, send } = testApi();
    api.post("/", { input: { body: kind } }, () => {});
    const body = inPieces([sent]);
    expect((await send("/", post(type, body))).status).toBe(204);
    expect(body.source.pulled).toBe(0);
  });

  test("a read begun after the reply fails, where the host would give an empty body", async () => {
    const { api } = testApi();
    const later = gate();
    api.post("/", { input: { body: kind } }, ({ body }) => later.open({ body }));
    await fetch(await listen(api), post(type, sent));
    await expect(read((await later.opened).body)).rejects.toThrow("The reply has been sent");
  });
});

test.each([
  ["jsonArray", ...STREAMED.jsonArray],
  ["formParts", ...STREAMED.formParts],
])("no bytes for %s are a 422, announced or not", async (_, kind, type) => {
  const { api, send } = testApi();
  api.post("/", { input: { body: kind } }, async ({ body }) => void (await collect(body)));
  for (const headers of [{}, { "content-length": "0" }]) {
    const { errors } = await (await send("/", post(type, inPieces([]), headers))).json();
    expect(errors).toMatchObject([{ code: "required", location: "body" }]);
  }
});

test("ctx.bytes() is empty where an optional body is absent", async () => {
  const { api, send } = testApi();
  api.post("/", { input: { body: Item.optional() }, output: z.int() }, async (_, ctx) => (await ctx.bytes()).length);
  expect(await (await send("/", { method: "POST" })).json()).toBe(0);
});

test("bytes are a plain Uint8Array that is all of its buffer, however they arrived", async () => {
  const { api, send } = testApi();
  api.post("/", { input: { body: binary() }, output: z.array(z.unknown()) }, ({ body }) => [
    body.constructor.name,
    body.buffer.byteLength,
    utf8(body),
  ]);
  const long = Array.from({ length: 2000 }, (_, index) => String(index % 10));
  for (const pieces of [["abc"], long]) {
    const whole = pieces.join("");
    const answer = await send("/", post("application/octet-stream", inPieces(pieces)));
    expect(await answer.json()).toEqual(["Uint8Array", whole.length, whole]);
  }
});

test("a CBOR integer of 8 bytes is a number while it is exact, and is never rounded", async () => {
  const { api, send } = testApi();
  api.post("/number", { input: { body: z.number() }, output: z.number() }, ({ body }) => body);
  api.post("/int64", { input: { body: z.int64() }, output: z.int64() }, ({ body }) => body);
  const answer = async (path, hex) => (await send(path, post("application/cbor", Buffer.from(hex, "hex")))).json();
  expect(await answer("/number", "1b0000000000000007")).toBe(7);
  expect(await answer("/number", "1b001fffffffffffff")).toBe(2 ** 53 - 1);
  expect(await answer("/number", "3b0000010000000000")).toBe(-(2 ** 40) - 1);
  expect(await answer("/number", "1b0020000000000001")).toMatchObject({ errors: [{ code: "invalid_type" }] });
  expect(await answer("/int64", "1b0020000000000001")).toBe("9007199254740993");
});
