import { LONGEST_DELAY } from "../base/timer.js";
import { fitToHttp2, isClosed, onClose, type ResponseLike, type SocketLike } from "./node-response.js";
import { type Delivery, deliveryOf, discard, type Reply } from "./reply.js";

/** How often a response is looked at within its time limit. It is dropped up to one interval late. */
const CHECKS = 4;
const PENDING_END_MS = 5000;
const WRITING_METHODS = ["writeHead", "write", "end"] as const;
/** Sending a large body in pieces of this size shows a slow reader's progress. */
export const SLICE_BYTES = 64 * 1024;

export function stalledError({ sendTimeoutMs }: Delivery): Error {
  return new Error(`Nothing of the response was read for ${sendTimeoutMs} ms (limits.sendTimeoutMs), so it was cut.`);
}

/**
 * Gives up a reply because the handler or the host has answered on `res` itself, which stands. A handler that does so
 * on purpose returns nothing, so a reply with no body is no loss. `isEnding` means that the host will end `res`.
 */
export function dropReply(reply: Reply, res: ResponseLike, isEnding = res.writableEnded): void {
  if (reply.body === undefined) {
    if (!isEnding) res.end();
    return;
  }
  const error = new Error(`The API's ${reply.status} reply was dropped, because the response had already been sent.`);
  discard(reply.body);
  deliveryOf(reply).report(error);
  if (isEnding) return;
  // Middleware that wraps `end`, such as express-session, may be holding back a call that the handler has made.
  if (!Object.hasOwn(res, "end")) cut(res, error);
  else {
    const timer = setTimeout(() => res.writableEnded || cut(res, error), PENDING_END_MS);
    onClose(res, () => clearTimeout(timer));
  }
}

/** Closes the response if bytes wait for the client and none is taken for `sendTimeoutMs`. */
export function dropIfStalled(res: ResponseLike, delivery: Delivery): void {
  const interval = delivery.sendTimeoutMs / CHECKS;
  if (interval > LONGEST_DELAY || isClosed(res)) return;
  let drains = 0;
  let last: string | undefined;
  let unchanged = 0;
  res.stream?.on("drain", () => drains++);
  // Checks are counted, not the time, so that a blocked event loop is not held against the client.
  const timer = setInterval(() => {
    const progress = res.stream === undefined ? http1Progress(res.socket) : http2Progress(res.stream, drains);
    unchanged = progress !== undefined && progress === last ? unchanged + 1 : 0;
    last = progress;
    if (unchanged < CHECKS) return;
    const error = stalledError(delivery);
    clearInterval(timer);
    delivery.report(error);
    cut(res, error);
  }, interval);
  timer.unref?.();
  onClose(res, () => clearInterval(timer));
}

interface Handle {
  readonly writeQueueSize?: number;
  readonly _parent?: Handle;
}

/** Text that changes as the client reads. Undefined while nothing waits for the client, as in a pipeline's queue. */
function http1Progress(socket: SocketLike | null | undefined): string | undefined {
  if (!socket?.writableLength) return undefined;
  // Only the handle shows progress within one large write; Node's socket timeout reads it too. TLS adds a level.
  const handle = (socket as { _handle?: Handle })._handle;
  return `${(socket.bytesWritten ?? 0) - socket.writableLength} ${(handle?._parent ?? handle)?.writeQueueSize}`;
}

function http2Progress(stream: NonNullable<ResponseLike["stream"]>, drains: number): string | undefined {
  const waiting = stream.writableLength;
  if (waiting === 0 || !(stream.writableNeedDrain || stream.writableEnded)) return undefined;
  // A host may write a large body in one piece, whose progress only the whole connection's count can show.
  const carried = waiting > 2 * SLICE_BYTES ? (stream.session?.socket.bytesWritten ?? 0) : 0;
  return `${drains} ${waiting} ${Math.floor(carried / 1024)}`;
}

/** Ends a response so that the client cannot take it for complete. HTTP/2 needs the error for that. */
export function cut(res: ResponseLike, cause: unknown): void {
  res.destroy(res.stream && new Error("The response failed.", { cause }));
}

/**
 * Prepares for a host, such as Fastify or Hono's Node server, to write `reply` on `res`. Those write from places where
 * a throw would end the process, so a hook that middleware has put on `res` is contained here.
 */
export function superviseHostWrite(reply: Reply, res: ResponseLike, delivery: Delivery): void {
  if (res.stream !== undefined) fitToHttp2(reply.headers);
  dropIfStalled(res, delivery);
  res.on("error", (error) => delivery.report(error));
  for (const name of WRITING_METHODS) if (Object.hasOwn(res, name)) containHook(res, name, delivery);
}

function containHook(res: ResponseLike, name: (typeof WRITING_METHODS)[number], delivery: Delivery): void {
  const methods = res as unknown as Record<typeof name, (...args: unknown[]) => unknown>;
  const hooked = methods[name];
  methods[name] = (...args) => {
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
}
