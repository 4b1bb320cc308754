import { type JsonSchema, mapSubschemas } from "../../../openapi/json-schema.js";
import { cached } from "../library.js";
import { convert } from "./convert.js";
import { fieldOf, fieldsOf, nodesOf, partsOf, withParts } from "./graph.js";
import { DROPPED_LATE, LATER_STAGE, WARNING } from "./hints.js";
import { gatherMarks, isMarked } from "./marks.js";
import type { StandardSchema } from "./types.js";

/** What a schema accepts or yields, with every mark in place. */
export interface Side {
  readonly graph: JsonSchema;
  /** A `readOnly` field that the schema plainly requires. Dropping it would refuse every request. */
  readonly requiredReadOnly?: string | undefined;
}

/** The schemas that `asParameters` made, and those they stand for. */
const originals = new WeakMap<StandardSchema, StandardSchema>();

/** `schema` as the parameters of one location, whose own fields are read even if they are marked `readOnly`. */
export function asParameters(schema: StandardSchema): StandardSchema {
  const view = { "~standard": schema["~standard"] };
  originals.set(view, schema);
  return view;
}

export const accepted = cached((schema: StandardSchema): Side => {
  const original = originals.get(schema);
  const whole = convert(original ?? schema, "input");
  const isFirstStage = (node: JsonSchema) => !node[LATER_STAGE];
  const [plain] = original ? [] : requiredReadOnlyIn(whole, isFirstStage);
  gatherMarks(whole, "input");
  const graph = original ? withOwnFieldsRead(whole) : whole;
  if (!plain) dropRequiredLate(graph);
  return { graph, requiredReadOnly: plain?.[0] };
});

export const yielded = cached((schema: StandardSchema): Side => {
  const graph = convert(originals.get(schema) ?? schema, "output");
  gatherMarks(graph, "output");
  return { graph };
});

/** Lets the library see the `readOnly` fields that it requires, and those that it requires inside them. */
function dropRequiredLate(graph: JsonSchema): void {
  const found = requiredReadOnlyIn(graph).filter(([, field]) => !field[DROPPED_LATE]);
  for (const [, field] of found) {
    field[DROPPED_LATE] = true;
    field[WARNING] =
      "This readOnly field is required by its schema, so a client must send it, and it is dropped only " +
      "after validation. Make it optional, or leave it out of the input schema.";
  }
  if (found.length > 0) dropRequiredLate(graph);
}

const isRead = (node: JsonSchema) => !isMarked(node, "readOnly");

/** The schemas in `graph` that a request's values reach, which are all but those of dropped fields. */
export function readNodesOf(graph: JsonSchema, enters = (_node: JsonSchema) => true): JsonSchema[] {
  const fields = new Set(nodesOf(graph).flatMap((node) => fieldsOf(node).map(([, field]) => field)));
  return nodesOf(graph, (node) => enters(node) && (!fields.has(node) || isRead(node) || node[DROPPED_LATE] === true));
}

/** The required `readOnly` fields of those objects. */
function requiredReadOnlyIn(graph: JsonSchema, enters = (_node: JsonSchema) => true): [string, JsonSchema][] {
  return readNodesOf(graph, enters).flatMap((object) =>
    (object.required ?? []).flatMap((name): [string, JsonSchema][] => {
      const field = fieldOf(object, name);
      return field && enters(field) && !isRead(field) ? [[name, field]] : [];
    }),
  );
}

/** Copies an object without the marks on its own fields. Nothing is changed, as a recursive schema holds it again. */
function withOwnFieldsRead(node: JsonSchema): JsonSchema {
  if (withParts(node).every((part) => fieldsOf(part).every(([, field]) => isRead(field)))) return node;
  const { id: _id, ...copy } = mapSubschemas(node, (subschema, [keyword]) => {
    if (keyword === "properties") return unmarked(subschema);
    return partsOf(node).includes(subschema) ? withOwnFieldsRead(subschema) : subschema;
  });
  return copy;
}

function unmarked(node: JsonSchema): JsonSchema {
  if (isRead(node)) return node;
  const { id: _id, readOnly: _readOnly, ...copy } = node;
  return mapSubschemas(copy, (subschema) => (partsOf(node).includes(subschema) ? unmarked(subschema) : subschema));
}
