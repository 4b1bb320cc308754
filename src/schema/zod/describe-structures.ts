import {
  type $ZodIntersectionDef,
  type $ZodMapDef,
  type $ZodObjectDef,
  $ZodRecord,
  type $ZodRecordDef,
  type $ZodRecordKey,
  type $ZodTupleDef,
  type $ZodType,
  type $ZodUnionDef,
} from "zod/v4/core";
import type { JsonSchema } from "../../../openapi/json-schema.js";
import type { Direction } from "../../../openapi/schema-description.js";
import { WITHHELD } from "../library.js";
import { describeByZod, describeSize } from "./describe-scalars.js";
import { copyOf, defOf, tagsOf, targetOf, valuesOf } from "./internals.js";
import { markOf } from "./metadata.js";
import { anything } from "./nodes.js";
import { childrenOf, isStrictObject, mapChildren, mayBeOmitted, mayBeUndefined } from "./tree.js";

/** Describes the schemas inside another. */
export interface Describer {
  readonly direction: Direction;
  describe(schema: $ZodType): JsonSchema;
}

function isRequired(schema: $ZodType, direction: Direction): boolean {
  return !(direction === "input" ? mayBeOmitted(schema) : mayBeUndefined(schema));
}

/** A field that does not travel in this direction stays, marked, so that both directions can share a component. */
export function describeObject(def: $ZodObjectDef, { direction, describe }: Describer): JsonSchema {
  const fields = Object.entries(def.shape);
  const properties = fields.map(([name, field]) => {
    const marks = (["readOnly", "writeOnly", "style", "explode"] as const).map((mark) => [mark, markOf(field, mark)]);
    return [name, { ...describe(field), ...Object.fromEntries(marks.filter(([, value]) => value !== undefined)) }];
  });
  const required = fields.filter(([, field]) => isRequired(field, direction) && !markOf(field, WITHHELD[direction]));
  return {
    type: "object",
    properties: Object.fromEntries(properties),
    ...(required.length > 0 && { required: required.map(([name]) => name) }),
    ...(def.catchall && { additionalProperties: defOf(def.catchall).type !== "never" && describe(def.catchall) }),
  };
}

export function describeTuple(schema: $ZodType, def: $ZodTupleDef, { direction, describe }: Describer): JsonSchema {
  const required = def.items.findLastIndex((item) => isRequired(item, direction)) + 1;
  return {
    type: "array",
    ...(def.items.length > 0 && { prefixItems: def.items.map(describe) }),
    ...(def.rest ? { items: describe(def.rest) } : { maxItems: def.items.length }),
    ...describeSize(schema, "minItems", "maxItems", required),
  };
}

/** Zod knows how keys read as property names, so it describes the record around a stand-in for the values. */
export function describeRecord(def: $ZodRecordDef, { direction, describe }: Describer): JsonSchema {
  const { propertyNames, patternProperties, required } = describeByZod(
    new $ZodRecord({ ...def, valueType: anything(), checks: [] }),
  );
  const values = describe(def.valueType);
  const names = ["bigint", "date"].includes(defOf(def.keyType).type) ? describe(def.keyType) : propertyNames;
  const json: JsonSchema = { type: "object" };
  if (patternProperties) {
    json.patternProperties = Object.fromEntries(Object.keys(patternProperties).map((pattern) => [pattern, values]));
  } else if (def.mode === "loose" && valuesOf(def.keyType)) {
    json.properties = Object.fromEntries([...(valuesOf(def.keyType) ?? [])].map((name) => [String(name), values]));
  } else {
    if (JSON.stringify(names) !== '{"type":"string"}') json.propertyNames = names;
    json.additionalProperties = values;
  }
  if (required && isRequired(def.valueType, direction)) json.required = required;
  return json;
}

export function describeMap(schema: $ZodType, def: $ZodMapDef, describer: Describer): JsonSchema {
  const keyType = def.keyType as $ZodRecordKey;
  const record = describeRecord({ type: "record", keyType, valueType: def.valueType, partial: true }, describer);
  return { ...record, ...describeSize(schema, "minProperties", "maxProperties") };
}

export function describeUnion(def: $ZodUnionDef, { describe }: Describer): JsonSchema {
  const options = def.options.filter((option) => !["undefined", "void"].includes(defOf(option).type));
  const members = options.map(describe);
  if (members.length === 0) return { not: {} };
  if (def.inclusive !== false) return anyOf(members);
  if (!("discriminator" in def)) return { oneOf: members };

  const propertyName = String(def.discriminator);
  const mapping = options.flatMap((option, index) =>
    tagsOf(option, propertyName).map((tag) => [tag, members[index]?.$ref]),
  );
  // OpenAPI maps only text, and only to components.
  if (!mapping.flat().every((part) => typeof part === "string")) return { oneOf: members };
  return { oneOf: members, discriminator: { propertyName, mapping: Object.fromEntries(mapping) } };
}

/** Alternatives, written as a list of types where that is all they are. */
export function anyOf(members: JsonSchema[]): JsonSchema {
  if (!members.every((member) => member.type && Object.keys(member).length === 1)) return { anyOf: members };
  const types = [...new Set(members.flatMap((member) => member.type ?? []))];
  return { type: types.length === 1 ? types[0] : types };
}

/** In `allOf` a strict side would refuse the other's fields, where Zod refuses only what neither declares. */
export function describeIntersection(def: $ZodIntersectionDef, { describe }: Describer): JsonSchema {
  const sides = [describe(opened(def.left)), describe(opened(def.right))];
  const isClosed = refusesUnknownKeys(def.left) && refusesUnknownKeys(def.right);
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

/** The schemas that read the very object that `schema` reads. */
function partsOf(schema: $ZodType): $ZodType[] {
  return ["union", "intersection", "lazy"].includes(defOf(schema).type) ? childrenOf(schema).map(([part]) => part) : [];
}

function refusesUnknownKeys(schema: $ZodType): boolean {
  return isStrictObject(schema) || (partsOf(schema).length > 0 && partsOf(schema).every(refusesUnknownKeys));
}

function opened(schema: $ZodType): $ZodType {
  if (isStrictObject(schema)) return copyOf(schema, { catchall: undefined });
  if (partsOf(schema).every((part) => opened(part) === part)) return schema;
  return defOf(schema).type === "lazy" ? opened(targetOf(schema)) : copyOf(schema, mapChildren(defOf(schema), opened));
}
