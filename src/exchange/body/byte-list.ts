import { concat } from "../../base/concat.js";

/** Each chunk is an object of some hundred bytes, so a body sent a byte at a time must not be kept as it came. */
const LOOSE_CHUNKS = 512;

/** Gathers the chunks of a body. */
export class ByteList {
  size = 0;
  readonly #chunks: Uint8Array[] = [];
  #joined = 0;

  add(chunk: Uint8Array): void {
    this.size += chunk.length;
    if (this.#chunks.push(chunk) - this.#joined < LOOSE_CHUNKS) return;
    this.#chunks.push(concat(this.#chunks.splice(this.#joined++)));
  }

  whole(): Uint8Array {
    return concat(this.#chunks);
  }
}
