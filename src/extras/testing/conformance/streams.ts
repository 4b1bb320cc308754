import { z } from "zod";
import { binary, jsonArray, ndjson, problem, sse } from "../../../index.js";
import { topic } from "./case.js";
import { check, faults, gives, hasHeader, hasStatus, refuses, same } from "./expect.js";
import { aborted, latch, pause, post, readerOf, streamOf } from "./requests.js";

const define = topic("streams");
const NDJSON = "application/x-ndjson";
const BYTES = "application/octet-stream";
const ticks = sse({ tick: z.int() });
const tick = (data: number) => ({ event: "tick" as const, data });

/** 256 MiB in all: far more than the buffers between two ends hold. */
const FLOOD = { chunk: 2 ** 16, chunks: 4096 };

/** Waits until `progress` stands still, and gives it. A busy machine can only make it smaller. */
async function settled(progress: () => number): Promise<number> {
  for (let last = -1; last !== progress(); await pause(150)) last = progress();
  return progress();
}

export const streamCases = [
  define("NDJSON is read with CRLF, blank lines and no last newline", async ({ api, ask }) => {
    api.post("/sum", { input: { body: ndjson(z.int()) }, output: z.int() }, async ({ body }) => {
      let sum = 0;
      for await (const item of body) sum += item;
      return sum;
    });
    gives(await ask("/sum", post("1\r\n\r\n2\n\n30", NDJSON)), 33);
    faults(await ask("/sum", post('1\n2\n"three"\n', NDJSON)), "body[2]");
  }),

  define("items reach the handler while the body is still being sent", async ({ api, ask }) => {
    const first = latch();
    api.post("/in", { input: { body: ndjson(z.int()) }, output: z.array(z.int()) }, async ({ body }) => {
      const items: number[] = [];
      for await (const item of body) if (items.push(item) === 1) first.reach();
      return items;
    });
    gives(await ask("/in", post(streamOf("1000\n", first.reached, "2\n"), NDJSON)), [1000, 2]);
  }),

  define("an upload waits for a handler that reads slowly", async ({ api, ask }) => {
    let sent = 0;
    const input = { body: binary(BYTES, { stream: true }) };
    const ahead = latch<number>();
    api.post("/in", { input, limits: { bodyBytes: Infinity } }, async ({ body }) => {
      let held = false;
      for await (const _ of body) {
        if (!held) ahead.reach(await settled(() => sent));
        held = true;
      }
    });
    let measured = false;
    const body = new ReadableStream({
      pull: (flow) => (measured || ++sent > FLOOD.chunks ? flow.close() : flow.enqueue(new Uint8Array(FLOOD.chunk))),
    });
    const [answer] = await Promise.all([
      ask("/in", post(body, BYTES)),
      ahead.reached.then((chunks) => {
        measured = true;
        check(chunks < FLOOD.chunks, "the client to be held back, but all of its body was taken");
      }),
    ]);
    hasStatus(answer, 204);
  }),

  define("items, arrays and files are sent whole", async ({ api, ask }) => {
    api.get("/lines", { output: ndjson(z.string()) }, () => ["é", "b"]);
    api.get("/array", { output: jsonArray(z.int()) }, () => [1, 2]);
    api.get("/none", { output: ndjson(z.int()) }, () => []);
    api.get("/file", { output: binary() }, () => new File([new Uint8Array(500_000)], "a.bin"));
    same((await ask("/lines")).text, '"é"\n"b"\n', "the lines");
    gives(await ask("/array"), [1, 2]);
    same((await ask("/none")).text, "", "a stream of no items");
    const file = await ask("/file");
    same(file.bytes.length, 500_000, "the file's size");
    hasHeader(file, "content-disposition", /a\.bin/);
  }),

  define("the headers of a quiet event stream go out at once", async ({ api, open }) => {
    api.get("/events", { output: sse({ tick: z.int() }, { heartbeatMs: Infinity }) }, async function* (_, ctx) {
      await aborted(ctx.signal);
      yield tick(1);
    });
    const response = await open("/events");
    same([response.status, response.headers.get("content-type")], [200, "text/event-stream"], "the head");
    readerOf(response).cancel();
  }),

  define("each event goes out as it is made, with heartbeats between", async ({ api, open }) => {
    const heard = latch();
    api.get("/events", { output: sse({ tick: z.int() }, { heartbeatMs: 20 }) }, async function* () {
      yield { ...tick(1), id: 7 };
      await heard.reached;
      yield tick(2);
    });
    const readUntil = readerOf(await open("/events"));
    await readUntil("event: tick\nid: 7\ndata: 1\n\n:\n\n");
    heard.reach();
    await readUntil("data: 2\n\n");
  }),

  define("set-up that throws is an ordinary problem", async ({ api, ask }) => {
    const refuse = (): never => {
      throw problem(404, "No such feed");
    };
    api.get("/handler", { output: ticks }, refuse);
    api.get("/generator", { output: ticks }, async function* () {
      yield refuse();
    });
    for (const path of ["/handler", "/generator"]) refuses(await ask(path), 404, /No such feed/);
  }),

  define("HEAD does not leave a stream running", async ({ api, ask }) => {
    const stopped = latch();
    api.get("/events", { output: ticks }, async function* () {
      try {
        while (true) yield tick(1);
      } finally {
        stopped.reach();
      }
    });
    hasHeader(await ask("/events", { method: "HEAD" }), "content-type", "text/event-stream");
    await stopped.reached;
  }),

  define("a client that leaves mid-stream aborts the signal and ends the generator", async ({ api, open, errors }) => {
    const ended = latch();
    api.get("/events", { output: ticks }, async function* (_, ctx) {
      try {
        yield tick(1);
        await aborted(ctx.signal);
        while (true) yield tick(2);
      } finally {
        ended.reach();
      }
    });
    const client = new AbortController();
    await readerOf(await open("/events", { signal: client.signal }))("data: 1");
    client.abort();
    await ended.reached;
    same(errors.map(String), [], "what onError heard");
  }),

  define("a client that leaves before the reply aborts the signal", async ({ api, open }) => {
    const [started, noticed] = [latch<boolean>(), latch()];
    api.post("/slow", { input: { body: binary() } }, async (_, { signal }) => {
      await pause(20);
      started.reach(signal.aborted);
      await aborted(signal);
      noticed.reach();
    });
    const client = new AbortController();
    open("/slow", { ...post("x", BYTES), signal: client.signal }).catch(() => {});
    same(await started.reached, false, "signal.aborted while the client waits");
    client.abort();
    await noticed.reached;
  }),

  define("a complete exchange does not abort the signal", async ({ api, ask }) => {
    const signals: AbortSignal[] = [];
    api.get("/whole", { output: z.int() }, (_, ctx) => signals.push(ctx.signal));
    api.get("/streamed", { output: ndjson(z.int()) }, (_, ctx) => [signals.push(ctx.signal)]);
    for (const path of ["/whole", "/streamed", "/whole"]) hasStatus(await ask(path), 200);
    check(!signals.some((signal) => signal.aborted), "no signal to be aborted");
  }),

  define("an upload that is cut short does not pass for a whole one", async ({ api, open }) => {
    const [started, outcome] = [latch(), latch<string>()];
    const input = { body: binary(BYTES, { stream: true }) };
    api.post("/in", { input, limits: { bodyTimeoutMs: Infinity } }, async ({ body }) => {
      try {
        for await (const _ of body) started.reach();
        outcome.reach("complete");
      } catch {
        outcome.reach("cut short");
      }
    });
    const client = new AbortController();
    open("/in", { ...post(streamOf("x", latch().reached), BYTES), signal: client.signal }).catch(() => {});
    await started.reached;
    client.abort();
    same(await outcome.reached, "cut short", "the upload");
  }),

  define("the producer waits for a client that reads slowly", async ({ api, open }) => {
    let made = 0;
    // A host that compresses would shrink zeros until they fit its buffers.
    const noise = crypto.getRandomValues(new Uint8Array(FLOOD.chunk)).fill(0, 0, 1);
    const ended = latch();
    api.get("/flood", { output: binary() }, async function* () {
      try {
        for (; made < FLOOD.chunks; made++) yield noise.slice();
      } finally {
        ended.reach();
      }
    });
    const client = new AbortController();
    const readUntil = readerOf(await open("/flood", { signal: client.signal }));
    await readUntil("\0");
    check((await settled(() => made)) < FLOOD.chunks, "the producer to be held back, but it ran to its end");
    client.abort();
    readUntil.cancel();
    await ended.reached;
  }),

  define("a producer that throws mid-stream does not look like a clean end", async ({ api, open, errors }) => {
    const [heard, cause] = [latch(), new Error("The cursor broke.")];
    api.get("/lines", { output: ndjson(z.int()) }, async function* () {
      yield 1;
      await heard.reached;
      throw cause;
    });
    const reader = ((await open("/lines")).body as ReadableStream<Uint8Array>).getReader();
    await reader.read();
    heard.reach();
    const ending = await reader.read().then(
      ({ value }) => (value === undefined ? "a clean end" : new TextDecoder().decode(value)),
      () => "a failure",
    );
    same(ending, "a failure", "what follows the last item");
    check(errors.length === 1 && errors[0] === cause, "onError to get the cause once");
  }),
];
