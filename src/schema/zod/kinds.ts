import type { $ZodType } from "zod/v4/core";
import { type Check, checksOf, classOf, defOf, defOfCheck, isCodec, toleratesAbsence, valuesOf } from "./internals.js";
import { sameValueIn, wrappedBy } from "./tree.js";

/** Whether `schema` itself changes a value with no way back. */
export function isOneWay(schema: $ZodType): boolean {
  return defOf(schema).type === "transform" || defOf(schema).type === "success";
}

export function isStrictObject(schema: $ZodType): boolean {
  const def = defOf(schema);
  return def.type === "object" && def.catchall !== undefined && defOf(def.catchall).type === "never";
}

/** Whether Zod refuses a key that `schema` does not list. */
export function refusesOtherKeys(schema: $ZodType): boolean {
  const def = defOf(schema);
  return (
    isStrictObject(schema) || (def.type === "record" && def.mode !== "loose" && valuesOf(def.keyType) !== undefined)
  );
}

/** Whether `schema` hands on a value of any kind as it is. */
export function isShapeless(schema: $ZodType): boolean {
  return ["any", "unknown", "custom"].includes(defOf(schema).type);
}

/** Whether `schema` is `z.instanceof()` of `Uint8Array` or a subclass, such as `Buffer`. */
export function isBytes(schema: $ZodType): boolean {
  const Class = classOf(schema);
  return Class === Uint8Array || Class?.prototype instanceof Uint8Array;
}

export function isBigint(value: unknown): value is bigint {
  return typeof value === "bigint";
}

/** Whether `check` bounds a length or a size. */
export function isSizeCheck(check: Check): boolean {
  return /^(?:(?:min|max)_(?:length|size)|(?:length|size)_equals)$/.test(defOfCheck(check).check);
}

/** The regular expressions that `schema` itself tests text with. */
export function regexesOf(schema: $ZodType): RegExp[] {
  const defs = [defOf(schema), ...checksOf(schema).map(defOfCheck)] as { pattern?: unknown }[];
  return defs.map(({ pattern }) => pattern).filter((pattern) => pattern instanceof RegExp);
}

/** Whether a client may leave the value out. A `catch` or a preprocessor tolerates that, but does not declare it. */
export function mayBeOmitted(schema: $ZodType, above: readonly $ZodType[] = []): boolean {
  if (above.includes(schema)) return false;
  const may = (part: $ZodType) => mayBeOmitted(part, [...above, schema]);
  const def = defOf(schema);
  if (def.type === "undefined" || def.type === "void") return true;
  if (def.type === "pipe") return may(defOf(def.in).type === "transform" ? def.out : def.in);
  if (def.type === "union") return def.options.some(may);
  const inner = ["catch", "nullable", "readonly", "lazy"].includes(def.type) && wrappedBy(schema);
  return inner ? may(inner) : toleratesAbsence(schema);
}

/** Whether the value that a response takes from `schema` is declared to be `undefined` at times, which no format sends. */
export function mayBeUndefined(schema: $ZodType, seen = new Set<$ZodType>()): boolean {
  // The second side of a pipe may lead back to the pipe.
  if (seen.has(schema)) return false;
  const may = (part: $ZodType) => mayBeUndefined(part, new Set(seen).add(schema));
  const def = defOf(schema);
  if (def.type === "optional" || def.type === "undefined" || def.type === "void") return true;
  if (def.type === "literal") return def.values.includes(undefined);
  if (def.type === "union") return def.options.some(may);
  if (def.type === "intersection") return [def.left, def.right].every((side) => may(side) || isShapeless(side));
  if (def.type === "pipe")
    return may(isShapeless(def.out) || sameValueIn(def.in).concat(schema).some(isCodec) ? def.in : def.out);
  const inner =
    ["catch", "nullable", "readonly", "lazy", "prefault", "promise"].includes(def.type) && wrappedBy(schema);
  return inner ? may(inner) : false;
}

export function takesAnyText(schema: $ZodType): boolean {
  const def = defOf(schema);
  return def.type === "string" && !("format" in def) && checksOf(schema).length === 0;
}
