import { finding, type Located, type Sender } from "../changes.js";
import { cached } from "../json.js";
import type { Source } from "../source.js";
import { compareSchemas } from "./compare.js";
import { compareProperties } from "./compare-properties.js";
import { type Descent, isDescent, type Outcome } from "./comparison.js";
import { declaredOf } from "./properties.js";
import { Reader } from "./reader.js";
import { Pair, spreadChanges } from "./trails.js";
import { variantsOf } from "./variants.js";

/** Two unrelated recursive schemas can pair each part of one with each part of the other. This bounds that. */
const MAX_PAIRS = 1_000_000;

/**
 * Compares the schemas of two documents. Each pair of schemas is compared once for each direction, however many
 * operations reach it and by whatever cycles, and with a queue, so that depth costs no stack.
 */
export class SchemaGraph {
  readonly #before: Reader;
  readonly #after: Reader;
  readonly #pairs = new Map<number, Pair>();

  constructor(before: Source, after: Source) {
    this.#before = new Reader(before);
    this.#after = new Reader(after);
  }

  /** The changes between two schemas as they are written in the documents, located under `root`. */
  compare(before: unknown, after: unknown, sender: Sender, root: string): Located[] {
    const schemas = { before: this.#before.schema(before), after: this.#after.schema(after), step: "" };
    return this.#explore(schemas, sender).list(root);
  }

  /** Whether both schemas allow an array, or both an object. */
  shareStructure(before: unknown, after: unknown): boolean {
    const sides = [this.#before.schema(before), this.#after.schema(after)].map(variantsOf);
    return ["array", "object"].some((type) => sides.every((variants) => variants.some((one) => one.type === type)));
  }

  shareProperty(before: unknown, after: unknown, name: string): boolean {
    const sides = [this.#before.schema(before), this.#after.schema(after)].map(variantsOf);
    return sides.every((variants) => variants.some((variant) => declaredOf(variant.fields).has(name)));
  }

  /** Compares all that two schemas reach. Afterwards each of those pairs is final. */
  #explore(start: Descent, sender: Sender): Pair {
    const queue: [Pair, Descent][] = [];
    const pairOf = (descent: Descent): Pair =>
      cached(this.#pairs, keyOf(descent, sender), () => {
        const pair = new Pair();
        queue.push([pair, descent]);
        return pair;
      });

    const root = pairOf(start);
    const linked: Pair[] = [];
    for (const [from, descent] of queue) {
      for (const outcome of this.#compareLevel(descent, sender)) {
        if (isDescent(outcome)) {
          const to = pairOf(outcome);
          if (to.inbound.push({ from, to, step: outcome.step, summary: outcome.summary }) === 1) linked.push(to);
        } else from.reach(outcome, 0);
      }
    }
    spreadChanges(linked);
    return root;
  }

  #compareLevel({ before, after, isFields }: Descent, sender: Sender): Outcome[] {
    if (this.#pairs.size > MAX_PAIRS) {
      return [finding("too-complex", "unjudged", "The schemas differ in too many ways to be compared further.")];
    }
    if (isFields) return compareProperties(before, after, sender);
    return compareSchemas(before, after, sender);
  }
}

/** A number, which a Map finds much faster than text. It is exact for 2^25 schemas, more than fit in memory. */
function keyOf({ before, after, isFields }: Descent, sender: Sender): number {
  return (before.id * 2 ** 25 + after.id) * 4 + (isFields ? 2 : 0) + (sender === "api" ? 1 : 0);
}
