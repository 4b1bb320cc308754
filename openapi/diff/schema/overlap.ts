import { isWithin } from "./limits.js";
import { propertyOf, requiredOf } from "./properties.js";
import type { Schema } from "./reader.js";
import { type Variant, variantsOf } from "./variants.js";

/** How many levels of required properties are searched for one that tells two objects apart. */
const DEPTH = 2;

/** True only when no value can satisfy both. False means that it could not be shown. */
export function areDisjoint(a: Variant, b: Variant, depth = DEPTH): boolean {
  return a.type !== b.type || excludes(a, b, depth) || excludes(b, a, depth);
}

function excludes(a: Variant, b: Variant, depth: number): boolean {
  if (a.values) {
    for (const [text, value] of a.values) if (b.values?.has(text) ?? isWithin(value, b.limits)) return false;
    return true;
  }
  const [{ upper }, { lower }] = [a.limits, b.limits];
  if (upper.value < lower.value || (upper.value === lower.value && (upper.isExclusive || lower.isExclusive))) {
    return true;
  }
  if (a.type !== "object" || depth === 0) return false;
  for (const name of requiredOf(a.fields)) {
    if (shareNoValue(propertyOf(a.fields, name), propertyOf(b.fields, name), depth - 1)) return true;
  }
  return false;
}

function shareNoValue(a: Schema, b: Schema, depth: number): boolean {
  return variantsOf(a).every((one) => variantsOf(b).every((other) => areDisjoint(one, other, depth)));
}
