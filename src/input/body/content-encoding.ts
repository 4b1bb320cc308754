import { Problem, problem } from "../../problems/problem.js";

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
export async function* decompress(chunks: AsyncIterable<Uint8Array>, coding: Coding): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new DecompressionStream(coding);
  const reader = readable.getReader();
  const writer = writable.getWriter();
  let received = false;
  let inputFailure: unknown;

  const feed = async (): Promise<void> => {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
        received = true;
        await writer.write(chunk.subarray(at, at + SLICE_BYTES) as Uint8Array<ArrayBuffer>);
      }
    }
    await writer.close();
  };
  feed().catch((error) => {
    if (!(error instanceof Problem)) return;
    inputFailure = error;
    reader.cancel().catch(ignore);
  });

  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } catch (cause) {
    // No bytes at all are an absent body, whatever the header says.
    if (received) inputFailure ??= problem(400, `The body is not valid ${coding} data.`, { cause });
  } finally {
    reader.cancel().catch(ignore);
  }
  if (inputFailure !== undefined) throw inputFailure;
}

function ignore(): void {}
