import { batches, type Splitter } from "./batches.js";
import { ItemBuffer } from "./item-buffer.js";

const NOT_BLANK = /[^ \t\r]/;

/** Yields the lines that each chunk completes, without line ends or blank lines. A line past `itemBytes` is a 413. */
export function splitNdjson(text: AsyncIterable<string>, itemBytes: number): AsyncGenerator<string[]> {
  return batches(text, new LineSplitter(itemBytes));
}

class LineSplitter implements Splitter {
  readonly #item: ItemBuffer;
  /** A CR that ended the last chunk. It is held back, because as half of a CRLF it does not count against the limit. */
  #held = "";

  constructor(itemBytes: number) {
    this.#item = new ItemBuffer(itemBytes);
  }

  write(chunk: string, items: string[]): void {
    const text = this.#held + chunk;
    let start = 0;
    for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", start)) {
      this.#finishLine(text.slice(start, text[end - 1] === "\r" ? end - 1 : end), items);
      start = end + 1;
    }
    this.#held = text.endsWith("\r") ? "\r" : "";
    this.#item.append(text.slice(start, text.length - this.#held.length));
  }

  end(items: string[]): void {
    this.#finishLine("", items);
  }

  #finishLine(piece: string, items: string[]): void {
    const line = this.#item.finish(piece);
    if (!NOT_BLANK.test(line)) return;
    items.push(line);
    this.#item.count++;
  }
}
