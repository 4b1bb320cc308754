// The server that the fault tests run in a process of its own. It has no handler for unhandled rejections, so one ends it.
import { setTimeout } from "node:timers/promises";
import { z } from "zod";
import {
  bearerAuth,
  binary,
  createApi,
  formParts,
  jsonArray,
  ndjson,
  problem,
  provide,
  sse,
  text,
  transformer,
} from "zornica";
import { serve } from "zornica/node";

/** What happened to each request, by the id in its `x-id` header. */
const journal = new Map();
const note = (ctx, entry) => journal.set(ctx.header("x-id"), [...(journal.get(ctx.header("x-id")) ?? []), entry]);

const VALUES = {
  error: () => new Error("secret"),
  string: () => "secret",
  undefined: () => undefined,
  null: () => null,
  bare: () => Object.create(null),
  lookalike: () => ({ status: 404, detail: "secret" }),
};

/** Fails where `x-fail` names this callback: "<callback> <throws or rejects> <value>". */
function failing(callback, order, result?) {
  const [where, how, what] = order?.split(" ") ?? [];
  if (where !== callback) return result;
  if (how === "rejects") return setTimeout(1).then(() => Promise.reject(VALUES[what]()));
  throw VALUES[what]();
}
const step = (callback, ctx, result?) => failing(callback, ctx.header("x-fail"), result);

const api = createApi({
  title: "Faults",
  version: "1.0.0",
  limits: { bodyTimeoutMs: 60_000 },
  formats: {
    "text/x-own": {
      serialize: (order) => failing("serialize", order, "ok"),
      parse: (bytes) => failing("parse", new TextDecoder().decode(bytes), "ok"),
    },
  },
  auth: {
    schemes: { bearer: bearerAuth({ verify: (_, ctx) => step("verify", ctx, { name: "Ada" }) }) },
    authorize: (_principal, _request, ctx) => step("authorize", ctx, true),
  },
  errorModel: {
    schema: z.object({ detail: z.string(), errors: z.int() }),
    contentType: "application/json",
    map: ({ message, errors }, ctx) => step("errorModel", ctx, { detail: message, errors: errors?.length ?? 0 }),
  },
  onError: (_, ctx) => note(ctx, "onError") && step("onError", ctx),
  onDiagnostic: (_, ctx) => step("onDiagnostic", ctx),
  use: [
    async (ctx, next) => {
      const reply = await next();
      ctx.onFinish(() => note(ctx, `finished ${reply.status}`));
      return reply;
    },
  ],
});

api.get("/journal/{id}", { output: z.array(z.string()) }, ({ path }) => journal.get(path.id) ?? []);
api.get("/memory", { output: z.number() }, () => {
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
});

api.post(
  "/callbacks",
  {
    security: { resource: (_, ctx) => step("resource", ctx, "things") },
    use: [
      (ctx, next) => step("middleware", ctx) ?? next(),
      async (ctx, next) => step("afterNext", ctx, await next()),
      provide((ctx) => step("provide", ctx, {})),
    ],
    transform: [transformer((body, ctx) => step("transformer", ctx, body), { schema: (body) => body })],
    input: { body: z.string().refine((order) => failing("refinement", order, true)) },
    validate: (_, ctx) => step("validate", ctx),
    output: z.codec(z.string(), z.string(), { decode: String, encode: (order) => failing("codec", order, order) }),
  },
  ({ body }, ctx) => {
    ctx.onFinish(() => step("onFinish", ctx));
    if (body.startsWith("errorModel")) throw problem(409);
    if (body.startsWith("onError")) throw new Error("secret");
    if (body.startsWith("onDiagnostic")) ctx.setHeader("x-name", "a\nb");
    return step("handler", ctx, body);
  },
);

const Row = z.object({ a: z.string(), b: z.int(), c: z.boolean(), d: z.email(), e: z.date() });
async function count(items, ctx) {
  let seen = 0;
  note(ctx, "reading");
  for await (const _ of items) seen++;
  return seen;
}
const BODIES = {
  value: z.unknown(),
  rows: z.array(Row),
  file: z.object({ file: z.file() }),
  ndjson: ndjson(z.unknown()),
  jsonArray: jsonArray(z.unknown()),
  formParts: formParts(),
  stream: binary("*/*", { stream: true }),
};
for (const [name, body] of Object.entries(BODIES)) {
  const handler = ({ body }, ctx) => (body?.[Symbol.asyncIterator] ? count(body, ctx) : 1);
  const announce = (ctx, next) => note(ctx, "started") && next();
  api.post(`/${name}`, { input: { body }, output: z.int(), use: [announce] }, handler);
  api.post(`/impatient/${name}`, { input: { body }, output: z.int(), limits: { bodyTimeoutMs: 200 } }, handler);
}

// These start a read and drop its promise, which the client then makes reject.
api.post("/dropped/bytes", {}, async (_, ctx) => {
  void ctx.bytes();
  await setTimeout(50);
});
api.post("/dropped/item", { input: { body: ndjson(z.int()) } }, async ({ body }) => {
  void body[Symbol.asyncIterator]().next();
  await setTimeout(50);
});

const ENDLESS = {
  ndjson: [ndjson(z.string()), "x".repeat(100)],
  sse: [sse({ message: z.string() }), { event: "message", data: "x" }],
  binary: [binary(), new Uint8Array(65_536)],
  empty: [text(), ""],
};
for (const [name, [output, item]] of Object.entries(ENDLESS)) {
  api.get(`/endless/${name}`, { output }, async function* (_, ctx) {
    try {
      for (;;) yield item;
    } finally {
      note(ctx, ctx.signal.aborted ? "closed after abort" : "closed");
      await step("finally", ctx);
    }
  });
}

console.log(`Listening on ${(await serve(api, { port: 0, hostname: "127.0.0.1" })).url}`);
