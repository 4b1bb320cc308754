// Sends the built package the costliest bodies that fit the default limits, and prints a line of JSON for each.
// Arguments choose bodies by the start of their names. Peak memory is the process's, so measure one at a time:
//   node --max-old-space-size=256 test/formats/costly-bodies.js "yaml: numbers: anything"
import { gzipSync } from "node:zlib";
import { z } from "zod";
import { createApi, form, jsonArray, ndjson, text, yamlFormat } from "zornica";

const MIB = 2 ** 20;
/** Just under the default limit on YAML tokens. */
const TOKENS = 174_000;

const hex = (digits) => Buffer.from(digits, "hex");
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

/** `unit`, as often as fits in 1 MiB between `head` and `tail`. */
function fill(unit, head = "", tail = "") {
  const room = MIB - head.length - tail.length;
  return join(head, Buffer.alloc(room - (room % unit.length), unit), tail);
}
const list = (item) => fill(`${item},`, "[", `${item}]`);
const cborList = (item) => fill(hex(item), hex("9f"), hex("ff"));
/** Just under the default limit on CBOR arrays and maps, with `item` holding `containers` of them. */
const cborContainers = (item, containers) => hex(`9f${item.repeat(349_000 / containers)}ff`);
const NUMERIC_KEYS = `[${'{"1000":1},'.repeat(1000)}{}]`;
const numbered = (count, item) => Array.from({ length: count }, (_, n) => item(n.toString(36))).join("");
const part = (head, content = "") => `--b\r\nContent-Disposition: form-data; ${head}\r\n\r\n${content}\r\n`;

/** By kind of body: each body, its status under a schema that takes anything, and any other status by schema. */
const BODIES = {
  json: {
    numbers: [204, () => list("1")],
    "empty objects": [204, () => list("{}")],
    "nested arrays": [204, () => list("[".repeat(63) + "]".repeat(63))],
    "nested arrays and a __proto__": [204, () => fill(`${"[".repeat(63)}${"]".repeat(63)},`, "[", '{"__proto__":1}]')],
    "integer keys": [413, () => list('{"1000":1}')],
    "integer keys, within the limit": [204, () => fill("{},", `[${'{"1000":1},'.repeat(5700)}`, "{}]")],
    "nested arrays and integer keys": [
      204,
      () => fill(`${"[".repeat(62)}${"]".repeat(62)},`, `[${'{"1000":1},'.repeat(5700)}`, "{}]"),
    ],
    "growing integer keys": [413, () => list('{"1023":1,"2500":1,"9999999999":1}')],
    "padded integer keys": [413, () => list('{"01000":1}')],
    "sparse integer keys": [413, () => list('{"1000":1,"9000":1}')],
    "integer keys that outgrow an array": [413, () => list('{"1023":1,"2500":1,"4700":1}')],
    "distinct keys": [204, () => `[${numbered(85_000, (n) => `{"k${n}":1},`)}1]`],
    "open brackets": [400, () => fill("[")],
    "closed brackets": [400, () => "[".repeat(MIB / 2) + "]".repeat(MIB / 2)],
    "a long number": [400, () => fill("1")],
  },
  yaml: {
    numbers: [413, () => list("1")],
    "blank lines": [413, () => fill("\n", "|+\n a")],
    comments: [413, () => fill("#\n")],
    documents: [413, () => fill("---\n")],
    "numbers, within the limit": [204, () => `[${"1 , ".repeat(TOKENS / 2)}]`],
    "empty pairs": [204, () => `[${" : ,".repeat(TOKENS / 3)}]`],
    "nested lists": [204, () => `[${`${"[ ".repeat(62)}${"] ".repeat(62)},`.repeat(TOKENS / 187)}]`],
    "lists in lists, then a long text": [
      204,
      () => fill("a", `${`${"- ".repeat(60)}\n`.repeat(TOKENS / 121)}- "`, '"'),
    ],
    "maps in maps": [400, () => `- ${": ".repeat(60)}\n`.repeat(TOKENS / 63)],
    "maps in lists": [204, () => `[${`${"[a: ".repeat(30)}${"]".repeat(30)},`.repeat(TOKENS / 152)}]`],
    keys: [204, () => `{${numbered(TOKENS / 2, (n) => `k${n},`)}}`],
    "integer keys": [413, () => `[${"{1000},".repeat(TOKENS / 5)}]`],
    anchors: [204, () => `[${numbered(TOKENS / 5, (n) => `&${n} 1,*${n} ,`)}]`],
    "aliases of pairs": [204, () => `[&a [${":,".repeat(TOKENS / 3 - 20)}]${",*a".repeat(6)}]`],
    "aliases of aliases": [400, () => `- &0 []\n${numbered(9, (n) => `- &${+n + 1} [${`*${n} ,`.repeat(99)}]\n`)}`],
    "merge keys": [400, () => `- &a {b: 1}\n${"- <<: *a\n".repeat(TOKENS / 7)}`],
    "open brackets": [400, () => "[".repeat(TOKENS / 2)],
    escapes: [204, () => fill("\\n", '"', '"')],
  },
  cbor: {
    numbers: [204, () => cborList("01")],
    "deep numbers": [204, () => fill(hex("01"), hex(`${"81".repeat(62)}9f`), hex("ff"))],
    "empty maps": [413, () => cborList("a0")],
    "empty maps, within the limit": [204, () => cborContainers("a0", 1)],
    "nested arrays": [204, () => cborContainers(`${"81".repeat(62)}80`, 63)],
    "integer keys": [413, () => cborList("a11903e800")],
    "integer keys, within the limit": [204, () => fill(hex("00"), hex(`9f${"a11903e800".repeat(5700)}`), hex("ff"))],
    "nested maps": [204, () => cborContainers(`${"a160".repeat(62)}00`, 62)],
    "nested integer keys": [413, () => cborList(`${"a101".repeat(62)}00`)],
    "nested zero keys": [413, () => cborList(`${"a100".repeat(62)}00`)],
    "byte strings": [204, () => cborList("4100")],
    "chunks of bytes": [204, () => fill(hex("4100"), hex("5f"), hex("ff"))],
    "empty texts in chunks": [204, () => cborList("7fff")],
    dates: [204, () => cborList("c100")],
    "short bignums": [204, () => cborList("c24101")],
    "long bignums": [204, () => cborList(`c25880${"ff".repeat(128)}`)],
    "one huge bignum": [400, () => join(hex("c25a000ffff0"), Buffer.alloc(0xffff0, 255))],
    "lengths that lie": [400, () => fill(hex("00"), hex("9a000f0000".repeat(60)))],
    "shared references": [400, () => fill(hex("d81d00"), hex("d81c9f"), hex("ff"))],
    "packed values": [400, () => cborList("d8338480808000")],
    records: [400, () => cborList("d9dfff8319e00081616100")],
  },
  text: { "control characters": [204, () => fill("\x01")] },
  urlencoded: {
    fields: [400, () => fill("a=1&")],
    separators: [204, () => fill("&")],
    escapes: [204, () => fill("%C3%A9+", "a=")],
    brackets: [400, () => fill("[b]", "a", "=1")],
    "integer keys": [204, () => numbered(999, (n) => `a[k${n}]${"[1000]".repeat(60)}=1&`), { tree: 413 }],
  },
  multipart: {
    parts: [400, () => fill(part('name="a"'), "", "--b--")],
    "near boundaries": [204, () => fill("\r\n--", part('name="a"'), "\r\n--b--")],
    "integer keys in JSON parts": [
      413,
      () => `${numbered(90, (n) => part(`name="a[k${n}]"\r\nContent-Type: application/json`, NUMERIC_KEYS))}--b--`,
    ],
    "a long head": [400, () => fill("; a=b", '--b\r\nContent-Disposition: form-data; name="a"', "\r\n\r\n\r\n--b--")],
  },
  ndjson: {
    numbers: [204, () => fill("1\n")],
    "blank lines": [204, () => fill("\n")],
    "integer keys": [413, () => fill('{"1000":1}\n')],
    "one item": [204, () => list("{}")],
  },
  jsonArray: {
    numbers: [204, () => list("1")],
    "integer keys": [413, () => list('{"1000":1}')],
    "one item": [204, () => fill("{},", "[[", "{}]]")],
    "open brackets": [400, () => fill("[")],
  },
};

/** A handler that keeps every item costs the most. */
const collect = async (items) => {
  const kept = [];
  for await (const item of items) kept.push(item);
};
/** By kind of body: its media type, and how to declare it around a schema. */
const KINDS = {
  json: ["application/json", (schema) => schema],
  yaml: ["application/yaml", (schema) => schema],
  cbor: ["application/cbor", (schema) => schema],
  text: ["text/plain", () => text("text/plain")],
  urlencoded: ["application/x-www-form-urlencoded", (schema) => form(z.object({ a: schema.optional() }))],
  multipart: ["multipart/form-data; boundary=b", (schema) => form(z.object({ a: schema.optional() }))],
  ndjson: ["application/x-ndjson", ndjson, collect],
  jsonArray: ["application/json", jsonArray, collect],
};
const Tree = z.record(z.string(), z.union([z.lazy(() => Tree), z.number()]));
const SCHEMAS = {
  anything: z.unknown(),
  users: z.array(z.strictObject({ id: z.int(), name: z.string(), email: z.email() })),
  records: z.array(z.record(z.string(), z.number())),
  tree: Tree,
  json: z.json(),
};

const api = createApi({ title: "Test", version: "1.0.0", formats: { "application/yaml": await yamlFormat() } });
for (const [kind, [, declare, use]] of Object.entries(KINDS)) {
  for (const [name, schema] of Object.entries(SCHEMAS)) {
    api.post(`/${kind}/${name}`, { input: { body: declare(schema) } }, ({ body }) => use?.(body));
  }
}

api.post("/cbor/echo", { input: { body: z.unknown() }, output: z.unknown() }, ({ body }) => body);

/** Only bodies of very many items meet every schema. The cost of the rest, and of all YAML, is in the parser. */
const schemasFor = (kind, title) =>
  kind !== "yaml" && /^(numbers|empty (objects|maps)|nested (arrays|maps)|one item)|integer keys/.test(title)
    ? Object.keys(SCHEMAS)
    : ["anything"];

/** These are also sent back, as YAML, which costs the most to write. */
const ECHOED = ["cbor: deep numbers", "cbor: nested maps"];

const chosen = process.argv.slice(2);
for (const [kind, bodies] of Object.entries(BODIES)) {
  for (const [title, [parsed, make, bySchema]] of Object.entries(bodies)) {
    for (const schema of [...schemasFor(kind, title), ...(ECHOED.includes(`${kind}: ${title}`) ? ["echo"] : [])]) {
      const name = `${kind}: ${title}: ${schema}`;
      if (chosen.length > 0 && !chosen.some((start) => name.startsWith(start))) continue;
      const bytes = Buffer.from(make());
      const gzip = schema === "users" || parsed !== 204;
      const headers = { "content-type": KINDS[kind][0], "content-encoding": gzip ? "gzip" : "identity" };
      if (schema === "echo") headers.accept = "application/yaml";
      const init = { method: "POST", headers, body: gzip ? gzipSync(bytes) : bytes };
      const before = process.cpuUsage();
      const { status } = await api.fetch(new Request(`http://localhost/${kind}/${schema}`, init));
      const { user, system } = process.cpuUsage(before);
      const cost = { cpuMs: Math.round((user + system) / 1000), peakMb: process.resourceUsage().maxRSS >> 10 };
      const expected = { anything: [parsed], echo: [200] }[schema] ?? [bySchema?.[schema] ?? parsed, 422];
      console.log(JSON.stringify({ name, bytes: bytes.length, status, expected, ...cost }));
    }
  }
}
