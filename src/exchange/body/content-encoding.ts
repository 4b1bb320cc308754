import { ignore } from "../../base/step.js";
import { problem } from "../../http/problem.js";
import { DeflateTrailer } from "./deflate-trailer.js";

export type Coding = "gzip" | "deflate";

/** The input is fed in slices, since a runtime may inflate all of one before it hands on any. */
const SLICE_BYTES = 4096;

/** The coding that a Content-Encoding header names, or undefined for none. */
export function readCoding(header: string | undefined): Coding | undefined {
  if (header === undefined) return undefined;
  const name = header.trim().toLowerCase();
  if (name === "" || name === "identity") return undefined;
  if (name === "gzip" || name === "x-gzip") return "gzip";
  if (name === "deflate") return "deflate";
  throw problem(415, "The Content-Encoding is not supported. Send gzip, deflate or none.", {
    headers: { "accept-encoding": "gzip, deflate" },
  });
}

/** The most that `bytes` can take up once compressed: data that does not shrink grows a little. */
export function compressedBound(bytes: number): number {
  return bytes * 1.01 + 1024;
}

/** Inflates no further than the consumer reads, so a limit on the result bounds the work. */
export async function* decompress(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  coding: Coding,
): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new DecompressionStream(coding);
  const reader = readable.getReader();
  const writer = writable.getWriter();
  const trailer = coding === "deflate" ? new DeflateTrailer() : undefined;
  let received = false;
  let failure: unknown;

  const feed = async (): Promise<void> => {
    for await (const chunk of chunks) {
      trailer?.sent(chunk);
      for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
        received = true;
        await writer.write(chunk.subarray(at, at + SLICE_BYTES) as Uint8Array<ArrayBuffer>).catch(refuse);
      }
    }
    // No bytes at all are an absent body, whatever the header says.
    await (received ? writer.close().catch(refuse) : reader.cancel());
  };
  const refuse = (cause: unknown): never => {
    throw problem(400, `The body is not valid ${coding} data: it is damaged, cut short or has bytes after its end.`, {
      cause,
    });
  };
  const fed = feed().catch((error) => {
    failure = error;
    reader.cancel().catch(ignore);
  });

  try {
    for (let next = await reader.read().catch(refuse); !next.done; next = await reader.read().catch(refuse)) {
      trailer?.inflated(next.value);
      yield next.value;
    }
    // The data may end before the body does, and the rest is still held to the limits.
    await fed;
    if (failure !== undefined) throw failure;
    if (received && trailer?.endsTheBody() === false) refuse(undefined);
  } finally {
    reader.cancel().catch(ignore);
  }
}
