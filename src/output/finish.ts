import type { Exchange } from "../exchange/exchange.js";
import { type Chunk, isStream, type Reply } from "../exchange/reply.js";
import { isAbort } from "../problems/respond.js";
import { Outflow } from "./outflow.js";

/** The last stage before the adapter: drops a body that HTTP forbids, and sees a stream through to its end. */
export function finish(reply: Reply, exchange: Exchange): Reply {
  const { status, body } = reply;
  const bodiless = status === 204 || status === 205 || status === 304;

  if (!isStream(body)) exchange.finish();
  else {
    const stream = supervise(body, exchange);
    reply.body = stream;
    if (bodiless || exchange.method === "HEAD") void stream.return();
  }

  if (bodiless) {
    reply.body = undefined;
    reply.headers.delete("content-length");
    reply.headers.delete("content-type");
  } else if (exchange.method === "HEAD") {
    reply.body = undefined;
    if (body !== undefined && !isStream(body)) reply.headers.set("content-length", String(byteLength(body)));
  }
  return reply;
}

function supervise(body: AsyncIterable<Chunk>, exchange: Exchange): Outflow {
  const onEnd = (failure: { readonly error: unknown } | undefined): void => {
    if (failure !== undefined && !isAbort(failure.error, exchange)) exchange.report(failure.error);
    exchange.finish();
  };
  return new Outflow(body, { frame: asChunk, onEnd }, exchange);
}

export function asChunk(item: unknown): Chunk {
  if (typeof item === "string" || item instanceof Uint8Array) return item;
  throw new TypeError("A body stream must yield strings or Uint8Arrays.");
}

function byteLength(body: Chunk): number {
  return typeof body === "string" ? new TextEncoder().encode(body).length : body.length;
}
