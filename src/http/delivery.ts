import { isPipedInto, reportErrors } from "./node-exposure.js";
import { cut, fitToHttp2, http2StreamOf, onClose, type ResponseLike } from "./node-response.js";
import { type Delivery, deliveryOf, discard, isStream, type Reply } from "./reply.js";
import { dropIfStalled, writeInFrames } from "./stall.js";

const PENDING_END_MS = 5000;
const WRITING_METHODS = ["writeHead", "write", "end"] as const;

/**
 * Gives up a reply because the handler or the host has answered on `res` itself, which stands. A handler that does so
 * on purpose returns nothing, so a reply with no body is no loss. `isEnding` means that the host will end `res`.
 */
export function dropReply(reply: Reply, res: ResponseLike, isEnding = res.writableEnded): void {
  const endsByItself = isEnding || isPipedInto(res);
  if (reply.body === undefined) {
    if (!endsByItself) res.end();
    return;
  }
  const error = new Error(`The API's ${reply.status} reply was dropped, because the response had already been sent.`);
  discard(reply.body);
  deliveryOf(reply).report(error);
  if (endsByItself) return;
  // Middleware that wraps `end`, such as express-session, may be holding back a call that the handler has made.
  if (!Object.hasOwn(res, "end")) cut(res, error);
  else {
    const timer = setTimeout(() => res.writableEnded || cut(res, error), PENDING_END_MS);
    onClose(res, () => clearTimeout(timer));
  }
}

/**
 * Prepares for a host, such as Fastify or Hono's Node server, to write `reply` on `res`. Those write from places where
 * a throw would end the process, so a hook that middleware has put on `res` is contained here.
 */
export function superviseHostWrite(reply: Reply, res: ResponseLike, delivery: Delivery): void {
  const stream = http2StreamOf(res);
  if (stream !== undefined) {
    fitToHttp2(reply.headers);
    writeInFrames(stream);
  }
  for (const name of WRITING_METHODS) if (Object.hasOwn(res, name)) containHook(res, name, delivery);
}

/** Applies the time limit to a host's write. Most whole bodies are gone within the turn, and never cost a timer. */
export function timeHostWrite(reply: Reply, res: ResponseLike, delivery: Delivery): void {
  if (isStream(reply.body)) watch(res, delivery);
  else if (!res.writableFinished) setImmediate(watchIfUnsent, res, delivery);
}

function watchIfUnsent(res: ResponseLike, delivery: Delivery): void {
  if (!res.writableFinished) watch(res, delivery);
}

function watch(res: ResponseLike, delivery: Delivery): void {
  dropIfStalled(res, delivery);
  reportErrors(res, delivery);
}

function containHook(res: ResponseLike, name: (typeof WRITING_METHODS)[number], delivery: Delivery): void {
  const methods = res as unknown as Record<typeof name, (...args: unknown[]) => unknown>;
  const hooked = methods[name];
  const contained = (...args: unknown[]): unknown => {
    try {
      return hooked.apply(res, args);
    } catch (error) {
      // The host goes on writing until it notices the cut, and each call would fail again.
      methods[name] = () => res;
      delivery.report(error);
      cut(res, error);
      return res;
    }
  };
  methods[name] = contained;
}
