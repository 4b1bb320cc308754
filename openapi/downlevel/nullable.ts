import { isRecord } from "../json-schema.js";
import { ANNOTATIONS, conjoin, listOf } from "./keywords.js";
import type { JsonObject } from "./walk.js";

// By OpenAPI 3.0.3, `nullable` adds null to the `type` written beside it and overrides nothing else: not an `enum`,
// not a reference, not a member of `allOf`. So it is only ever written beside a `type` here.

/** Rewrites a list of types, and the type `null`, with the single types that 3.0 has. */
export function convertType(schema: JsonObject): void {
  if (schema.type === undefined) return;
  const declared = [schema.type].flat();
  const nullable = declared.includes("null") ? { nullable: true } : {};
  const types = declared.filter((type) => type !== "null" && !(type === "integer" && declared.includes("number")));

  if (types.length === 0) {
    // Only null: some type must carry `nullable`, and the `enum` then shuts that type's own values out.
    Object.assign(schema, { type: "object", nullable: true });
    if (!isOnlyNull(schema.enum)) conjoin(schema, "enum", [null]);
  } else if (types.length === 1) {
    Object.assign(schema, { type: types[0] }, nullable);
    if (schema.type === "array") schema.items ??= {};
  } else {
    delete schema.type;
    const members = types.map((type, index) => ({
      type,
      ...(type === "array" && { items: {} }),
      ...(index === 0 && nullable),
    }));
    conjoin(schema, "anyOf", members);
  }
}

/**
 * Folds "this or null" into one nullable schema, the form that code generators know best. It applies when the other
 * member is a plain type; a reference or a composition keeps its union, where the null member says the same.
 */
export function foldNullableUnion(schema: JsonObject): void {
  const [keyword, ...otherConstraints] = constraintsOf(schema);
  if ((keyword !== "anyOf" && keyword !== "oneOf") || otherConstraints.length > 0) return;
  const members = listOf(schema[keyword]).filter(isRecord);
  const [member, ...others] = members.filter((candidate) => !isNullSchema(candidate));
  if (members.length !== 2 || member === undefined || others.length > 0 || !isPlainType(member)) return;

  delete schema[keyword];
  Object.assign(schema, { ...member, ...schema, nullable: true });
  if (Array.isArray(member.enum) && !member.enum.includes(null)) schema.enum = [...member.enum, null];
}

function constraintsOf(schema: JsonObject): string[] {
  return Object.keys(schema).filter((keyword) => !ANNOTATIONS.has(keyword) && !keyword.startsWith("x-"));
}

function isOnlyNull(values: unknown): boolean {
  return Array.isArray(values) && values.length === 1 && values[0] === null;
}

function isNullSchema(schema: JsonObject): boolean {
  return schema.nullable === true && isOnlyNull(schema.enum) && constraintsOf(schema).length === 3;
}

function isPlainType(schema: JsonObject): boolean {
  const hasNone = ["nullable", "allOf", "anyOf", "oneOf", "not"].every((keyword) => schema[keyword] === undefined);
  return schema.type !== undefined && hasNone;
}
