import { ignore } from "../base/step.js";
import type { Exchange } from "../exchange/exchange.js";
import { Problem } from "../http/problem.js";
import { isNodeStream } from "../http/producer.js";
import { type Chunk, discard, isStream, type Reply, setDelivery } from "../http/reply.js";
import { AS_THEY_ARE, byteLength, ofLength } from "./byte-framing.js";
import { isAbort } from "./problem-respond.js";
import { type Failure, ResponseStream } from "./response-stream.js";

/** The last step before the adapter. It makes Content-Length agree with the body, and ties a stream to the request. */
export function finish(reply: Reply, exchange: Exchange): Reply {
  const { status, headers, body } = reply;
  const bodiless = status === 204 || status === 205 || status === 304;
  // How a body is framed is for the host to say, and Node throws for a Trailer header where no trailers can follow.
  // Searching the values too is harmless, and costs less than `has`.
  if (headers.lines.includes("transfer-encoding")) headers.delete("transfer-encoding");
  if (headers.lines.includes("trailer")) headers.delete("trailer");
  setDelivery(reply, exchange);

  if (bodiless || exchange.method === "HEAD") {
    dropBody(reply, bodiless, exchange);
  } else if (isStream(body)) {
    reply.body = supervise(body, headers.get("content-length"), exchange);
    return reply;
  } else if (headers.lines.includes("content-length")) {
    headers.set("content-length", String(byteLength(body ?? "")));
  }
  exchange.finish();
  return reply;
}

/**
 * Makes a stream from middleware end with the request, even if outer middleware replaces its reply. A generator also
 * keeps the middleware's async context. Web and Node streams stay what they are, so that they can still be piped.
 */
export function tieToExchange(body: Reply["body"], exchange: Exchange): Reply["body"] {
  if (!isStream(body) || body instanceof ResponseStream) return body;
  if (!(body instanceof ReadableStream || isNodeStream(body))) {
    return new ResponseStream(body, { ...AS_THEY_ARE, answersAbort: answersAbort(exchange) }, exchange);
  }
  // It may fail before anyone reads it, which would end the process. Its reader still gets the error.
  if (isNodeStream(body)) body.on("error", ignore);
  exchange.onFinish(() => (isNodeStream(body) && body.readableFlowing !== null) || discard(body));
  return body;
}

/** After a timeout the client still waits, and middleware may stream its own page. A handler's stream stays cut. */
function answersAbort({ aborted }: Exchange): boolean {
  return aborted?.reason instanceof Problem;
}

function dropBody(reply: Reply, bodiless: boolean, exchange: Exchange): void {
  const { headers, body } = reply;
  // This stream is never read. It exists to stop the producer when the exchange finishes.
  if (isStream(body)) new ResponseStream(body, AS_THEY_ARE, exchange);
  else if (body !== undefined) headers.set("content-length", String(byteLength(body)));
  if (bodiless) for (const name of ["content-length", "content-type"]) headers.delete(name);
  reply.body = undefined;
}

function supervise(body: AsyncIterable<Chunk>, length: string | undefined, exchange: Exchange): ResponseStream {
  const onEnd = (failure: Failure | undefined): void => {
    if (failure !== undefined && !isAbort(failure.error, exchange)) exchange.report(failure.error);
    exchange.finish();
    // Whatever else the handler started for this stream stops on the signal.
    if (failure !== undefined) exchange.abort();
  };
  const framing = length === undefined ? AS_THEY_ARE : ofLength(length);
  return new ResponseStream(body, { ...framing, answersAbort: answersAbort(exchange), onEnd }, exchange);
}
