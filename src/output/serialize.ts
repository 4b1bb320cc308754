import { ignore, isThenable } from "../base/step.js";
import type { Format } from "../formats/format.js";
import { ReplyHeaders } from "../http/headers.js";
import { type Chunk, isChunk } from "../http/reply.js";

/** A format is the user's code, and what it returns goes to the socket. */
export function serialize(format: Format, data: unknown): Chunk {
  const body: unknown = format.serialize(data);
  if (isChunk(body)) return body;
  if (isThenable(body)) body.then(undefined, ignore);
  throw new TypeError("The serialize of a format must return a string or a Uint8Array, and not a promise.");
}

/** The headers of a body whose type was chosen from `offered`. With nothing to choose from, Accept changes nothing. */
export function negotiatedHeaders(mediaType: string, offered: readonly unknown[]): ReplyHeaders {
  return new ReplyHeaders(
    offered.length > 1 ? ["content-type", mediaType, "vary", "Accept"] : ["content-type", mediaType],
  );
}
