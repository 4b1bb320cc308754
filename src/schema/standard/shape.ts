import { isRecord, type JsonSchema } from "../../../openapi/json-schema.js";
import { definitionOf, READING, type SchemaDescription } from "../../../openapi/schema-description.js";

/** What to do to a value while it is copied along its description. */
export interface Shaping {
  /** Leaves out the fields with this mark. */
  readonly withhold?: "readOnly" | "writeOnly";
  /** Leaves out the fields that no schema allows for. */
  readonly declaredOnly?: boolean;
  /** Converts a value that the description shows as the text of a date or a bigint. */
  readonly convert?: (value: unknown, schema: JsonSchema) => unknown;
}

/** Copies values along `description`. It validates nothing: the library does that. */
export function shaper(description: SchemaDescription, shaping: Shaping): (value: unknown) => unknown {
  const { withhold, declaredOnly, convert } = shaping;

  /** The schemas that apply to `value`: `schema`, what it refers to, and the branches that the value fits. */
  function applying(schema: unknown, value: unknown): JsonSchema[] {
    if (!isRecord(schema)) return [];
    const { allOf = [], anyOf = [], oneOf = [] } = schema as JsonSchema;
    const target = definitionOf(schema, description.definitions);
    const branches = [...anyOf, ...oneOf].map((branch) => applying(branch, value));
    const fitting = branches.filter((parts) => parts.every((part) => fits(part, value)));
    const chosen = (fitting.length > 0 ? fitting : branches).flat();
    return [schema, ...[target, ...allOf].flatMap((part) => applying(part, value)), ...chosen];
  }

  function shape(value: unknown, candidates: readonly unknown[]): unknown {
    const schemas = [...new Set(candidates.flatMap((candidate) => applying(candidate, value)))];
    const text = schemas.find((schema) => schema[READING] === "nonblank");
    const isTakenAsIs = schemas.some((schema) => schema.type && !schema[READING] && allows(schema, value));
    if (text && convert && !isTakenAsIs && !isContainer(value)) return convert(value, text);

    if (Array.isArray(value) && schemas.some((schema) => schema.items || schema.prefixItems)) {
      const itemsAt = (index: number) => schemas.map((schema) => schema.prefixItems?.[index] ?? schema.items);
      return value.map((item, index) => shape(item, itemsAt(index)));
    }
    const objects = schemas.filter((schema) => schema.properties || [schema.type].flat().includes("object"));
    return isContainer(value) && !Array.isArray(value) && objects.length > 0 ? shapeObject(value, objects) : value;
  }

  function shapeObject(value: object, schemas: readonly JsonSchema[]): object {
    // A declared field may be a getter of a class, which `Object.keys` does not list.
    const declared = schemas.flatMap((schema) => Object.keys(schema.properties ?? {}));
    const names = new Set([...Object.keys(value), ...declared.filter((name) => !(name in Object.prototype))]);
    const copy: Record<string, unknown> = {};
    for (const name of names) {
      if (name === "__proto__" || !(name in value)) continue;
      const fields = schemas.flatMap((schema) => schemasOfField(schema, name));
      if (declaredOnly && fields.length === 0) continue;
      if (withhold && fields.some((field) => isRecord(field) && field[withhold])) continue;
      copy[name] = shape(Reflect.get(value, name), fields);
    }
    return copy;
  }

  return (value) => shape(value, [description.schema]);
}

function isContainer(value: unknown): value is object {
  return typeof value === "object" && value !== null && !(value instanceof Date || value instanceof Blob);
}

function schemasOfField(object: JsonSchema, name: string): unknown[] {
  if (object.properties && Object.hasOwn(object.properties, name)) return [object.properties[name]];
  const patterns = Object.entries((object.patternProperties ?? {}) as Record<string, unknown>);
  const matching = patterns.filter(([pattern]) => new RegExp(pattern).test(name)).map(([, field]) => field);
  if (matching.length > 0) return matching;
  // An object that lists no fields at all is a bag of any fields.
  const others = object.additionalProperties ?? (!object.properties && patterns.length === 0);
  return others ? [others] : [];
}

/** Whether `value` can be meant for this branch, going by its kind, its tags and the fields it must have. */
function fits(branch: JsonSchema, value: unknown): boolean {
  if (!allows(branch, value)) return false;
  if (!branch.properties || !isRecord(value)) return true;
  if (branch.required?.some((name) => value[name] === undefined)) return false;
  return Object.entries(branch.properties).every(
    ([name, field]) => value[name] === undefined || !isRecord(field) || allows(field, value[name]),
  );
}

function allows(schema: JsonSchema, value: unknown): boolean {
  if ("const" in schema && !isContainer(schema.const)) return schema.const === value;
  if (schema.enum && !schema.enum.some(isContainer)) return schema.enum.includes(value);
  if (!schema.type) return true;
  if (schema[READING]) return !isContainer(value) && value !== null;
  const kind = value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
  return [schema.type].flat().some((type) => type === kind || (type === "integer" && kind === "number"));
}
