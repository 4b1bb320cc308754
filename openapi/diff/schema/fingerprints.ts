import { cached } from "../json.js";
import { declaredOf, otherPropertiesOf, requiredOf } from "./properties.js";
import type { Schema } from "./reader.js";
import { shapeOf } from "./shape.js";
import { itemOf, prefixLengthOf, type Variant } from "./variants.js";

const DEPTH = 5;

/**
 * Numbers that are equal for schemas that look alike to a fixed depth, whatever their names and order. They only choose
 * which members of two unions are compared with each other, and never stand in for that comparison.
 */
export class Fingerprints {
  readonly #numbers = new Map<string, number>();
  /** Both by depth. */
  readonly #schemas = new Map<Schema, number[]>();
  readonly #fields = new Map<Schema, number[]>();

  ofSchema(schema: Schema, depth = DEPTH): number {
    const known = cached(this.#schemas, schema, () => []);
    known[depth] ??= this.#number(
      [...shapeOf(schema).values()]
        .flat()
        .map((one) => this.#ofVariant(one, depth))
        .sort(),
    );
    return known[depth];
  }

  /** Fingerprints variants no deeper than it takes to tell `variants` apart. Most unions are told apart by a tag. */
  tellingApart(variants: readonly Variant[]): (variant: Variant) => number {
    const isShallow = new Set(variants.map((variant) => this.#ofVariant(variant, 1))).size === variants.length;
    return (variant) => this.#ofVariant(variant, isShallow ? 1 : DEPTH);
  }

  #ofVariant(variant: Variant, depth: number): number {
    const { type, values, limits, conditions } = variant;
    if (depth === 0) return this.#number([type, values && [...values.keys()].sort()]);
    const inner = (schema: Schema) => this.ofSchema(schema, depth - 1);
    const traits: unknown[] = [type, values ? [...values.keys()].sort() : limits];
    traits.push(conditions.map(({ name, detail, schemas }) => [name, detail, schemas.map(inner).sort()]).sort());
    if (type === "object") {
      traits.push(this.#ofFields(variant.fields, depth));
    } else if (type === "array") {
      for (let index = 0; index <= prefixLengthOf(variant); index++) traits.push(inner(itemOf(variant, index)));
    }
    return this.#number(traits);
  }

  #ofFields(fields: Schema, depth: number): number {
    const known = cached(this.#fields, fields, () => []);
    known[depth] ??= this.#number([
      Array.from(declaredOf(fields), ([name, schema]) => {
        return `${name} ${requiredOf(fields).has(name)} ${this.ofSchema(schema, depth - 1)}`;
      }).sort(),
      this.ofSchema(otherPropertiesOf(fields), depth - 1),
    ]);
    return known[depth];
  }

  #number(traits: unknown): number {
    return cached(this.#numbers, JSON.stringify(traits), () => this.#numbers.size);
  }
}
