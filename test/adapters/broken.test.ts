import { expect, test } from "vitest";
import { attach, fromRequest, Reply, toResponse } from "zornica";
import { conformanceCases } from "../../src/extras/testing/conformance/index.js";

/** An adapter that is right but for what `onRequest` and `onReply` do to it. */
function adapter({ onRequest = (request) => request, onReply = (reply) => reply }) {
  return (api, options) => {
    const { handle } = attach(api, options);
    const fetch = async (request) => toResponse(await onReply(await handle(fromRequest(await onRequest(request), {}))));
    return { url: "http://localhost", fetch, close() {} };
  };
}

const withBody = (read) => async (request) =>
  request.body === null ? request : new Request(request, { body: await read(request) });
const withStream = (change) => (reply) =>
  reply.body?.[Symbol.asyncIterator] ? new Reply(reply.status, change(reply.body), reply.headers) : reply;

async function* swallow(chunks) {
  try {
    yield* chunks;
  } catch {}
}

async function* gather(chunks) {
  const all = [];
  for await (const chunk of chunks) all.push(chunk);
  yield* all;
}

const FAULTS = [
  [
    "decodes the path",
    { onRequest: (request) => new Request(decodeURIComponent(request.url)) },
    "decoded once",
    /"a\/b"|404/,
  ],
  ["reads the body as text", { onRequest: withBody((request) => request.text()) }, "bytes and text pass", /same bytes/],
  ["buffers the body", { onRequest: withBody((request) => request.blob()) }, "items reach the handler", /hung/],
  ["drops the abort", { onRequest: (request) => new Request(request, { signal: null }) }, "before the reply", /hung/],
  [
    "joins cookies",
    { onReply: (reply) => new Reply(204, undefined, { "set-cookie": reply.headers.get("set-cookie") }) },
    "each cookie",
    /the cookies/,
  ],
  ["hides a stream's failure", { onReply: withStream(swallow) }, "throws mid-stream", /a clean end/],
  ["buffers the reply", { onReply: withStream(gather) }, "the producer waits", /held back/],
];

test.for(FAULTS)("the suite fails an adapter that %s", async ([, fault, part, failure]) => {
  const { run } = conformanceCases.find(({ name }) => name.includes(part));
  await run(adapter({}));
  const options = failure.test("hung") ? { timeoutMs: 500 } : {};
  await expect(run(adapter(fault), options)).rejects.toThrow(failure);
});

test("no two cases have one name", () => {
  expect(new Set(conformanceCases.map(({ name }) => name)).size).toBe(conformanceCases.length);
});
