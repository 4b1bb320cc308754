// Finds out whether a client is still reading a response on Node's http or http2 server.
import { LONGEST_DELAY } from "../base/timer.js";
import {
  cut,
  type Http2StreamLike,
  http2StreamOf,
  isClosed,
  onClose,
  type ResponseLike,
  type SocketLike,
} from "./node-response.js";
import type { Delivery } from "./reply.js";

/** How often a response is looked at within its time limit. It is dropped up to one interval late. */
const CHECKS = 4;
/** The usual size of an HTTP/2 frame. Streams that share a connection take turns at sending one. */
const FRAME_BYTES = 16 * 1024;

export function stalledError({ sendTimeoutMs }: Delivery): Error {
  return new Error(
    `No more of the response could be sent for ${sendTimeoutMs} ms (limits.sendTimeoutMs), so it was cut.`,
  );
}

/** Closes the response if bytes wait for the client and none can be sent for `sendTimeoutMs`. */
export function dropIfStalled(res: ResponseLike, delivery: Delivery): void {
  const interval = delivery.sendTimeoutMs / CHECKS;
  if (interval > LONGEST_DELAY || isClosed(res)) return;
  const stream = http2StreamOf(res);
  let drains = 0;
  let last: string | undefined;
  let unchanged = 0;
  stream?.on("drain", () => drains++);
  // Checks are counted, not the time, so that a blocked event loop is not held against the client.
  const timer = setInterval(() => {
    const progress = stream === undefined ? http1Progress(res.socket) : http2Progress(stream, drains);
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

/**
 * HTTP/2 shows no progress within one write, so a slow reader of a large one would be taken for a stalled one. From
 * now on, large writes to `stream` go out a frame at a time, whoever makes them.
 */
export function writeInFrames(stream: Http2StreamLike): void {
  const { write } = stream;
  const writeFrames: typeof write = (chunk, encoding, callback) => {
    if (!(chunk?.length > FRAME_BYTES)) return write.call(stream, chunk, encoding, callback);
    const bytes =
      typeof chunk === "string" ? Buffer.from(chunk, typeof encoding === "string" ? encoding : "utf8") : chunk;
    // Node would join the waiting frames into one write again.
    if (!Object.hasOwn(stream, "_writev")) {
      stream._writev = undefined;
      stream.once("drain", () => delete stream._writev);
    }
    let at = 0;
    for (; at + FRAME_BYTES < bytes.length; at += FRAME_BYTES) write.call(stream, bytes.subarray(at, at + FRAME_BYTES));
    return write.call(stream, bytes.subarray(at), typeof encoding === "function" ? encoding : callback);
  };
  stream.write = writeFrames;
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

function http2Progress(stream: Http2StreamLike, drains: number): string | undefined {
  const waiting = stream.writableLength;
  return waiting > 0 && (stream.writableNeedDrain || stream.writableEnded) ? `${drains} ${waiting}` : undefined;
}
