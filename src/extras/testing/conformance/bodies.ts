import { z } from "zod";
import { type Api, bearerAuth, binary, patchOf, text } from "../../../index.js";
import { topic } from "./case.js";
import { check, faults, gives, hasHeader, hasStatus, omits, refuses, same } from "./expect.js";
import { compress, JSON_TYPE, never, post, postJson, streamOf, utf8 } from "./requests.js";

const define = topic("bodies");
const output = z.unknown();
const Named = z.object({ name: z.string() });
const ZOE = '{"name":"Zoë"}';

function echo(api: Api, body: z.ZodType = Named): void {
  api.post("/echo", { input: { body }, output }, (input) => input.body ?? "absent");
}

function utf16(source: string, littleEndian: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(source.length * 2));
  for (let at = 0; at < source.length; at++) view.setUint16(at * 2, source.charCodeAt(at), littleEndian);
  return new Uint8Array(view.buffer);
}

function latin1(source: string): Uint8Array {
  return Uint8Array.from(source, (character) => character.charCodeAt(0));
}

export const bodyCases = [
  define("JSON is parsed under each of its media types, whole or in pieces", async ({ api, ask }) => {
    echo(api);
    for (const type of [JSON_TYPE, "Application/JSON; Charset=UTF-8", "application/vnd.x+json"]) {
      gives(await ask("/echo", post(ZOE, type)), { name: "Zoë" });
    }
    const bytes = utf8(ZOE);
    gives(await ask("/echo", post(streamOf(bytes.slice(0, 12), bytes.slice(12)), JSON_TYPE)), { name: "Zoë" });
    gives(await ask("/echo", postJson({ name: "a", extra: 1 })), { name: "a" });
    faults(await ask("/echo", postJson({ name: 1 })), "body.name");
  }),

  define("DELETE may have a body", async ({ api, ask }) => {
    api.delete("/echo", { input: { body: Named }, output }, ({ body }) => body);
    gives(await ask("/echo", { ...post(ZOE, JSON_TYPE), method: "DELETE" }), { name: "Zoë" });
  }),

  define("a JSON body may be a bare value", async ({ api, ask }) => {
    echo(api, z.union([z.string(), z.number()]));
    for (const value of ["text", 0]) gives(await ask("/echo", postJson(value)), value);
  }),

  define("a missing or undeclared Content-Type is a 415 that names the accepted ones", async ({ api, ask }) => {
    echo(api, Named.optional());
    for (const type of [undefined, "text/plain", "application/x-www-form-urlencoded"]) {
      refuses(await ask("/echo", post(ZOE, type)), 415, /application\/json/);
    }
    refuses(await ask("/echo", post(streamOf(ZOE))), 415);
    refuses(await ask("/echo", post(ZOE, "nonsense")), 415);
  }),

  define("a UTF-8 byte-order mark is dropped", async ({ api, ask }) => {
    echo(api);
    gives(await ask("/echo", post(`\uFEFF${ZOE}`, JSON_TYPE)), { name: "Zoë" });
  }),

  define("UTF-16 and a declared charset are decoded", async ({ api, ask }) => {
    echo(api);
    for (const little of [true, false]) {
      gives(await ask("/echo", post(utf16(`\uFEFF${ZOE}`, little), JSON_TYPE)), { name: "Zoë" });
    }
    gives(await ask("/echo", post(latin1(ZOE), `${JSON_TYPE}; charset=iso-8859-1`)), { name: "Zoë" });
  }),

  define("bytes that are invalid in their encoding are a 400", async ({ api, ask }) => {
    echo(api);
    refuses(await ask("/echo", post(latin1(ZOE), JSON_TYPE)), 400, /utf-8/i);
  }),

  define("malformed JSON is a 400 that says where and quotes nothing", async ({ api, ask }) => {
    echo(api);
    const answer = await ask("/echo", post('{"name":\n hunter2}', JSON_TYPE));
    refuses(answer, 400, /line 2/);
    omits(answer, "hunter2");
  }),

  define("CBOR is parsed, and malformed CBOR is a 400", async ({ api, ask }) => {
    echo(api);
    const cbor = latin1("\xa1\x64name\x67hunter2");
    gives(await ask("/echo", post(cbor, "application/cbor")), { name: "hunter2" });
    const answer = await ask("/echo", post(latin1("\xa2\x64name\x67hunter2"), "application/cbor"));
    refuses(answer, 400, /byte \d/);
    omits(answer, "hunter2");
  }),

  define("no bytes are a missing body", async ({ api, ask }) => {
    echo(api, Named.optional());
    api.post("/required", { input: { body: Named.partial() } }, () => {});
    for (const empty of [() => ({ method: "POST" }), () => post("", JSON_TYPE), () => post(streamOf(), JSON_TYPE)]) {
      gives(await ask("/echo", empty()), "absent");
      same(faults(await ask("/required", empty()), "body").errors?.[0]?.code, "required", "the error's code");
    }
  }),

  define("gzip and deflate are undone, and another coding is a 415", async ({ api, ask }) => {
    echo(api);
    const coded = (body: Uint8Array | string, coding: string) => post(body, JSON_TYPE, { "content-encoding": coding });
    for (const coding of ["gzip", "deflate"] as const) {
      gives(await ask("/echo", coded(await compress(ZOE, coding), coding)), { name: "Zoë" });
    }
    refuses(await ask("/echo", coded(ZOE, "compress")), 415);
    refuses(await ask("/echo", coded(ZOE, "gzip")), 400);
  }),

  define("no key changes a prototype", async ({ api, ask }) => {
    const Loose = z.record(z.string(), z.unknown());
    const input = { body: z.object({ data: Loose }), query: z.object({ q: Loose.optional() }) };
    const polluted = (...objects: unknown[]) => objects.some((each) => "polluted" in Object(each));
    api.post("/keys", { input, output }, ({ body, query }) => polluted(body, body.data, query, query.q, {}));
    const keys = '"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}}';
    for (const query of [
      "",
      "?q[__proto__][polluted]=1",
      "?__proto__[polluted]=1&q[constructor][prototype][polluted]=1",
    ]) {
      const answer = await ask(`/keys${query}`, post(`{${keys},"data":{${keys}}}`, JSON_TYPE));
      if (answer.status === 200) gives(answer, false);
      else refuses(answer, answer.status === 400 ? 400 : 422);
    }
    check(!polluted({}), "Object.prototype to be unchanged");
  }),

  define("a patch holds only what was sent", async ({ api, ask }) => {
    echo(api, patchOf(Named.extend({ role: z.string().default("member") })));
    gives(await ask("/echo", postJson({ name: "n" })), { name: "n" });
  }),

  define("a large integer is never rounded", async ({ api, ask }) => {
    api.post("/big", { input: { body: z.object({ id: z.int64() }) }, output }, ({ body }) => String(body.id));
    gives(await ask("/big", postJson({ id: "9007199254740993" })), "9007199254740993");
    const bare = await ask("/big", post('{"id":9007199254740993}', JSON_TYPE));
    if (bare.status === 200) gives(bare, "9007199254740993");
    else faults(bare, "body.id");
  }),

  define("bytes and text pass unchanged in both directions", async ({ api, ask }) => {
    api.post("/bytes", { input: { body: binary() }, output: binary() }, ({ body }) => body);
    api.post("/text", { input: { body: text() }, output: text() }, ({ body }) => body);
    const bytes = Uint8Array.from({ length: 300_000 }, (_, index) => index % 256);
    const echoed = (await ask("/bytes", post(bytes, "application/octet-stream"))).bytes;
    check(echoed.length === bytes.length && echoed.every((byte, at) => byte === bytes[at]), "the same bytes back");
    const answer = await ask("/text", post(latin1("Zoë\r\n"), "text/plain; charset=iso-8859-1"));
    same(answer.text, "Zoë\r\n", "the text");
    hasHeader(answer, "content-type", "text/plain; charset=utf-8");
  }),

  define("the exact bytes are there beside the parsed body", async ({ api, ask }) => {
    api.post("/signed", { input: { body: Named }, output }, async ({ body }, ctx) => [body, [...(await ctx.bytes())]]);
    const sent = '{ "name" : "\\u0061" }\n';
    gives(await ask("/signed", post(sent, JSON_TYPE)), [{ name: "a" }, [...utf8(sent)]]);
  }),

  define("a body that nobody wants does not disturb the next request", async ({ api, ask }) => {
    api.post("/ignore", {}, () => {});
    for (const size of [10, 200_000, 10]) hasStatus(await ask("/ignore", post("x".repeat(size), "text/plain")), 204);
  }),

  ...[
    { name: "a bad body", body: () => "{malformed" },
    { name: "a body that never ends", body: () => streamOf("{", never()) },
  ].map(({ name, body }) =>
    define(
      `no credentials and ${name} make a 401`,
      async ({ api, ask }) => {
        api.post("/safe", { security: true, input: { body: Named }, output }, (input) => input.body);
        gives(await ask("/safe", postJson({ name: "a" }, { authorization: "Bearer good" })), { name: "a" });
        const answer = await ask("/safe", post(body(), JSON_TYPE));
        refuses(answer, 401);
        hasHeader(answer, "www-authenticate", /^Bearer/);
      },
      { auth: { schemes: { bearer: bearerAuth({ verify: (token) => (token === "good" ? {} : undefined) }) } } },
    ),
  ),
];
