import type { Transform } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { promisify } from "node:util";
import zlib from "node:zlib";
import { type Producer, producerOf } from "../../src/http/producer.js";
import type { Chunk } from "../../src/http/reply.js";

export type Coding = "br" | "gzip";

/** Up to this size, compressing at once is cheaper than a trip to the thread pool. */
const INLINE_BYTES = 16 * 1024;
/** How much of a stream that never pauses is compressed at a time. */
const BATCH_BYTES = 64 * 1024;

const { BROTLI_PARAM_QUALITY, BROTLI_PARAM_LGWIN, BROTLI_OPERATION_FLUSH, Z_SYNC_FLUSH } = zlib.constants;
/** Brotli's defaults suit files that are compressed once: they take far too long, and megabytes for each open stream. */
const BROTLI = { params: { [BROTLI_PARAM_QUALITY]: 4, [BROTLI_PARAM_LGWIN]: 18 } };

export function compressWhole(body: Chunk, coding: Coding): Uint8Array | Promise<Uint8Array> {
  if (body.length <= INLINE_BYTES) return coding === "br" ? zlib.brotliCompressSync(body, BROTLI) : zlib.gzipSync(body);
  return coding === "br" ? promisify(zlib.brotliCompress)(body, BROTLI) : promisify(zlib.gzip)(body);
}

/** Reads `source` only when it is read itself, one batch at a time, and each batch can be decoded in full. */
export function compressStream(source: AsyncIterable<Chunk>, coding: Coding): AsyncIterable<Chunk> {
  return {
    [Symbol.asyncIterator]() {
      const producer = producerOf(source);
      const chunks = encode(batchesOf(producer), coding);
      return {
        next: () => chunks.next(),
        // A generator's `return()` waits behind the read in progress, so the producer is stopped beside it.
        return: async () => (await Promise.all([chunks.return(), producer.stop()]))[0],
      };
    },
  };
}

/** Joins the chunks that are ready within one turn of the event loop, so nothing waits for a chunk yet to come. */
async function* batchesOf(producer: Producer<Chunk>): AsyncGenerator<Buffer, void> {
  let waiting: ReturnType<typeof producer.next> | undefined;
  for (;;) {
    const first = await (waiting ?? producer.next());
    if (first.done) return;
    const parts = [Buffer.from(first.value ?? "")];
    const turnIsOver = nextTurn(undefined);
    waiting = undefined;
    for (let size = parts[0]?.length ?? 0; size < BATCH_BYTES; ) {
      waiting = producer.next();
      // An end or a failure stays in `waiting`, and takes effect once this batch is out.
      const next = await Promise.race([waiting, turnIsOver]).catch(() => undefined);
      if (next === undefined || next.done) break;
      waiting = undefined;
      // A copy, since a producer may fill the same buffer again.
      const part = Buffer.from(next.value ?? "");
      parts.push(part);
      size += part.length;
    }
    yield Buffer.concat(parts);
  }
}

async function* encode(batches: AsyncIterable<Buffer>, coding: Coding): AsyncGenerator<Buffer, void> {
  const codec: Transform =
    coding === "br"
      ? zlib.createBrotliCompress({ ...BROTLI, flush: BROTLI_OPERATION_FLUSH })
      : zlib.createGzip({ flush: Z_SYNC_FLUSH });
  const output: Buffer[] = [];
  codec.on("data", (chunk) => output.push(chunk));

  const step = (begin: (done: () => void) => void): Promise<Buffer> =>
    new Promise((resolve, reject) => {
      codec.once("error", reject);
      begin(() => {
        codec.off("error", reject);
        // Reading hands whatever is still buffered to the listener above.
        while (codec.read() !== null);
        resolve(Buffer.concat(output.splice(0)));
      });
    });

  try {
    for await (const batch of batches) {
      if (batch.length > 0) yield await step((done) => codec.write(batch, (error) => error || done()));
    }
    yield await step((done) => codec.once("end", done).end());
  } finally {
    codec.destroy();
  }
}
