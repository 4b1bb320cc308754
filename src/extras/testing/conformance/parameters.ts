import { z } from "zod";
import type { Api } from "../../../index.js";
import { topic } from "./case.js";
import { faults, gives, refuses, same } from "./expect.js";
import { postJson } from "./requests.js";

const define = topic("parameters");
const output = z.unknown();

function echoQuery(api: Api, shape: z.ZodRawShape, path = "/q"): void {
  api.get(path, { input: { query: z.object(shape) }, output }, ({ query }) => query);
}

export const parameterCases = [
  define("an array takes one value or many, and splits only where its style says", async ({ api, ask }) => {
    echoQuery(api, { tag: z.array(z.string()) });
    echoQuery(api, { tag: z.array(z.int()).meta({ style: "pipeDelimited", explode: false }) }, "/piped");
    gives(await ask("/q?tag=a"), { tag: ["a"] });
    gives(await ask("/q?tag=a&tag=b"), { tag: ["a", "b"] });
    gives(await ask("/q?tag=a,b"), { tag: ["a,b"] });
    gives(await ask("/piped?tag=1|2"), { tag: [1, 2] });
    const many = Array.from({ length: 30 }, (_, index) => String(index));
    gives(await ask(`/q?tag=${many.join("&tag=")}`), { tag: many });
  }),

  define("a boolean is read from its words", async ({ api, ask }) => {
    echoQuery(api, { on: z.boolean() });
    for (const text of ["false", "False", "0"]) gives(await ask(`/q?on=${text}`), { on: false });
    gives(await ask("/q?on=true"), { on: true });
    faults(await ask("/q?on=maybe"), "query.on");
  }),

  define("a blank is a default or empty text, never 0", async ({ api, ask }) => {
    echoQuery(api, { n: z.int().default(10), s: z.string() });
    gives(await ask("/q?n=&s="), { n: 10, s: "" });
  }),

  define("text stays text", async ({ api, ask }) => {
    echoQuery(api, { s: z.string() });
    for (const s of ["007", "true", '{"a":1}', "a+b &=?#%41", "žluť 🙂"]) {
      gives(await ask(`/q?${new URLSearchParams({ s })}`), { s });
    }
  }),

  define("a number is a decimal, given once", async ({ api, ask }) => {
    echoQuery(api, { n: z.number() });
    gives(await ask("/q?n=-1.5e2"), { n: -150 });
    for (const text of ["0x10", "1,5", "NaN", "12abc", "1&n=2"]) faults(await ask(`/q?n=${text}`), "query.n");
  }),

  define("an object is read from brackets or dots", async ({ api, ask }) => {
    echoQuery(api, { f: z.object({ min: z.int() }) });
    echoQuery(api, { r: z.record(z.string(), z.object({ n: z.int() })) }, "/record");
    for (const name of ["f[min]", "f%5Bmin%5D", "f.min"]) gives(await ask(`/q?${name}=3`), { f: { min: 3 } });
    gives(await ask("/record?r[a][n]=1&r[b][n]=2"), { r: { a: { n: 1 }, b: { n: 2 } } });
    faults(await ask("/q?f[min]=x"), "query.f.min");
  }),

  define("a date is RFC 3339", async ({ api, ask }) => {
    api.get("/q", { input: { query: z.object({ at: z.date() }) }, output }, ({ query }) => query.at.toISOString());
    for (const text of ["2026-03-01T00:00:00Z", "2026-03-01T02:00:00%2B02:00", "2026-03-01"]) {
      gives(await ask(`/q?at=${text}`), "2026-03-01T00:00:00.000Z");
    }
    for (const text of ["03/01/2026", "2026-02-30"]) refuses(await ask(`/q?at=${text}`), 422, /\d{4}-\d\d-\d\d|YYYY/);
  }),

  define("a large integer is exact or refused, never rounded", async ({ api, ask }) => {
    api.get("/int/{id}", { input: { path: z.object({ id: z.int() }) } }, () => {});
    api.get("/big/{id}", { input: { path: z.object({ id: z.int64() }) }, output }, ({ path }) => String(path.id + 0n));
    faults(await ask("/int/9007199254740993"), "path.id");
    gives(await ask("/big/9007199254740993"), "9007199254740993");
  }),

  define("headers and cookies arrive under their declared keys", async ({ api, ask }) => {
    const input = { headers: z.object({ "X-Tenant": z.string() }), cookies: z.object({ sid: z.string(), n: z.int() }) };
    api.get("/h", { input, output }, ({ headers, cookies }, ctx) => [headers, cookies, !ctx.header("constructor")]);
    const answer = await ask("/h", { headers: { "x-TENANT": "acme", cookie: "other=1; sid=a%20b; n=2" } });
    gives(answer, [{ "X-Tenant": "acme" }, { sid: "a b", n: 2 }, true]);
    faults(await ask("/h", { headers: { cookie: "n=2" } }), "header.x-tenant", "cookie.sid");
  }),

  define("a path parameter is decoded once", async ({ api, ask }) => {
    api.get("/names/{name}", { output }, ({ path }) => path.name);
    const names = { "a%2Fb": "a/b", "caf%C3%A9": "café", "%2541": "%41", "a+b;c": "a+b;c", "%3F%23": "?#", "%2D": "-" };
    for (const [sent, name] of Object.entries(names)) gives(await ask(`/names/${sent}`), name);
  }),

  define("a long path parameter arrives whole", async ({ api, ask }) => {
    api.get("/names/{name}", { output }, ({ path }) => path.name.length);
    gives(await ask(`/names/${"a".repeat(500)}`), 500);
  }),

  define("a malformed escape in the path is a 400 problem", async ({ api, ask }) => {
    api.get("/names/{name}", { output }, ({ path }) => path.name);
    for (const name of ["%zz", "%C3"]) refuses(await ask(`/names/${name}`), 400);
  }),

  define("coercions, codecs, unions, enums and literals work as written", async ({ api, ask }) => {
    echoQuery(api, {
      coerced: z.coerce.number(),
      flag: z.stringbool(),
      list: z.codec(z.string(), z.array(z.string()), { decode: (s) => s.split("-"), encode: (a) => a.join("-") }),
      size: z.union([z.int(), z.literal("all")]),
      order: z.enum(["1", "2"]),
      one: z.literal(1),
    });
    const rest = { coerced: 1.5, flag: true, list: ["a", "b"], order: "2", one: 1 };
    for (const size of [5, "all"]) {
      gives(await ask(`/q?coerced=1.5&flag=yes&list=a-b&order=2&one=1&size=${size}`), { ...rest, size });
    }
  }),

  define("a bad query and a bad body make one 422", async ({ api, ask }) => {
    api.post("/both", { input: { query: z.object({ n: z.int() }), body: z.object({ name: z.string() }) } }, () => {});
    const { errors } = faults(await ask("/both?n=x", postJson({ other: 1 })), "query.n", "body.name");
    same(errors?.find(({ location }) => location === "body.name")?.code, "required", "the code of a missing value");
  }),
];
