import { deflateSync, gzipSync } from "node:zlib";
import { encode } from "cborg";
import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { binary, duration, form, formParts, jsonArray, ndjson, patchOf, text } from "zornica";
import { collect } from "../../support/async.js";
import { seeded } from "../../support/property.js";
import { testApi } from "../../support/server.js";
import { inPieces } from "./support.js";

const Fields = z.object({
  name: z.string().optional(),
  n: z.number().optional(),
  big: z.int64().optional(),
  at: z.date().optional(),
  term: duration().optional(),
  tags: z.array(z.string()).optional(),
  by: z.record(z.string(), z.int()).optional(),
});
const OPERATIONS = {
  value: [Fields, Fields, (body) => body],
  anything: [z.unknown(), z.unknown(), (body) => body],
  patch: [patchOf(Fields), patchOf(Fields), (body) => body],
  form: [[Fields.strict(), form(Fields.strict())], Fields, (body) => body],
  file: [z.object({ file: z.file() }), binary("*/*"), ({ file }) => file],
  ndjson: [ndjson(Fields), ndjson(Fields), collect],
  jsonArray: [jsonArray(Fields), jsonArray(Fields), collect],
  parts: [formParts(), z.int(), async (parts) => (await collect(parts)).length],
  text: [text("*/*", { stream: true }), text(), async (pieces) => (await collect(pieces)).join("")],
  binary: [binary("*/*"), binary(), (body) => body],
};
const { api, errors } = testApi({ limits: { bodyBytes: 600, depth: 6, fields: 8, errors: 3 } });
const parameters = {
  query: Fields,
  headers: z.object({ "x-n": z.array(z.int()).optional() }),
  cookies: z.object({ sid: z.string().optional() }),
};
for (const [name, [body, output, answer]] of Object.entries(OPERATIONS)) {
  api.post(`/${name}/{id}`, { conditional: true, input: { ...parameters, body }, output }, (input, ctx) => {
    ctx.checkPreconditions({ etag: "1", lastModified: new Date(0) });
    ctx.setCookie("seen", input.path.id + ctx.url.search + input.cookies.sid);
    return answer(input.body);
  });
}

const pick = fc.constantFrom;
const mostly = (usual, odd) => fc.oneof({ arbitrary: usual, weight: 7 }, odd);
const latin1 = fc.string({ unit: fc.integer({ min: 32, max: 255 }).map(String.fromCharCode), maxLength: 12 });
const noise = fc
  .array(fc.oneof(latin1, pick("%", "%ff", "%00", "%2F", "%ED%A0%80", "..", "[", "]", '"', "*", ";q=", "__proto__")), {
    maxLength: 3,
  })
  .map((pieces) => pieces.join(""));
const keys = pick(...Object.keys(Fields.shape), "__proto__", "constructor", "toJSON", "then", "");
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    pick(
      null,
      true,
      -0,
      1.5,
      2 ** 53,
      1e308,
      "9223372036854775808",
      "2026-03-01",
      "9999-12-31T23:59:59-23:59",
      "1h",
      "\ud800",
    ),
    noise,
    fc.array(tie("value"), { maxLength: 3 }),
    fc.dictionary(keys, tie("value"), { maxKeys: 3 }),
  ),
}));
const record = fc.oneof(fc.dictionary(keys, value, { maxKeys: 2 }), fc.record({ name: noise, n: fc.integer() }));
const pairs = fc
  .array(
    fc.tuple(keys, pick("", "", "[a]", "[]", ".__proto__", "[__proto__][x]"), fc.oneof(noise, pick("1", "2026-03-01"))),
    { maxLength: 3 },
  )
  .map((all) => all.map(([key, path, text]) => `${key}${path}=${text}`).join("&"));
const multipart = fc
  .tuple(mostly(pick("file"), keys), noise, mostly(pick("image/png"), noise), noise)
  .map(([name, file, type, content]) =>
    [
      "--b",
      `Content-Disposition: form-data; name="${name}"; filename="${file}"`,
      `Content-Type: ${type}`,
      "",
      content,
      "--b--",
    ].join("\r\n"),
  );
const typed = (type, content, ...operations) =>
  fc.record({ type: pick(type), content, operation: pick(...operations) });
const records = fc.array(record, { maxLength: 3 });
const bodies = fc.oneof(
  typed(
    "application/json",
    record.map((data) => JSON.stringify(data)),
    "value",
    "anything",
    "patch",
    "form",
    "text",
  ),
  typed(
    "application/cbor",
    fc.oneof(record, fc.bigInt(-(2n ** 64n), 2n ** 64n - 1n), fc.uint8Array()).map((data) => encode(data)),
    "value",
    "anything",
    "binary",
  ),
  typed("application/x-www-form-urlencoded", pairs, "form"),
  typed("multipart/form-data; boundary=b", multipart, "file", "parts", "form"),
  typed(
    "application/x-ndjson",
    records.map((all) => all.map((data) => JSON.stringify(data)).join("\r\n")),
    "ndjson",
  ),
  typed(
    "application/json",
    records.map((all) => JSON.stringify(all)),
    "jsonArray",
  ),
);
const damage = mostly(pick(undefined), fc.tuple(fc.nat(), fc.nat(8), fc.uint8Array({ maxLength: 4 })));
const header = (...usual) => mostly(pick(undefined), fc.oneof(pick(...usual), noise));
const requests = fc.record({
  body: bodies,
  elsewhere: mostly(pick(undefined), pick(...Object.keys(OPERATIONS))),
  method: mostly(pick("POST"), pick("POST", "PUT", "OPTIONS")),
  id: mostly(pick("1"), noise),
  query: mostly(pick(""), pairs),
  suffix: mostly(pick(""), fc.oneof(noise, pick(";charset=utf-16", ";charset=latin1", ";charset=x", ";boundary="))),
  coding: pick(undefined, undefined, undefined, "gzip", "deflate"),
  damage: fc.tuple(damage, damage),
  cut: fc.nat(40),
  headers: fc.record({
    accept: header("application/cbor", "*/*;q=0"),
    cookie: header("sid=%ff", 'sid="a"'),
    host: header("[::1]:99999", "a/b"),
    "x-n": header("1, 2"),
    "if-match": header('"1"', "*"),
    "if-unmodified-since": header("Sunday, 06-Nov-94 08:49:37 GMT"),
    "content-length": header("0", "601"),
    "content-encoding": header("gzip"),
  }),
});

function damaged(bytes, edit) {
  if (edit === undefined) return bytes;
  const at = edit[0] % (bytes.length + 1);
  return Buffer.concat([bytes.subarray(0, at), edit[2], bytes.subarray(at + edit[1])]);
}

function toRequest({ body, elsewhere, method, id, query, suffix, coding, damage, cut, headers }) {
  const compress = { gzip: gzipSync, deflate: deflateSync }[coding] ?? Buffer.from;
  const bytes = damaged(compress(damaged(Buffer.from(body.content), damage[0])), damage[1]);
  const lines = [["content-type", body.type + suffix], ["content-encoding", coding], ...Object.entries(headers)];
  return new Request(`http://localhost/${elsewhere ?? body.operation}/${id}?${query}`, {
    method,
    headers: lines.filter(([, text]) => text !== undefined),
    body: inPieces([bytes.subarray(0, cut), bytes.subarray(cut)]),
    duplex: "half",
  });
}

test("no request gives a 500, a broken stream or a changed prototype", { timeout: 600_000 }, async () => {
  const prototypes = () => [Object, Array].map(({ prototype }) => Reflect.ownKeys(prototype));
  const before = prototypes();
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(requests, async (request) => {
      const response = await api.fetch(toRequest(request));
      await response.arrayBuffer();
      expect(errors.splice(0)).toEqual([]);
      expect(response.status).toBeLessThan(499);
      if (!response.ok) expect(response.headers.get("content-type")).toMatch(/^application\/problem\+/);
      seen.add(response.status === 200 ? (request.elsewhere ?? request.body.operation) : response.status);
    }),
    seeded(2500),
  );
  expect(prototypes()).toEqual(before);
  // The requests reach every handler, and every stage that can refuse them.
  expect([...seen]).toEqual(expect.arrayContaining([...Object.keys(OPERATIONS), 400, 404, 405, 412, 413, 415, 422]));
});
