import { isRecord, type JsonSchema, mapSubschemas } from "../../../openapi/json-schema.js";
import { COMPONENT_PREFIX, type Direction, type SchemaDescription } from "../../../openapi/schema-description.js";
import { componentName, Recursion, referenceTo } from "../definitions.js";
import { WITHHELD } from "../library.js";
import { toJson } from "../wire.js";
import type { StandardSchema } from "./types.js";
import { converterOptions } from "./vendors.js";

/** The library's own JSON Schema for one side of `schema`. */
export function convert(schema: StandardSchema, direction: Direction): JsonSchema {
  const { vendor, jsonSchema } = schema["~standard"];
  try {
    const libraryOptions = converterOptions(vendor, direction);
    return toJson(jsonSchema[direction]({ target: "draft-2020-12", libraryOptions })) as JsonSchema;
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new Error(
      `This ${vendor} schema cannot describe its ${direction} as JSON Schema: ${reason.replace(/\.$/, "")}. ` +
        "Keep to types that JSON has, and convert the value in the handler.",
      { cause },
    );
  }
}

/** Makes a definition of each schema that has an `id` or holds itself, and writes every other reference in place. */
export function normalize(root: JsonSchema, direction: Direction, top = root): SchemaDescription {
  const definitions = new Map<string, JsonSchema>();

  const describePart = (start: JsonSchema, isComponent: boolean): JsonSchema => {
    const recursion = new Recursion();
    const inline = ({ $schema: _dialect, $defs: _defs, definitions: _old, id: _id, ...node }: JsonSchema) => {
      const target = typeof node.$ref === "string" ? follow(root, node.$ref) : undefined;
      if (!target) return markFields(mapSubschemas(node, describe), node, root, direction);
      const { $ref: _ref, ...siblings } = node;
      return { ...describe(target), ...mapSubschemas(siblings, describe) };
    };
    const describe = (node: JsonSchema): JsonSchema => {
      if (node.id === undefined) return recursion.visit(node, () => inline(node));
      const name = componentName(node.id);
      if (!definitions.has(name)) {
        definitions.set(name, {});
        definitions.set(name, describePart(node, true));
      }
      return referenceTo(name);
    };
    const part = recursion.finish(isComponent ? inline(start) : describe(start));
    for (const [name, body] of Object.entries(part.definitions)) definitions.set(name, body);
    return part.schema;
  };

  const schema = describePart(top, false);
  return { direction, schema, definitions: Object.fromEntries(definitions) };
}

/** The schema that a reference inside `root` points at. */
function follow(root: JsonSchema, reference: string): JsonSchema | undefined {
  if (!reference.startsWith("#") || reference.startsWith(COMPONENT_PREFIX)) return undefined;
  const keys = reference.split("/").slice(1);
  const target = keys.reduce<unknown>(
    (value, key) => (value as Record<string, unknown> | undefined)?.[key.replaceAll("~1", "/").replaceAll("~0", "~")],
    root,
  );
  return isRecord(target) ? target : undefined;
}

/** Puts `readOnly` and `writeOnly` on the field itself, and requires no field that does not travel. */
function markFields(object: JsonSchema, source: JsonSchema, root: JsonSchema, direction: Direction): JsonSchema {
  for (const [name, field] of Object.entries(source.properties ?? {})) {
    for (const mark of Object.values(WITHHELD)) {
      if (!isRecord(field) || !object.properties || !isMarked(field, mark, root)) continue;
      object.properties[name] = { ...object.properties[name], [mark]: true };
      if (mark === WITHHELD[direction]) object.required &&= object.required.filter((other) => other !== name);
    }
  }
  if (object.required?.length === 0) delete object.required;
  return object;
}

function isMarked(field: unknown, mark: string, root: JsonSchema, seen = new Set<unknown>()): boolean {
  if (!isRecord(field) || seen.has(field)) return false;
  seen.add(field);
  if (field[mark] !== undefined) return field[mark] === true;
  const target = typeof field.$ref === "string" ? follow(root, field.$ref) : undefined;
  const members = mark === "writeOnly" ? [field.items, field.additionalProperties] : [];
  const parts = [target, field.anyOf, field.oneOf, field.allOf, members].flat();
  return parts.some((part) => isMarked(part, mark, root, seen));
}
