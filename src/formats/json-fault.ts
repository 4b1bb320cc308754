import { type Problem, problem } from "../http/problem.js";
import { tooDeep } from "./plain-data.js";
import { positionAt } from "./position.js";

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const LITERAL = /true|false|null/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y;

/**
 * Throws a problem for the first fault in a JSON text: bad syntax, nesting past `depth` or a number that overflows.
 * Engines' own messages cannot be sent instead: they quote the text, and not all of them give a position.
 */
export function checkJson(text: string, depth: number): void {
  new JsonChecker(text, depth).check();
}

class JsonChecker {
  readonly #text: string;
  readonly #depth: number;
  /** The bracket that closes each open container, the innermost last. */
  readonly #closers: string[] = [];
  #at = 0;

  constructor(text: string, depth: number) {
    this.#text = text;
    this.#depth = depth;
  }

  check(): void {
    do {
      while (this.#enterContainer());
    } while (this.#nextMember());
    if (this.#peek() !== undefined) throw this.#fault("expected nothing after the value");
  }

  /** Reads a scalar or an empty container; or opens a container, stops before its first value and returns true. */
  #enterContainer(): boolean {
    const first = this.#peek();
    if (first !== "[" && first !== "{") {
      if (first === '"') this.#string();
      else if (!this.#skip(LITERAL)) this.#number();
      return false;
    }
    if (this.#closers.length + 1 > this.#depth) throw tooDeep(this.#depth, positionAt(this.#text, this.#at));
    this.#at++;
    const closer = first === "[" ? "]" : "}";
    if (this.#take(closer)) return false;
    this.#closers.push(closer);
    if (closer === "}") this.#name();
    return true;
  }

  /** Moves from the end of a value to the start of the next. False once every container is closed. */
  #nextMember(): boolean {
    for (let closer = this.#closers.at(-1); closer; closer = this.#closers.at(-1)) {
      if (this.#take(",")) {
        if (closer === "}") this.#name();
        return true;
      }
      if (!this.#take(closer)) throw this.#fault(`expected "," or "${closer}"`);
      this.#closers.pop();
    }
    return false;
  }

  #name(): void {
    if (this.#peek() !== '"') throw this.#fault("expected a name in double quotes");
    this.#string();
    if (!this.#take(":")) throw this.#fault('expected ":"');
  }

  #string(): void {
    this.#at++;
    for (let char = this.#text[this.#at]; char !== '"'; char = this.#text[this.#at]) {
      if (char === undefined) throw this.#fault("expected a closing quote");
      if (char < " ") throw this.#fault("a line break or control character in a string must be escaped");
      if (char !== "\\") this.#at++;
      else if (!this.#skip(ESCAPE)) throw this.#fault("a backslash must start an escape, or be doubled");
    }
    this.#at++;
  }

  #number(): void {
    const start = this.#at;
    if (!this.#skip(NUMBER)) throw this.#fault("expected a value");
    if (!Number.isFinite(Number(this.#text.slice(start, this.#at)))) {
      throw problem(400, `The JSON number at ${positionAt(this.#text, start)} is too large.`);
    }
  }

  /** Passes over white space, and gives the character after it. */
  #peek(): string | undefined {
    let char = this.#text[this.#at];
    while (char === " " || char === "\n" || char === "\r" || char === "\t") char = this.#text[++this.#at];
    return char;
  }

  #take(char: string): boolean {
    if (this.#peek() !== char) return false;
    this.#at++;
    return true;
  }

  #skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.#at;
    if (!pattern.test(this.#text)) return false;
    this.#at = pattern.lastIndex;
    return true;
  }

  #fault(cause: string): Problem {
    const ended = this.#at >= this.#text.length ? ", but the text ends" : "";
    return problem(400, `Malformed JSON at ${positionAt(this.#text, this.#at)}: ${cause}${ended}.`);
  }
}
