import { requiredBlank } from "./blank.js";
import type { Field } from "./fields.js";
import { readLeaf } from "./read-leaf.js";
import { readScalar } from "./scalar.js";
import type { ArrayVariant, ObjectVariant, Variant } from "./shape.js";

export type PlainReader = (text: string) => unknown;

function hasNoParts(variant: Variant): variant is Exclude<Variant, ArrayVariant | ObjectVariant> {
  return variant.kind !== "array" && variant.kind !== "object" && !("repeatable" in variant && variant.repeatable);
}

/** The fast way to read one decoded text, for a field that can only be a scalar; `undefined` for any other field. */
export function plainReaderOf(field: Field): PlainReader | undefined {
  const read = scalarReaderOf(field);
  const blank = field.required ? requiredBlank(field.shape) : undefined;
  if (read === undefined || blank === undefined || read("") !== undefined) return read;
  return (text) => (text === "" ? blank : read(text));
}

function scalarReaderOf({ name, shape, style }: Field): PlainReader | undefined {
  const { variants } = shape;
  if ((style !== "form" && style !== "simple") || name in Object.prototype) return undefined;
  if (!variants.every(hasNoParts)) return undefined;
  const [only] = variants;
  if (only === undefined) return undefined;
  if (variants.length === 1 && "inBounds" in only) return (text) => readScalar(only, text);
  return (text) =>
    variants.map((variant) => readLeaf(variant, text)).reduce((best, next) => (next.misfit < best.misfit ? next : best))
      .value;
}
