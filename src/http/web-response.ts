import { startTimer, type Timer } from "../base/timer.js";
import { dropReply, superviseHostWrite, timeHostWrite } from "./delivery.js";
import type { Raw } from "./host.js";
import { isPipedInto } from "./node-exposure.js";
import { honoBindingsOf, onClose, type ResponseLike } from "./node-response.js";
import { type Chunk, type Delivery, deliveryOf, discard, isStream, type Reply } from "./reply.js";
import { stalledError } from "./stall.js";

/** Handing on a large chunk in pieces of this size shows a slow reader's progress. */
const SLICE_BYTES = 64 * 1024;

/**
 * A reply as a web `Response`. A stream is read only as fast as the response is. It ends when the response is
 * cancelled, or is not read for `limits.sendTimeoutMs`.
 *
 * @example
 * return toResponse(await attachment.handle(request));
 */
export function toResponse(reply: Reply): Response {
  const { status, headers, body } = reply;
  const delivery = deliveryOf(reply);
  let res = honoBindingsOf(delivery.hostObjects)?.outgoing;
  if (res !== undefined && (res.headersSent || isPipedInto(res))) {
    if (isFromTheClient(delivery.hostObjects)) return leaveAsAnswered(reply, res);
    res = undefined;
  }
  if (res !== undefined) {
    superviseHostWrite(reply, res, delivery);
    timeHostWrite(reply, res, delivery);
  }
  if (!isStream(body)) return new Response(body as BodyInit | undefined, { status, headers: toHeadersInit(headers) });

  // The host's middleware may replace the response, and then nobody reads or cancels ours.
  if (res !== undefined) onClose(res, () => discard(body));
  const readable = toReadable(body, delivery, res === undefined ? delivery.sendTimeoutMs : Infinity);
  return new Response(readable, { status, headers: toHeadersInit(headers) });
}

/** A host's route may call the API in process and pass on its own bindings, whose response is then not ours. */
function isFromTheClient(raw: Raw | undefined): boolean {
  const { method, url = "" } = honoBindingsOf(raw)?.incoming ?? {};
  const request = raw?.fetch?.request;
  if (request === undefined || request.method !== method || !URL.canParse(url, request.url)) return false;
  return new URL(url, request.url).href === new URL(request.url).href;
}

/** The response that makes Hono's server write nothing. It would throw on a second head, and end a pipe early. */
function leaveAsAnswered(reply: Reply, res: ResponseLike): Response {
  dropReply(reply, res);
  const response = new Response(null, { status: reply.status, headers: { "x-hono-already-sent": "true" } });
  // Until its body is read, the server's own Response class takes a shortcut that ignores this header.
  void response.body;
  // Hono's middleware may copy the response, and the copy takes the shortcut again.
  if (res.headersSent) res.writeHead = () => res;
  return response;
}

/** A plain object is what runtimes take fastest, but it cannot hold a name twice. */
function toHeadersInit(headers: Reply["headers"]): HeadersInit {
  const { lines } = headers;
  const record: Record<string, string> = {};
  for (let at = 0; at < lines.length; at += 2) {
    const name = lines[at] as string;
    if (name in record) return new Headers([...headers]);
    record[name] = lines[at + 1] as string;
  }
  return record;
}

/** A fetch runtime shows that its client reads only by asking for the next piece, so the wait for that is timed. */
function toReadable(chunks: AsyncIterable<Chunk>, delivery: Delivery, timeoutMs: number): ReadableStream<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  const encoder = new TextEncoder();
  let unsent: Uint8Array = new Uint8Array();
  let cancelled = false;
  let timer: Timer;

  const cancel = async (): Promise<void> => {
    cancelled = true;
    clearTimeout(timer);
    await iterator.return?.();
  };
  const awaitReader = (controller: ReadableStreamDefaultController): void => {
    timer = startTimer(() => {
      const error = stalledError(delivery);
      delivery.report(error);
      controller.error(error);
      cancel().catch((failure) => delivery.report(failure));
    }, timeoutMs);
    timer?.unref?.();
  };
  const pull = async (controller: ReadableStreamDefaultController): Promise<void> => {
    clearTimeout(timer);
    if (unsent.length === 0) {
      const { done, value } = await iterator.next();
      if (cancelled) return;
      if (done) return controller.close();
      unsent = typeof value === "string" ? encoder.encode(value) : value;
    }
    const piece = unsent.length > SLICE_BYTES ? unsent.subarray(0, SLICE_BYTES) : unsent;
    unsent = unsent.subarray(piece.length);
    awaitReader(controller);
    controller.enqueue(piece);
  };
  return new ReadableStream({ start: awaitReader, pull, cancel }, { highWaterMark: 0 });
}
