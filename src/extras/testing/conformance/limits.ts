import { z } from "zod";
import { binary, form, middleware, ndjson, text } from "../../../index.js";
import { topic } from "./case.js";
import { check, gives, hasStatus, refuses, same } from "./expect.js";
import { compress, JSON_TYPE, never, pause, post, postJson, streamOf } from "./requests.js";

const define = topic("limits");
const output = z.unknown();
const BYTES = "application/octet-stream";
const URL_ENCODED = "application/x-www-form-urlencoded";

async function count(items: AsyncIterable<unknown>): Promise<number> {
  let total = 0;
  for await (const _ of items) total++;
  return total;
}

/** For each kind of body: its media type, and the text before and after the padding that brings it to a size. */
const KINDS = [
  ["JSON", z.array(z.string()), JSON_TYPE, '["', '"]'],
  ["a form", form(z.object({ a: z.string() })), URL_ENCODED, "a=", ""],
  ["text", text(), "text/plain", "", ""],
  ["bytes", binary(), BYTES, "", ""],
  ["streamed bytes", binary(BYTES, { stream: true }), BYTES, "", ""],
  ["NDJSON", ndjson(z.string()), "application/x-ndjson", '"', '"\n'],
  [
    "an upload",
    z.object({ a: z.file() }),
    "multipart/form-data; boundary=b",
    '--b\r\nContent-Disposition: form-data; name="a"; filename="a"\r\n\r\n',
    "\r\n--b--\r\n",
  ],
] as const;

export const limitCases = [
  ...KINDS.map(([name, kind, type, before, after]) =>
    define(`${name} of just bodyBytes passes and one byte more is a 413`, async ({ api, ask }) => {
      api.post("/in", { input: { body: kind }, limits: { bodyBytes: 200 } }, async ({ body }) => {
        if (Symbol.asyncIterator in Object(body)) await count(body as AsyncIterable<unknown>);
      });
      const sized = (size: number): string => before.padEnd(size - after.length, "x") + after;
      for (const frame of [String, streamOf]) {
        hasStatus(await ask("/in", post(frame(sized(200)), type)), 204);
        refuses(await ask("/in", post(frame(sized(201)), type)), 413, /200/);
      }
    }),
  ),

  define("the default is 1 MiB, and Infinity lifts it", async ({ api, ask }) => {
    const input = { body: z.array(z.string()) };
    api.post("/default", { input }, () => {});
    api.post("/lifted", { input, limits: { bodyBytes: Infinity } }, () => {});
    const sized = (size: number) => postJson(["x".repeat(size - 4)]);
    hasStatus(await ask("/default", sized(2 ** 20)), 204);
    refuses(await ask("/default", sized(2 ** 20 + 1)), 413);
    hasStatus(await ask("/lifted", sized(3 * 2 ** 20)), 204);
  }),

  define("the 413 does not wait for the rest of the body", async ({ api, ask }) => {
    api.post("/in", { input: { body: binary() }, limits: { bodyBytes: 100, bodyTimeoutMs: Infinity } }, () => {});
    refuses(await ask("/in", post(streamOf("x".repeat(101), never()), BYTES)), 413);
  }),

  define("the 413 reaches a client that is still sending", async ({ api, ask }) => {
    api.post("/in", { input: { body: binary() }, limits: { bodyBytes: 100 } }, () => {});
    refuses(await ask("/in", post(new Uint8Array(8 * 2 ** 20), BYTES)), 413);
    hasStatus(await ask("/in", post("x", BYTES)), 204);
  }),

  define("a compressed body counts as what it inflates to", async ({ api, ask }) => {
    api.post("/in", { input: { body: z.array(z.string()) }, limits: { bodyBytes: 1000 } }, () => {});
    const sized = async (size: number) =>
      post(await compress(JSON.stringify(["x".repeat(size - 4)]), "gzip"), JSON_TYPE, { "content-encoding": "gzip" });
    hasStatus(await ask("/in", await sized(1000)), 204);
    refuses(await ask("/in", await sized(1001)), 413);
  }),

  define("a body that stalls is a 408, whole or streamed", async ({ api, ask }) => {
    const limits = { bodyTimeoutMs: 50 };
    api.post("/whole", { input: { body: binary() }, limits }, () => {});
    api.post("/streamed", { input: { body: binary(BYTES, { stream: true }) }, limits, output }, ({ body }) =>
      count(body),
    );
    for (const path of ["/whole", "/streamed"]) refuses(await ask(path, post(streamOf("x", never()), BYTES)), 408);
  }),

  define("the clock stops once the body is read", async ({ api, ask }) => {
    // The wait lets the body arrive before the clock starts, however busy the machine is.
    const use = [middleware((_, next) => pause(200).then(next))];
    api.post("/slow", { input: { body: binary() }, use, limits: { bodyTimeoutMs: 300 }, output }, async (_, ctx) => {
      await pause(400);
      return ctx.signal.aborted;
    });
    gives(await ask("/slow", post("x", BYTES)), false);
  }),

  define("nesting past depth is a 400", async ({ api, ask }) => {
    const input = { body: z.array(z.unknown()), query: z.object({ q: z.record(z.string(), z.unknown()).optional() }) };
    api.post("/in", { input }, () => {});
    const nested = (depth: number) => post("[".repeat(depth) + "]".repeat(depth), JSON_TYPE);
    hasStatus(await ask("/in", nested(64)), 204);
    for (const depth of [65, 20_000]) refuses(await ask("/in", nested(depth)), 400);
    refuses(await ask(`/in?q${"[a]".repeat(70)}=1`, nested(1)), 400);
  }),

  define("more fields than the limit are a 400", async ({ api, ask }) => {
    const Fields = z.object({ a: z.array(z.int()) });
    api.get("/query", { input: { query: Fields }, output }, ({ query }) => query.a.length);
    api.post("/form", { input: { body: form(Fields) }, output }, ({ body }) => body.a.length);
    const fields = (total: number): string => Array(total).fill("a=1").join("&");
    gives(await ask(`/query?${fields(1000)}`), 1000);
    refuses(await ask(`/query?${fields(1001)}`), 400);
    gives(await ask("/form", post(fields(1000), URL_ENCODED)), 1000);
    refuses(await ask("/form", post(fields(1001), URL_ENCODED)), 400);
  }),

  define("the list of errors is cut, and the detail says so", async ({ api, ask }) => {
    api.post("/in", { input: { body: z.array(z.object({ a: z.string(), b: z.string() })) } }, () => {});
    const { errors, detail } = refuses(await ask("/in", postJson(Array(20_000).fill({}))), 422);
    same(errors?.length, 100, "the number of errors");
    check(detail.includes("100"), `the detail to mention the cut, but it is "${detail}"`);
  }),
];
