/** The bytes that ASCII text with valid percent-escapes stands for. */
export function unescapeBytes(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  let size = 0;
  for (let index = 0; index < text.length; index++) {
    if (text[index] === "%") {
      bytes[size++] = Number.parseInt(text.slice(index + 1, index + 3), 16);
      index += 2;
    } else {
      bytes[size++] = text.charCodeAt(index);
    }
  }
  return bytes.subarray(0, size);
}

/**
 * Finds one byte sequence by Horspool's method. Candidates are compared from their first byte, which a multipart
 * delimiter never repeats, so no content can make the search quadratic.
 */
export class Finder {
  readonly #needle: Uint8Array;
  readonly #shifts: Uint16Array;

  constructor(text: string) {
    const needle = new TextEncoder().encode(text);
    this.#needle = needle;
    this.#shifts = new Uint16Array(256).fill(needle.length);
    for (const [index, byte] of needle.subarray(0, -1).entries()) this.#shifts[byte] = needle.length - 1 - index;
  }

  get length(): number {
    return this.#needle.length;
  }

  /** The first place where the sequence starts, even if `bytes` ends before it does; else `bytes.length`. */
  find(bytes: Uint8Array, from: number): number {
    const shifts = this.#shifts;
    const last = this.#needle.length - 1;
    const lastByte = this.#needle[last];
    let at = from;
    while (at + last < bytes.length) {
      const byte = bytes[at + last] as number;
      if (byte === lastByte && this.startsAt(bytes, at)) return at;
      at += shifts[byte] as number;
    }
    while (at < bytes.length && !this.startsAt(bytes, at)) at++;
    return at;
  }

  /** Whether the sequence starts at `at`, as far as `bytes` goes. */
  startsAt(bytes: Uint8Array, at: number): boolean {
    const size = Math.min(this.#needle.length, bytes.length - at);
    for (let index = 0; index < size; index++) if (bytes[at + index] !== this.#needle[index]) return false;
    return true;
  }
}
