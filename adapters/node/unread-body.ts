import type { Http2ServerRequest } from "node:http2";
import { onClose } from "../../src/http/node-response.js";
import type { NodeRequest, NodeResponse } from "./request.js";

/** How long a client that is still sending gets to notice the reply before its connection is closed. */
const LINGER_MS = 2000;
/** An unread body up to this size is cheaper to discard than a new connection is to open. */
const SMALL_BODY_BYTES = 64 * 1024;

/** Node would read all the rest of such a body to keep the connection, however large or slow it is. */
export function leavesBodyUnread(req: NodeRequest): boolean {
  if (req.complete || req.httpVersionMajor !== 1) return false;
  const { "content-length": length, "transfer-encoding": chunked } = req.headers;
  return chunked !== undefined || Number(length) > SMALL_BODY_BYTES || req.readableFlowing === false;
}

/** Closing a socket with unread bytes resets it, which can destroy the reply before the client has read it. */
export function linger(req: NodeRequest, res: NodeResponse): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      resolve();
    };
    const timer = setTimeout(end, LINGER_MS);
    onClose(res, end);
    (req as NodeJS.ReadableStream).once("end", end).resume();
  });
}

/**
 * An HTTP/2 stream stays open until the upload ends too, and a paused one never does. So once the reply is out, the
 * rest is discarded, and a client that goes on sending is told to stop (RFC 9113, section 8.1).
 */
export function stopUploadAfterReply(req: NodeRequest): void {
  const { stream } = req as Http2ServerRequest;
  if (stream.endAfterHeaders || req.readableEnded || stream.destroyed) return;
  const stop = (): void => {
    const timer = setTimeout(() => stream.close(), LINGER_MS);
    stream.once("close", () => clearTimeout(timer));
    req.resume();
  };
  if (stream.writableFinished) stop();
  else stream.once("finish", stop);
}
