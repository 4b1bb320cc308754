import { contain, ignore } from "../base/step.js";
import { type HeaderRecord, ReplyHeaders } from "./headers.js";
import type { Raw } from "./host.js";
import { DEFAULT_LIMITS } from "./limits.js";
import { producerOf } from "./producer.js";

/** A piece of a body. Text is sent as UTF-8. */
export type Chunk = string | Uint8Array;

/** What the code that sends a reply needs from its request. */
export interface Delivery {
  /** What `ctx.raw` gives, without the cost of preparing it for user code. */
  readonly hostObjects: Raw | undefined;
  readonly sendTimeoutMs: number;
  /** Tells `onError`. It never throws. */
  report(error: unknown): void;
}

/** For a reply that an adapter made itself. */
const NO_REQUEST: Delivery = {
  hostObjects: undefined,
  sendTimeoutMs: DEFAULT_LIMITS.sendTimeoutMs,
  report: (error) => console.error("zornica:", error),
};

/** Lets the code that sends a reply reach its request, through a field that is not part of the public class. */
export let deliveryOf: (reply: Reply) => Delivery;
export let setDelivery: (reply: Reply, delivery: Delivery) => void;

/**
 * A response on its way out, already serialized. Middleware may change any part of it, or make its own.
 *
 * @example
 * const maintenance: Middleware = (ctx, next) =>
 *   closed ? new Reply(200, "Back soon", { "content-type": "text/plain" }) : next();
 */
export class Reply {
  status: number;
  /** Whoever takes a stream either reads it to its end or calls `return()` on its iterator. */
  body: Chunk | AsyncIterable<Chunk> | undefined;
  readonly headers: ReplyHeaders;
  #delivery = NO_REQUEST;

  static {
    deliveryOf = (reply) => (#delivery in reply ? reply.#delivery : NO_REQUEST);
    setDelivery = (reply, delivery) => {
      reply.#delivery = delivery;
    };
  }

  constructor(status: number, body?: Chunk | AsyncIterable<Chunk>, headers?: HeaderRecord | ReplyHeaders) {
    this.status = status;
    this.body = body;
    this.headers = headers instanceof ReplyHeaders ? headers : new ReplyHeaders();
    if (headers === undefined || headers instanceof ReplyHeaders) return;
    for (const [name, value] of Object.entries(headers)) this.headers.append(name, value);
  }
}

export function isChunk(body: unknown): body is Chunk {
  return typeof body === "string" || body instanceof Uint8Array;
}

export function isStream(body: unknown): body is AsyncIterable<unknown> {
  return typeof body === "object" && body !== null && Symbol.asyncIterator in body;
}

/** Stops the producer of a body that will not be sent. A web stream that has a reader is left to that reader. */
export function discard(body: unknown): void {
  if (isStream(body)) contain(() => producerOf(body).stop(), ignore);
}

/** Throws for a reply that no host could send. `label` names the code that made it. */
export function checkSendable({ status, body }: Reply, label: string): void {
  if (!Number.isInteger(status) || status < 200 || status > 599) {
    throw new RangeError(`${label} gave the status ${String(status)}, which is not from 200 to 599.`);
  }
  if (body !== undefined && !isChunk(body) && !isStream(body)) {
    throw new TypeError(`${label} gave a body that is not text, bytes or an async iterable. Serialize it first.`);
  }
}

/** A reply that is ours to change. User code may hand one object to many requests, and cookies must not pile up on it. */
export function copyReply(source: Reply | Response): Reply {
  if (source instanceof Reply) {
    return new Reply(source.status, source.body, new ReplyHeaders([...source.headers.lines]));
  }
  const reply = new Reply(source.status, source.body ?? undefined);
  // `fetch` decodes a body but keeps the headers that describe the encoded one.
  const decoded = source.url !== "" && source.headers.has("content-encoding");
  for (const [name, value] of source.headers) reply.headers.append(name, value);
  for (const name of ["connection", "keep-alive", "transfer-encoding"]) reply.headers.delete(name);
  if (decoded) for (const name of ["content-encoding", "content-length"]) reply.headers.delete(name);
  return reply;
}
