import {
  type $ZodMapDef,
  type $ZodObjectDef,
  $ZodRecord,
  type $ZodRecordDef,
  type $ZodTupleDef,
  type $ZodType,
  type $ZodUnionDef,
  regexes,
} from "zod/v4/core";
import { type JsonSchema, mapSchema } from "../../../openapi/json-schema.js";
import type { Direction } from "../../../openapi/schema-description.js";
import { WITHHELD } from "../library.js";
import { describeByZod, describeScalar, describeSize } from "./describe-scalars.js";
import { defOf, tagsOf, valuesOf } from "./internals.js";
import { mayBeOmitted, mayBeUndefined } from "./kinds.js";
import { listedKeysOf } from "./map-keys.js";
import { markOf, marksOf } from "./metadata.js";
import { anything } from "./nodes.js";
import { sameValueIn, wireFormsOf } from "./tree.js";
import { tagFieldsOf } from "./unions.js";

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
  // The default of a secret is a secret.
  const describeField = (field: $ZodType) =>
    markOf(field, "writeOnly") ? mapSchema(describe(field), ({ default: _default, ...rest }) => rest) : describe(field);
  const fields = Object.entries(def.shape);
  const properties = fields.map(([name, field]) => {
    const marks = (["readOnly", "writeOnly", "style", "explode"] as const).map((mark) => [mark, markOf(field, mark)]);
    return [name, { ...describeField(field), ...Object.fromEntries(marks.filter(([, value]) => value !== undefined)) }];
  });
  const required = fields.filter(([, field]) => isRequired(field, direction) && !markOf(field, WITHHELD[direction]));
  return {
    type: "object",
    properties: Object.fromEntries(properties),
    ...(required.length > 0 && { required: required.map(([name]) => name) }),
    ...(def.catchall && { additionalProperties: defOf(def.catchall).type !== "never" && describe(def.catchall) }),
  };
}

/** A list cannot leave out an item that is `undefined`, so a response has null there. */
export function describeItem(item: $ZodType, { direction, describe }: Describer): JsonSchema {
  const isNulled = direction === "output" && mayBeUndefined(item) && !surelyAllowsNull(item);
  return isNulled ? anyOf([describe(item), { type: "null" }]) : describe(item);
}

function surelyAllowsNull(schema: $ZodType): boolean {
  const types = sameValueIn(schema).map((part) => defOf(part).type);
  // The other side of an intersection or a pipe may refuse it.
  if (types.includes("intersection") || types.includes("pipe")) return false;
  return types.some((type) => ["any", "unknown", "null", "nullable"].includes(type));
}

export function describeTuple(schema: $ZodType, def: $ZodTupleDef, describer: Describer): JsonSchema {
  const { direction, describe } = describer;
  // The last item is left out, not sent as null.
  const describeAt = (item: $ZodType, index: number) =>
    index === def.items.length - 1 && !def.rest ? describe(item) : describeItem(item, describer);
  const required = def.items.findLastIndex((item) => isRequired(item, direction)) + 1;
  return {
    type: "array",
    ...(def.items.length > 0 && { prefixItems: def.items.map(describeAt) }),
    ...(def.rest ? { items: describeItem(def.rest, describer) } : { maxItems: def.items.length }),
    ...describeSize(schema, "minItems", "maxItems", required),
  };
}

/** Zod describes the keys, in a record whose values are a placeholder. */
export function describeRecord(def: $ZodRecordDef, { direction, describe }: Describer): JsonSchema {
  const byZod = describeByZod(new $ZodRecord({ ...def, valueType: anything(), checks: [] }));
  const { patternProperties, required } = byZod;
  const propertyNames = byZod.propertyNames && asText(byZod.propertyNames as JsonSchema);
  const values = describe(def.valueType);
  const json: JsonSchema = { type: "object" };
  if (patternProperties) {
    json.patternProperties = Object.fromEntries(Object.keys(patternProperties).map((pattern) => [pattern, values]));
  } else if (def.mode === "loose" && valuesOf(def.keyType)) {
    json.properties = Object.fromEntries([...(valuesOf(def.keyType) ?? [])].map((name) => [String(name), values]));
    // This says that other keys are kept. A record that only an intersection has opened keeps none.
    if (!("isOpened" in def)) json.additionalProperties = {};
  } else if (JSON.stringify(propertyNames) === '{"type":"string"}') {
    json.additionalProperties = values;
  } else if (def.mode === "loose") {
    // A loose record keeps any key, and checks the value only where the key fits.
    const { pattern } = (propertyNames ?? {}) as JsonSchema;
    if (pattern !== undefined) json.patternProperties = { [pattern]: values };
  } else {
    Object.assign(json, { propertyNames, additionalProperties: values });
  }
  if (required && isRequired(def.valueType, direction)) json.required = required.map(String);
  return json;
}

export function describeMap(schema: $ZodType, def: $ZodMapDef, describer: Describer): JsonSchema {
  const names = wireFormsOf(def.keyType).map((form) => describeKey(form, describer));
  const propertyNames = names.length === 1 ? names[0] : { anyOf: names };
  return {
    type: "object",
    ...(JSON.stringify(propertyNames) !== '{"type":"string"}' && { propertyNames }),
    additionalProperties: describer.describe(def.valueType),
    ...describeSize(schema, "minProperties", "maxProperties"),
  };
}

/** One form of a map's key, as the name of a property. */
function describeKey(form: $ZodType, { direction }: Describer): JsonSchema {
  const listed = listedKeysOf(form);
  if (listed) return { type: "string", enum: listed.map(String) };
  return asText(describeScalar(form, direction));
}

/** The name of a property is text even where the key is a number. Zod 4.5 describes it as a number, which no name is. */
function asText(key: JsonSchema): JsonSchema {
  return mapSchema(key, (node) => {
    const types = [node.type].flat();
    const listed = "const" in node ? [node.const] : node.enum;
    if (listed?.some((value) => typeof value === "number")) return { type: "string", enum: listed.map(String) };
    if (types.includes("string") || !(types.includes("number") || types.includes("integer"))) return node;
    return { type: "string", pattern: regexes[types.includes("number") ? "number" : "integer"].source };
  });
}

export function describeUnion(def: $ZodUnionDef, { describe }: Describer): JsonSchema {
  const options = def.options.filter((option) => !["undefined", "void"].includes(defOf(option).type));
  const members = options.map(describe);
  if (members.length === 0) return { not: {} };
  // Without its tag, a value may fit several branches.
  if (def.inclusive !== false || tagFieldsOf(def).some((tag) => marksOf(tag).length > 0)) return anyOf(members);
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
