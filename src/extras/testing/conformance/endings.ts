import { z } from "zod";
import { binary, type Middleware, ndjson, problem, Reply } from "../../../index.js";
import { topic } from "./case.js";
import { check, gives, hasHeader, hasStatus, refuses, same } from "./expect.js";
import { aborted, latch, pause, post, readerOf, streamOf } from "./requests.js";

const define = topic("endings");
const BYTES = "application/octet-stream";

const answering =
  (headers: Record<string, string | string[]>): Middleware =>
  () =>
    new Reply(200, '"ok"', { "content-type": "application/json", ...headers });

export const endingCases = [
  define("a Trailer header from upstream is left out", async ({ api, ask, errors }) => {
    api.get("/proxy", { use: [() => new Response("ok", { headers: { trailer: "expires" } })] }, () => {});
    for (const method of ["HEAD", "GET"]) {
      const answer = await ask("/proxy", { method });
      hasStatus(answer, 200);
      hasHeader(answer, "trailer", null);
    }
    same(errors.map(String), [], "what onError heard");
  }),

  define("connection headers and repeated ones do not fail the reply", async ({ api, ask, errors }) => {
    const connection = { "keep-alive": "timeout=5", upgrade: "h2c", "proxy-connection": "keep-alive", te: "gzip" };
    api.get("/connection", { use: [answering(connection)] }, () => {});
    api.get("/repeated", { use: [answering({ "content-language": ["bg", "en"] })] }, () => {});
    gives(await ask("/connection"), "ok");
    hasHeader(await ask("/repeated"), "content-language", "bg, en");
    same(errors.map(String), [], "what onError heard");
  }),

  define("a stream that middleware replaces is cancelled", async ({ api, ask }) => {
    const cancelled = latch();
    const replace: Middleware = async (_, next) => {
      await next();
      return problem(502, "The upstream is wrong.");
    };
    const proxy: Middleware = () => new Response(new ReadableStream({ cancel: () => cancelled.reach() }));
    api.get("/proxy", { use: [replace, proxy] }, () => {});
    refuses(await ask("/proxy"), 502);
    await cancelled.reached;
  }),

  define("a body that is cut short never reaches the handler", async ({ api, open }) => {
    const [started, finished] = [latch(), latch()];
    let ran = false;
    const watch: Middleware = (ctx, next) => {
      ctx.onFinish(() => finished.reach());
      started.reach();
      return next();
    };
    api.post("/in", { use: [watch], input: { body: binary(BYTES) }, limits: { bodyTimeoutMs: Infinity } }, () => {
      ran = true;
    });
    const client = new AbortController();
    open("/in", { ...post(streamOf("abc", latch().reached), BYTES), signal: client.signal }).catch(() => {});
    await started.reached;
    await pause(50);
    client.abort();
    await finished.reached;
    check(!ran, "the handler not to run");
  }),

  define("a client that stops reading is dropped", async ({ api, open, errors }) => {
    const ended = latch();
    // A host that compresses would shrink zeros until they fit its buffers.
    const noise = crypto.getRandomValues(new Uint8Array(2 ** 16));
    api.get("/flood", { output: binary(), limits: { sendTimeoutMs: 200 } }, async function* () {
      try {
        while (true) yield noise.slice();
      } finally {
        ended.reach();
      }
    });
    const response = await open("/flood");
    await ended.reached;
    check(/sendTimeoutMs/.test(String(errors)), `onError to hear of the limit, but it heard: ${errors}`);
    const ending = await response.arrayBuffer().then(
      () => "a clean end",
      () => "a failure",
    );
    same(ending, "a failure", "what follows the last byte");
  }),

  define("a quiet stream is not taken for a stalled one", async ({ api, ask }) => {
    api.get("/lines", { output: ndjson(z.int()), limits: { sendTimeoutMs: 400 } }, async function* () {
      yield 1;
      await pause(1000);
      yield 2;
    });
    same((await ask("/lines")).text, "1\n2\n", "the lines");
  }),

  define("the client's address can be read after it has left", async ({ api, ask, open }) => {
    const address = latch<string | undefined>();
    api.get("/late", { output: ndjson(z.int()) }, async function* (_, ctx) {
      try {
        yield 1;
        await aborted(ctx.signal);
      } finally {
        await pause(20);
        address.reach(ctx.clientIp);
      }
    });
    api.get("/now", { output: z.string().nullable() }, (_, ctx) => ctx.clientIp ?? null);
    const client = new AbortController();
    await readerOf(await open("/late", { signal: client.signal }))("1");
    client.abort();
    const late = (await address.reached) ?? null;
    gives(await ask("/now"), late);
  }),
];
