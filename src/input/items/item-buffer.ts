import { problem } from "../../http/problem.js";

/** The most bytes of UTF-8 that one UTF-16 code unit can take. */
const WIDEST_UNIT = 3;

/** Holds the start of an item until the chunk that ends it, and refuses an item past the limit without waiting. */
export class ItemBuffer {
  readonly #limit: number;
  #text = "";
  #bytes = 0;
  /** How many items have been completed, which is the index of the current one. */
  count = 0;

  constructor(itemBytes: number) {
    this.#limit = itemBytes;
  }

  append(piece: string): void {
    this.#bytes += utf8Length(piece);
    this.#check(this.#bytes);
    this.#text += piece;
  }

  /** Returns the whole text of the item that `piece` ends, and starts on the next. */
  finish(piece: string): string {
    if (this.#bytes + piece.length * WIDEST_UNIT > this.#limit) this.#check(this.#bytes + utf8Length(piece));
    const text = this.#text + piece;
    this.#text = "";
    this.#bytes = 0;
    return text;
  }

  #check(bytes: number): void {
    if (bytes > this.#limit) {
      throw problem(413, `The item at body[${this.count}] is larger than the limit of ${this.#limit} bytes.`);
    }
  }
}

/** Each half of a surrogate pair counts for two bytes, so the sum is the same wherever the text is cut. */
function utf8Length(text: string): number {
  let bytes = text.length;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit >= 0x80) bytes += unit < 0x800 || (unit >= 0xd800 && unit <= 0xdfff) ? 1 : 2;
  }
  return bytes;
}
