const MODULUS = 65521;
/** The sums are reduced this often, which keeps them small integers. */
const RUN_BYTES = 2048;

/**
 * Some runtimes drop whatever follows the end of deflate data, which would lose part of a body without a word. The
 * data ends with the Adler-32 of its content (RFC 1950), so a body with nothing after it ends with that too.
 */
export class DeflateTrailer {
  #lastFour = 0;
  #low = 1;
  #high = 0;

  sent(chunk: Uint8Array): void {
    for (const byte of chunk.subarray(-4)) this.#lastFour = (this.#lastFour << 8) | byte;
  }

  inflated(chunk: Uint8Array): void {
    let low = this.#low;
    let high = this.#high;
    for (let at = 0; at < chunk.length; ) {
      for (const end = Math.min(at + RUN_BYTES, chunk.length); at < end; at++) {
        low += chunk[at] as number;
        high += low;
      }
      low %= MODULUS;
      high %= MODULUS;
    }
    this.#low = low;
    this.#high = high;
  }

  endsTheBody(): boolean {
    return this.#lastFour === ((this.#high << 16) | this.#low);
  }
}
