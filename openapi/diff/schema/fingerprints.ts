import type { Limits } from "./limits.js";
import { declaredOf, otherPropertiesOf, requiredOf } from "./properties.js";
import { memoized, type Schema } from "./reader.js";
import { shapeOf } from "./shape.js";
import { itemOf, prefixLengthOf, type Variant } from "./variants.js";

// A fingerprint is a hash that is equal for schemas that look alike to a fixed depth, whatever their names and order.
// It only chooses which members of two unions are compared with each other, and never stands in for that comparison.

const DEPTH = 5;

/** Both by depth. */
const knownOfSchema = memoized((): number[] => []);
const knownOfFields = memoized((): number[] => []);

export function fingerprintOf(schema: Schema, depth = DEPTH): number {
  const known = knownOfSchema(schema);
  if (known[depth] === undefined) {
    let sum = 0;
    for (const variants of shapeOf(schema).values()) for (const one of variants) sum += ofVariant(one, depth);
    known[depth] = mix(0, sum);
  }
  return known[depth];
}

/** Fingerprints variants no deeper than it takes to tell `variants` apart. Most unions are told apart by a tag. */
export function tellingApart(variants: readonly Variant[]): (variant: Variant) => number {
  const isShallow = new Set(variants.map((variant) => ofVariant(variant, 1))).size === variants.length;
  return (variant) => ofVariant(variant, isShallow ? 1 : DEPTH);
}

/** What has no order is summed, and what has one is mixed in turn. */
function ofVariant(variant: Variant, depth: number): number {
  const { type, values, limits, conditions } = variant;
  let hash = ofText(type);
  if (values) for (const text of values.keys()) hash += ofText(text);
  if (depth === 0) return mix(0, hash);

  if (!values) hash = mix(hash, ofLimits(limits));
  for (const { name, detail, schemas } of conditions) {
    const members = schemas.reduce((sum, schema) => sum + fingerprintOf(schema, depth - 1), 0);
    hash += mix(ofText(name + detail), members);
  }
  if (type === "object") hash = mix(hash, ofFields(variant.fields, depth));
  for (let index = type === "array" ? prefixLengthOf(variant) : -1; index >= 0; index--) {
    hash = mix(hash, fingerprintOf(itemOf(variant, index), depth - 1));
  }
  return mix(0, hash);
}

function ofFields(fields: Schema, depth: number): number {
  const known = knownOfFields(fields);
  if (known[depth] === undefined) {
    const required = requiredOf(fields);
    let sum = 0;
    for (const [name, schema] of declaredOf(fields)) {
      sum += mix(ofText(name) + Number(required.has(name)), fingerprintOf(schema, depth - 1));
    }
    known[depth] = mix(sum, fingerprintOf(otherPropertiesOf(fields), depth - 1));
  }
  return known[depth];
}

function ofLimits({ lower, upper, isInteger, isUnique, multiples, patterns, formats }: Limits): number {
  const flags = [lower.isExclusive, upper.isExclusive, isInteger, isUnique].reduce((bits, is) => bits * 2 + +is, 0);
  return mix(flags, ofText(`${lower.value} ${upper.value} ${multiples} ${patterns} ${formats}`));
}

function ofText(text: string): number {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = mix(hash, text.charCodeAt(index));
  return hash;
}

/** The result has 30 bits, so engines keep it as a small integer. */
function mix(hash: number, value: number): number {
  const mixed = Math.imul(Math.imul(hash + 1, 0x9e3779b1) ^ value, 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) >>> 2;
}
