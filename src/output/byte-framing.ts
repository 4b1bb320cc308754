import { type Chunk, isChunk } from "../http/reply.js";
import type { Framing } from "./response-stream.js";

/** Passes text and bytes on as they are. */
export const AS_THEY_ARE: Framing = { frame: asChunk };

/**
 * Holds a stream to its Content-Length: one byte more would be read as the start of the next response, and one fewer
 * would leave the client waiting. The chunk that completes the length is kept back until the producer has ended, since
 * after it the client could no longer be told of a failure.
 */
export function ofLength(header: string): Framing {
  if (!/^\d{1,15}$/.test(header)) throw new TypeError("The Content-Length of a reply must be one whole number.");
  let missing = Number(header);
  let last: Chunk = "";
  return {
    frame(item) {
      const chunk = asChunk(item);
      missing -= byteLength(chunk);
      if (missing < 0) throw new RangeError(`The body is longer than its Content-Length of ${header}.`);
      if (missing > 0 || chunk.length === 0) return chunk;
      last = chunk;
      return "";
    },
    trailer() {
      if (missing > 0) throw new RangeError(`The body is shorter than its Content-Length of ${header}.`);
      return last;
    },
  };
}

export function byteLength(chunk: Chunk): number {
  return typeof chunk === "string" ? new TextEncoder().encode(chunk).length : chunk.length;
}

function asChunk(item: unknown): Chunk {
  if (isChunk(item)) return item;
  throw new TypeError("A body stream must yield strings or Uint8Arrays.");
}
