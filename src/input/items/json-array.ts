import { type Problem, problem } from "../../http/problem.js";
import { batches, type Splitter } from "./batches.js";
import { ItemBuffer } from "./item-buffer.js";

/** Each place between items, with what may come next there. */
const EXPECTED = {
  start: '"[" to open an array',
  firstItem: 'a value or "]"',
  nextItem: "a value",
  separator: '"," or "]"',
  end: "nothing after the array",
};

const WHITE_SPACE = " \t\r\n";
const PUNCTUATION = ',:[]{}"';

/**
 * Yields the texts of the elements that each chunk completes. Only the array's own syntax is checked: an element may
 * still be malformed, but if every one parses then so does the whole. An element past `itemBytes` is a 413.
 */
export function splitJsonArray(text: AsyncIterable<string>, itemBytes: number): AsyncGenerator<string[]> {
  return batches(text, new ArraySplitter(itemBytes));
}

class ArraySplitter implements Splitter {
  readonly #item: ItemBuffer;
  /** `enclosed` is inside a string, array or object; `bare` is inside a number or a literal. */
  #state: keyof typeof EXPECTED | "enclosed" | "bare" = "start";
  #depth = 0;
  #inString = false;
  #escaped = false;

  constructor(itemBytes: number) {
    this.#item = new ItemBuffer(itemBytes);
  }

  write(chunk: string, items: string[]): void {
    let at = 0;
    while (at < chunk.length) {
      if (this.#state !== "enclosed" && this.#state !== "bare") {
        if (this.#between(this.#state, chunk.charAt(at))) at++;
        continue;
      }
      const end = this.#state === "bare" ? endOfBare(chunk, at) : this.#endOfEnclosed(chunk, at);
      if (end === undefined) {
        this.#item.append(chunk.slice(at));
        return;
      }
      items.push(this.#item.finish(chunk.slice(at, end)));
      this.#item.count++;
      this.#state = "separator";
      at = end;
    }
  }

  /** A number that the text ends in is not an item: it may have been cut short. */
  end(): void {
    if (this.#state === "end") return;
    if (this.#state === "enclosed" || this.#state === "bare") {
      throw problem(400, `Malformed JSON at body[${this.#item.count}]: the text ends before the array is closed.`);
    }
    throw this.#fault(`${EXPECTED[this.#state]}, but the text ends`);
  }

  /** Reads one character outside any item. False when it starts an item, and so is still to be read. */
  #between(state: keyof typeof EXPECTED, char: string): boolean {
    if (WHITE_SPACE.includes(char)) return true;
    if (char === "[" && state === "start") this.#state = "firstItem";
    else if (char === "," && state === "separator") this.#state = "nextItem";
    else if (char === "]" && (state === "firstItem" || state === "separator")) this.#state = "end";
    else if ((state === "firstItem" || state === "nextItem") && !",:]}".includes(char)) {
      this.#state = PUNCTUATION.includes(char) ? "enclosed" : "bare";
      return false;
    } else throw this.#fault(EXPECTED[state]);
    return true;
  }

  /** Brackets are counted, not paired: the item's own parser finds a mismatch, and the memory here stays flat. */
  #endOfEnclosed(chunk: string, from: number): number | undefined {
    for (let at = from; at < chunk.length; at++) {
      const char = chunk[at];
      if (this.#escaped) this.#escaped = false;
      else if (char === '"') this.#inString = !this.#inString;
      else if (this.#inString) this.#escaped = char === "\\";
      else if (char === "[" || char === "{") this.#depth++;
      else if (char === "]" || char === "}") this.#depth--;
      if (this.#depth === 0 && !this.#inString) return at + 1;
    }
    return undefined;
  }

  #fault(expected: string): Problem {
    const { count } = this.#item;
    const place = count === 0 ? "at the start of the body" : `after body[${count - 1}]`;
    return problem(400, `Malformed JSON ${place}: expected ${expected}.`);
  }
}

function endOfBare(chunk: string, from: number): number | undefined {
  for (let at = from; at < chunk.length; at++) {
    const char = chunk.charAt(at);
    if (PUNCTUATION.includes(char) || WHITE_SPACE.includes(char)) return at;
  }
  return undefined;
}
