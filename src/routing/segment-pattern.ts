import type { CompiledConstraint } from "./constraints.js";
import type { Segment } from "./template.js";

export type Constraints = ReadonlyMap<string, CompiledConstraint>;

const UNCONSTRAINED = 9;
/** How many separators of one segment are tried. Without a bound, a path of dashes could cost quadratic time. */
const MOST_TRIES = 100;

/** A segment that holds parameters, with their constraints. */
export class SegmentPattern {
  /** The same for two patterns that match the same text, whatever their parameters are called. */
  readonly key: string;
  readonly names: readonly string[];
  readonly rest: boolean;
  readonly #literals: readonly string[];
  readonly #constraints: readonly (CompiledConstraint | undefined)[];
  /** The fast path: one parameter, with no text around it and no constraint. */
  readonly #bare: boolean;
  #triesLeft = 0;

  constructor({ literals, names, rest }: Segment, constraints: Constraints) {
    this.names = names;
    this.rest = rest;
    this.#literals = literals;
    this.#constraints = names.map((name) => constraints.get(name));
    this.#bare = literals.join("") === "" && this.#constraints[0] === undefined;
    this.key = JSON.stringify([rest, literals, this.#constraints.map((constraint) => constraint?.label)]);
  }

  /** Orders patterns from the most specific. The order of registration plays no part. */
  static compare(a: SegmentPattern, b: SegmentPattern): number {
    const rank = (pattern: SegmentPattern): number =>
      Math.min(...pattern.#constraints.map((constraint) => constraint?.rank ?? UNCONSTRAINED));
    return (
      Number(a.rest) - Number(b.rest) ||
      b.#literals.join("").length - a.#literals.join("").length ||
      rank(a) - rank(b) ||
      (a.key < b.key ? -1 : 1)
    );
  }

  /** If `text` matches, writes the parameters' values into `values` from index `first`. */
  match(text: string, values: string[], first: number): boolean {
    if (this.#bare) {
      values[first] = text;
      return this.rest || text !== "";
    }
    if (this.rest) return this.#take(0, text, values, first);

    const closing = this.#literals.at(-1) as string;
    const end = text.length - closing.length;
    if (!text.startsWith(this.#literals[0] as string) || !text.endsWith(closing) || cutsEscape(text, end)) return false;
    this.#triesLeft = MOST_TRIES;
    return this.#split(text.slice(0, end), this.names.length - 1, values, first);
  }

  /**
   * Shares out `text` among the parameters up to `last`; none may be empty. Separators are tried from the right, so
   * earlier parameters take as much as the constraints allow.
   */
  #split(text: string, last: number, values: string[], first: number): boolean {
    const before = this.#literals[last] as string;
    if (last === 0) return text.length > before.length && this.#take(0, text.slice(before.length), values, first);

    let at = text.lastIndexOf(before, text.length - before.length - 1);
    for (; at > 0 && this.#triesLeft-- > 0; at = text.lastIndexOf(before, at - 1)) {
      if (cutsEscape(text, at) || !this.#take(last, text.slice(at + before.length), values, first)) continue;
      if (this.#split(text.slice(0, at), last - 1, values, first)) return true;
    }
    return false;
  }

  #take(index: number, value: string, values: string[], first: number): boolean {
    values[first + index] = value;
    return this.#constraints[index]?.test(value.includes("%") ? decodeURIComponent(value) : value) ?? true;
  }
}

function cutsEscape(text: string, at: number): boolean {
  return text[at - 1] === "%" || text[at - 2] === "%";
}
