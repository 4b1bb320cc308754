import { isRecord, type JsonSchema, mapSubschemas } from "../../../openapi/json-schema.js";
import type { Direction, SchemaDescription } from "../../../openapi/schema-description.js";
import { componentName, Recursion, referenceTo } from "../definitions.js";
import { WITHHELD } from "../library.js";
import { DROP_WRITE_ONLY } from "./filters.js";
import { Fit } from "./fit.js";
import { fieldOf, fieldsOf, isNever, mayBeUndefined } from "./graph.js";
import { DROPPED_LATE, HINTS } from "./hints.js";
import { holdsMark, isMarked } from "./marks.js";
import { copyAlong } from "./walk.js";

/** Keywords that a use of a schema may set anew without changing which values it allows. */
const ANNOTATIONS = /^(?:title|description|default|examples?|deprecated|readOnly|writeOnly|x-.*)$/;

/** Describes one side of a schema. Each schema that has an `id` or holds itself becomes a definition. */
export function describeGraph(root: JsonSchema, direction: Direction): SchemaDescription {
  const definitions = new Map<string, JsonSchema>();

  const describePart = (start: JsonSchema, isComponent: boolean): JsonSchema => {
    const recursion = new Recursion();
    const inline = (node: JsonSchema, isInSecret: boolean) => {
      const isSecret = isInSecret || isMarked(node, "writeOnly");
      const { id: _id, ...copy } = mapSubschemas(node, (subschema) => describe(subschema, isSecret));
      for (const hint of HINTS) delete copy[hint];
      describeFields(copy, node, direction);
      if (direction === "output") allowNullItems(copy, node);
      hideSecrets(copy, node, isSecret);
      return unwrap(copy);
    };
    const describe = (node: JsonSchema, isInSecret: boolean): JsonSchema => {
      if (node.id === undefined) return recursion.visit(node, () => inline(node, isInSecret));
      const name = componentName(node.id);
      if (!definitions.has(name)) {
        definitions.set(name, {});
        definitions.set(name, describePart(node, true));
      }
      return referenceTo(name);
    };
    const part = recursion.finish(isComponent ? inline(start, false) : describe(start, false));
    for (const [name, body] of Object.entries(part.definitions)) definitions.set(name, body);
    return part.schema;
  };

  const schema = describePart(root, false);
  return { direction, schema, definitions: Object.fromEntries(definitions) };
}

/** Writes an `allOf` of one schema in place, unless a keyword of one would replace a rule of the other. */
function unwrap(schema: JsonSchema): JsonSchema {
  const { allOf, ...own } = schema;
  const [only] = allOf ?? [];
  if (allOf?.length !== 1 || !isRecord(only)) return schema;
  const clashes = (keyword: string) => keyword in only && only[keyword] !== own[keyword] && !ANNOTATIONS.test(keyword);
  return Object.keys(own).some(clashes) ? schema : { ...only, ...own };
}

/** Puts `readOnly` and `writeOnly` on the field itself, and requires no field that may be absent on the wire. */
function describeFields(copy: JsonSchema, node: JsonSchema, direction: Direction): void {
  for (const [name, field] of fieldsOf(node)) {
    for (const mark of Object.values(WITHHELD)) {
      if (!copy.properties || !isMarked(field, mark)) continue;
      copy.properties[name] = { ...copy.properties[name], [mark]: true };
    }
  }
  const mayBeAbsent = (field: JsonSchema | undefined) =>
    field &&
    ((isMarked(field, WITHHELD[direction]) && !field[DROPPED_LATE]) ||
      (direction === "output" && mayBeUndefined(field)));
  copy.required &&= copy.required.filter((name) => !mayBeAbsent(fieldOf(node, name)));
  if (!copy.required?.length) delete copy.required;
}

/** An `undefined` in a list is sent as `null`. */
function allowNullItems(copy: JsonSchema, node: JsonSchema): void {
  const widen = (described: unknown, item: unknown) => {
    if (!isRecord(item) || !mayBeUndefined(item)) return described as JsonSchema;
    if (new Fit({}).branch(item, null)) return described as JsonSchema;
    return (isNever(item) ? { type: "null" } : { anyOf: [described, { type: "null" }] }) as JsonSchema;
  };
  if (copy.items) copy.items = widen(copy.items, node.items);
  copy.prefixItems &&= copy.prefixItems.map((item, index) => widen(item, node.prefixItems?.[index]));
  if (!copy.prefixItems) delete copy.prefixItems;
}

/** A default is a value that the server really uses, so none with a secret in it is shown. Examples lose their secrets. */
function hideSecrets(copy: JsonSchema, node: JsonSchema, isSecret: boolean): void {
  if (isSecret) delete copy.default;
  if (!("default" in copy || "example" in copy || "examples" in copy) || !holdsMark(node, "writeOnly")) return;
  const filter = (value: unknown) => copyAlong(node, DROP_WRITE_ONLY, value);
  if (JSON.stringify(filter(copy.default)) !== JSON.stringify(copy.default)) delete copy.default;
  if ("example" in copy) copy.example = filter(copy.example);
  if (Array.isArray(copy.examples)) copy.examples = copy.examples.map(filter);
}
