import { cached } from "../json.js";
import { unionCondition } from "./conditions.js";
import { type JsonType, limitsOf } from "./limits.js";
import { areDisjoint } from "./overlap.js";
import { memoized, type Schema } from "./reader.js";
import type { Union } from "./unions.js";
import { type Variant, variantsOf } from "./variants.js";

/** The variants of a schema by type, in the form in which they are compared: a plain union, exclusive or not. */
export const shapeOf = memoized((schema: Schema): ReadonlyMap<JsonType, readonly Variant[]> => {
  const byType = new Map<JsonType, Variant[]>();
  for (const variant of variantsOf(schema)) cached(byType, variant.type, () => []).push(variant);
  for (const [type, variants] of byType) {
    if (variants.length > 1) byType.set(type, poolValues(markOverlaps(variants)));
  }
  return byType;
});

/** `oneOf` rejects a value that two members accept. Where that may happen it is more than a union, and says so. */
function markOverlaps(variants: readonly Variant[]): Variant[] {
  const overlapping = new Map<Union, boolean>();
  return variants.map((variant) => {
    const exclusions = [...variant.choices.keys()]
      .filter((union) => union.keyword === "oneOf" && cached(overlapping, union, () => mayOverlap(union, variants)))
      .map((union) => unionCondition("oneOf, whose members may overlap,", union, variant.reader));
    return { ...variant, conditions: [...variant.conditions, ...exclusions] };
  });
}

function mayOverlap(union: Union, variants: readonly Variant[]): boolean {
  const members = variants.filter(({ choices }) => choices.has(union));
  return members.some((a, index) =>
    members.slice(0, index).some((b) => a.choices.get(union) !== b.choices.get(union) && !areDisjoint(a, b)),
  );
}

/** A union of constants is an enum. */
function poolValues(variants: Variant[]): Variant[] {
  const isPlain = ({ type, values, conditions, limits }: Variant) =>
    values !== undefined && type !== "object" && type !== "array" && conditions.length + limits.formats.length === 0;
  const plain = variants.filter(isPlain);
  const [first] = plain;
  if (!first) return variants;
  const values = new Map(plain.flatMap((variant) => [...(variant.values ?? [])]));
  return [{ ...first, values, limits: limitsOf(first.type, []) }, ...variants.filter((variant) => !isPlain(variant))];
}
