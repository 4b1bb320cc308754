import type { CompiledConstraint } from "./constraints.js";
import type { Segment } from "./template.js";

export type Constraints = ReadonlyMap<string, CompiledConstraint>;

const UNCONSTRAINED = 9;

/** A segment that holds parameters, with their constraints. */
export class SegmentPattern {
  /** The same for two patterns that match the same text, whatever their parameters are called. */
  readonly key: string;
  readonly names: readonly string[];
  readonly rest: boolean;
  readonly #literals: readonly string[];
  readonly #constraints: readonly (CompiledConstraint | undefined)[];
  readonly #bare: boolean;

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
    if (this.#bare || this.rest) values[first] = text;
    else if (!this.#split(text, values, first)) return false;
    if (this.#bare) return this.rest || text !== "";
    return this.#constraints.every(
      (constraint, index) => constraint?.test(decodeURIComponent(values[first + index] as string)) ?? true,
    );
  }

  /** Works from the right, so the first parameter is the greedy one and the time is linear. None may be empty. */
  #split(text: string, values: string[], first: number): boolean {
    const opening = this.#literals[0] as string;
    const closing = this.#literals.at(-1) as string;
    if (!text.startsWith(opening) || !text.endsWith(closing)) return false;
    let end = text.length - closing.length;
    for (let index = this.names.length - 1; index >= 0; index--) {
      const before = this.#literals[index] as string;
      const at = index === 0 ? 0 : text.lastIndexOf(before, end - before.length - 1);
      if (at < 0 || at + before.length >= end || cutsEscape(text, end) || cutsEscape(text, at)) return false;
      values[first + index] = text.slice(at + before.length, end);
      end = at;
    }
    return true;
  }
}

function cutsEscape(text: string, at: number): boolean {
  return text[at - 1] === "%" || text[at - 2] === "%";
}
