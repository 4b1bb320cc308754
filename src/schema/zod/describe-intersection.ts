import type { $ZodType } from "zod/v4/core";
import type { JsonSchema } from "../../../openapi/json-schema.js";
import type { Describer } from "./describe-structures.js";
import { copyOf, defOf, isCodec } from "./internals.js";
import { isStrictObject, refusesOtherKeys, regexesOf, takesAnyText } from "./kinds.js";
import { membersOf } from "./members.js";
import { partsOf, withChildren } from "./tree.js";
import { sidesOfIntersection } from "./two-sided.js";

/** In `allOf` a strict side would refuse the other's fields, where Zod refuses only what neither declares. */
export function describeIntersection(schema: $ZodType, { describe }: Describer): JsonSchema {
  const declared = sidesOfIntersection(schema);
  const sides = declared.map((side) => describe(opened(side)));
  const isClosed = declared.every(refusesUnknownKeys);
  const fields = sides.flatMap((side) => Object.entries(side.properties ?? {}));
  const properties = Object.fromEntries(fields);
  const isPlain = (side: JsonSchema) =>
    side.properties && Object.keys(side).every((keyword) => ["type", "properties", "required"].includes(keyword));

  if (!sides.every(isPlain) || Object.keys(properties).length < fields.length) {
    return { allOf: sides, ...(isClosed && { unevaluatedProperties: false }) };
  }
  const required = sides.flatMap((side) => side.required ?? []);
  return {
    type: "object",
    properties,
    ...(required.length > 0 && { required }),
    ...(isClosed && { additionalProperties: false }),
  };
}

/** The parts whose unknown keys the other side may excuse. A codec, a `catch` and an `xor` act on them first. */
function pooledPartsOf(schema: $ZodType): $ZodType[] {
  const def = defOf(schema);
  const isXor = def.type === "union" && def.inclusive === false && !("discriminator" in def);
  if (isCodec(schema) || def.type === "catch" || isXor) return [];
  return def.type === "pipe" && !membersOf(def.in).others ? [def.in] : partsOf(schema);
}

/** Whether `schema` finds fault with every key that its description does not name or match. */
function refusesUnknownKeys(schema: $ZodType): boolean {
  const def = defOf(schema);
  if (refusesOtherKeys(schema)) return true;
  if (def.type === "record") {
    return def.mode !== "loose" && (defOf(def.keyType).type === "number" || regexesOf(def.keyType).length > 0);
  }
  const parts = pooledPartsOf(schema);
  return def.type === "pipe" ? parts.some(refusesUnknownKeys) : parts.length > 0 && parts.every(refusesUnknownKeys);
}

/** `schema`, describing the keys that it knows and allowing the others. */
function opened(schema: $ZodType): $ZodType {
  const def = defOf(schema);
  if (isStrictObject(schema)) return copyOf(schema, { catchall: undefined });
  if (def.type === "record")
    return def.mode === "loose" || takesAnyText(def.keyType)
      ? schema
      : copyOf(schema, { mode: "loose", isOpened: true });
  const pooled = pooledPartsOf(schema);
  if (pooled.every((part) => opened(part) === part)) return schema;
  return withChildren(schema, (child) => (pooled.includes(child) ? opened(child) : child));
}
