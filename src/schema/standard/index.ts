import { type JsonSchema, mapSchema, mapSubschemas } from "../../../openapi/json-schema.js";
import { type Direction, READING, type SchemaDescription } from "../../../openapi/schema-description.js";
import { andThen } from "../../base/step.js";
import { Refusal } from "../contract.js";
import { componentName } from "../definitions.js";
import { cached, type Library, OUTPUT_ISSUES } from "../library.js";
import { toPlain } from "../plain.js";
import { reviveBigint, reviveDate } from "../wire.js";
import { convert, normalize } from "./describe.js";
import { toIssues } from "./issues.js";
import { shaper } from "./shape.js";
import type { StandardSchema } from "./types.js";

const accepted = cached((schema: StandardSchema) => convert(schema, "input"));
const yielded = cached((schema: StandardSchema) => convert(schema, "output"));

/** A library's JSON Schema is all that can be seen of its schemas, so equal content stands for identity. */
const identities = new Map<string, object>();

/** Any Standard Schema that offers JSON Schema. The library validates; its JSON Schema decides what travels. */
export const standardLibrary: Library<StandardSchema> = {
  parser(schema) {
    assertReadOnlyIsOptional(schema);
    const read = shaper(describe(schema, "input"), { withhold: "readOnly", convert: revive });
    return (value, maxIssues) => validate(schema, read(value), maxIssues, (parsed) => parsed);
  },

  encoder(schema) {
    const description = describe(schema, "output");
    assertReversible(schema);
    // Unknown fields go first, or a strict schema would refuse them; `writeOnly` ones last, as it may require them.
    const trim = shaper(description, { declaredOnly: true });
    const write = shaper(description, { declaredOnly: true, withhold: "writeOnly", convert: toText });
    return (value) => validate(schema, trim(value), OUTPUT_ISSUES, (valid) => toPlain(write(valid)));
  },

  describe,

  *namedSchemas(schema) {
    for (const node of nodesOf(accepted(schema))) {
      if (node.id === undefined) continue;
      const id = componentName(node.id);
      const content = JSON.stringify([id, normalize(accepted(schema), "input", node).definitions[id]]);
      if (!identities.has(content)) identities.set(content, {});
      yield [id, identities.get(content) as object];
    }
  },

  isOptional(schema) {
    // JSON Schema has no word for a missing value, so the library is asked. One that needs time is taken to refuse.
    const result = schema["~standard"].validate(undefined);
    if (result instanceof Promise) result.catch(() => undefined);
    return !(result instanceof Promise) && !result.issues;
  },

  holdsFile: (schema) => nodesOf(accepted(schema)).some((node) => node[READING] === "file"),

  forParameters(schema) {
    const json = accepted(schema);
    if (!nodesOf(json).some((node) => node.readOnly)) return schema;
    const { version, vendor, validate, jsonSchema } = schema["~standard"];
    const input = () => mapSchema(json, ({ readOnly: _readOnly, ...node }) => node);
    return { "~standard": { version, vendor, validate, jsonSchema: { input, output: jsonSchema.output } } };
  },
};

function describe(schema: StandardSchema, direction: Direction): SchemaDescription {
  return normalize(direction === "input" ? accepted(schema) : yielded(schema), direction);
}

function validate(schema: StandardSchema, value: unknown, maxIssues: number, finish: (value: unknown) => unknown) {
  return andThen(schema["~standard"].validate(value), (result) =>
    result.issues ? new Refusal(toIssues(result.issues, value, maxIssues)) : finish(result.value),
  );
}

function revive(value: unknown, schema: JsonSchema): unknown {
  return schema.format === "date-time" ? reviveDate(value) : reviveBigint(value);
}

function toText(value: unknown): unknown {
  if (value instanceof Date) return value.toISOString();
  return typeof value === "bigint" ? String(value) : value;
}

function nodesOf(root: JsonSchema): JsonSchema[] {
  const nodes = [root];
  for (const node of nodes) {
    mapSubschemas(node, (subschema) => {
      nodes.push(subschema);
      return subschema;
    });
  }
  return nodes;
}

/** A field is dropped before the library sees it, so requiring it would refuse every request. */
function assertReadOnlyIsOptional(schema: StandardSchema): void {
  const { schema: root, definitions } = normalize(accepted(schema), "output");
  for (const { properties = {}, required = [] } of [root, ...Object.values(definitions)].flatMap(nodesOf)) {
    const name = required.find((field) => (properties[field] as JsonSchema | undefined)?.readOnly);
    if (name === undefined) continue;
    throw new Error(
      `The readOnly field "${name}" is required by its ${schema["~standard"].vendor} schema, so no request could ` +
        "pass. Make it optional, or leave it out of the input schema.",
    );
  }
}

/** A response is checked by parsing it, which works only if the schema yields the types that it accepts. */
function assertReversible(schema: StandardSchema): void {
  const path = findChange(accepted(schema), yielded(schema), []);
  if (!path) return;
  throw new Error(
    `The output schema has a one-way transform at ${path.join(".") || "its root"}, so a response cannot be ` +
      "checked by it. Convert the value in the handler, or use Zod's z.codec(), which converts both ways.",
  );
}

function findChange(before: JsonSchema, after: JsonSchema | undefined, path: string[]): string[] | undefined {
  if (before.writeOnly) return undefined;
  const kindOf = (node?: JsonSchema) => JSON.stringify([node?.type, node?.[READING]]);
  if (kindOf(before) !== kindOf(after)) return path;
  let found: string[] | undefined;
  mapSubschemas(before, (subschema, keys) => {
    const other = keys.reduce<unknown>((at, key) => (at as Record<string, unknown> | undefined)?.[key], after);
    // Libraries sort the branches of a union, each side in its own order.
    const options =
      Array.isArray(after?.[keys[0] ?? ""]) && keys[0] !== "prefixItems" ? after?.[keys[0] ?? ""] : [other];
    const inner = keys[0] === "properties" ? [...path, ...keys.slice(1)] : path;
    const changes = (options as JsonSchema[]).map((option) => findChange(subschema, option, inner));
    if (changes.every(Boolean)) found ??= changes[0];
    return subschema;
  });
  return found;
}
