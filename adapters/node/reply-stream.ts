import type { ServerResponse } from "node:http";
import { cut, http2StreamOf, isClosed, onClose } from "../../src/http/node-response.js";
import type { Chunk } from "../../src/http/reply.js";

/** Writes a body as fast as the client takes it, and stops its producer if the client leaves. Rejects if a write fails. */
export async function writeStream(body: AsyncIterable<Chunk>, res: ServerResponse): Promise<void> {
  const iterator = body[Symbol.asyncIterator]();
  let wake: (() => void) | undefined;
  const stop = async (): Promise<void> => {
    wake?.();
    await iterator.return?.();
  };
  onClose(res, () => void stop().catch(() => {}));
  if (isClosed(res)) return;

  try {
    res.on("drain", () => wake?.());
    res.flushHeaders?.();
    for (let chunk = await take(iterator, res); chunk !== undefined; chunk = await take(iterator, res)) {
      if (isClosed(res)) return;
      if (res.writableEnded) throw new Error("The host's response was ended while the API was streaming to it.");
      const hasRoom = res.write(chunk);
      // Express's `compression` adds this method, and without it would hold events back until its buffer fills.
      (res as { flush?: () => void }).flush?.();
      if (hasRoom || isClosed(res)) continue;
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
  } finally {
    await stop();
  }
}

/** The next chunk. If there is none, this ends the response: properly, or so that the client sees that it failed. */
async function take(iterator: AsyncIterator<Chunk>, res: ServerResponse): Promise<Chunk | undefined> {
  let next: IteratorResult<Chunk>;
  try {
    next = await iterator.next();
  } catch (error) {
    // The core has reported the failure.
    breakOff(res, error);
    return undefined;
  }
  if (!next.done) return next.value;
  res.end();
  return undefined;
}

/** On HTTP/1.1 what was written still goes out, as do the replies ahead in a pipeline. */
function breakOff(res: ServerResponse, error: unknown): void {
  if (http2StreamOf(res) !== undefined || res.socket === null) cut(res, error);
  else res.socket.destroySoon();
}
