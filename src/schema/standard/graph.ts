import { isRecord, type JsonSchema, mapSubschemas, typeOf } from "../../../openapi/json-schema.js";
import { NOT_EXPRESSIBLE } from "../../../openapi/schema-description.js";
import { LENIENT, STAGES, UNDEFINED } from "./hints.js";

/**
 * Copies a library's JSON Schema into a graph, in which a reference is an `allOf` that holds its target itself. A
 * schema with an `id` gets such a wrapper too, so one use of it can be marked without changing the others. The graph
 * may have cycles, but each passes through a field or an item, so following `partsOf` always ends.
 */
export function link(root: JsonSchema): JsonSchema {
  const made = new Map<JsonSchema, JsonSchema>();
  const visit = (source: JsonSchema): JsonSchema => {
    const known = made.get(source);
    if (known) return known;
    const node: JsonSchema = {};
    made.set(source, node);
    const { $schema: _dialect, $defs: _defs, definitions: _old, ...own } = source;
    const body = mapSubschemas(own, visit);
    if (own[STAGES]) body[STAGES] = stagesOf(own).map(visit);
    const target = follow(root, own.$ref);
    if (target) {
      delete body.$ref;
      body.allOf = [visit(target), ...(body.allOf ?? [])];
    }
    return Object.assign(node, body.id === undefined ? body : { allOf: [body] });
  };
  const graph = visit(root);
  const done = new Set<JsonSchema>();
  for (const node of made.values()) cutLoops(node, [], done);
  return graph;
}

/** The schema that a reference inside `root` points at. */
function follow(root: JsonSchema, reference: unknown): JsonSchema | undefined {
  if (typeof reference !== "string" || !reference.startsWith("#")) return undefined;
  let target: unknown = root;
  for (const step of reference.split("/").slice(1)) {
    if (typeof target !== "object" || target === null) return undefined;
    const key = step.replaceAll("~1", "/").replaceAll("~0", "~");
    target = Reflect.get(target, key in target ? key : decodeURIComponent(key));
  }
  return isRecord(target) ? target : undefined;
}

/** A union that lists itself allows nothing more by doing so. */
function cutLoops(node: JsonSchema, above: readonly JsonSchema[], done: Set<JsonSchema>): void {
  if (done.has(node)) return;
  const path = [...above, node];
  for (const keyword of ["allOf", "anyOf", "oneOf"] as const) {
    const parts = node[keyword]?.map((part) => (path.includes(part as JsonSchema) ? { not: {} } : part));
    if (parts) node[keyword] = parts;
  }
  for (const part of partsOf(node)) cutLoops(part, path, done);
  done.add(node);
}

/** The schemas among `candidates`, without `true`, `false` and `undefined`. */
export function schemasIn(...candidates: unknown[]): JsonSchema[] {
  return candidates.flat().filter(isRecord);
}

export const stagesOf = (node: JsonSchema): JsonSchema[] => schemasIn(node[STAGES]);

export const branchesOf = (node: JsonSchema): JsonSchema[] => schemasIn(node.anyOf, node.oneOf);

/** The subschemas that describe the same value as `node`. */
export const partsOf = (node: JsonSchema): JsonSchema[] => schemasIn(node.allOf, node.anyOf, node.oneOf);

/** `node` and its parts at any depth. */
export const withParts = (node: JsonSchema): JsonSchema[] => [node, ...partsOf(node).flatMap(withParts)];

export const itemsOf = (node: JsonSchema): JsonSchema[] => schemasIn(node.prefixItems, node.items);

export const fieldsOf = (node: JsonSchema): [name: string, field: JsonSchema][] =>
  Object.entries(node.properties ?? {}).filter(([, field]) => isRecord(field)) as [string, JsonSchema][];

export function fieldOf(node: JsonSchema, name: string): JsonSchema | undefined {
  return node.properties && Object.hasOwn(node.properties, name) ? schemasIn(node.properties[name])[0] : undefined;
}

/** The schemas of the fields that an object does not list by name. */
export const restOf = (node: JsonSchema): JsonSchema[] =>
  schemasIn(Object.values(node.patternProperties ?? {}), node.additionalProperties);

/** Every schema that `root` reaches, itself included. Below a schema that `enters` refuses, none is listed. */
export function nodesOf(root: JsonSchema, enters = (_node: JsonSchema) => true): JsonSchema[] {
  const nodes = new Set([root].filter(enters));
  for (const node of nodes) {
    mapSubschemas(node, (subschema) => {
      if (enters(subschema)) nodes.add(subschema);
      return subschema;
    });
  }
  return [...nodes];
}

/** Whether one of the keywords in hints.ts is set anywhere in `root`. */
export const holdsHint = (root: JsonSchema, hint: string): boolean => nodesOf(root).some((node) => node[hint]);

/** The JSON types that `node` itself names or implies, with `integer` as `number`. */
export function typesOf(node: JsonSchema): string[] {
  if (node.type) return [node.type].flat().map((type) => (type === "integer" ? "number" : type));
  if (node.properties) return ["object"];
  return [...new Set(valuesOf(node)?.map(typeOf))];
}

/** The only values that `node` itself allows, if it lists them. */
export function valuesOf(node: JsonSchema): unknown[] | undefined {
  return "const" in node ? [node.const] : node.enum;
}

export const isNever = (node: JsonSchema): boolean => isRecord(node.not) && Object.keys(node.not).length === 0;

/** Whether `node` itself says nothing about the type of a value. */
export function isAnything(node: JsonSchema): boolean {
  return typesOf(node).length === 0 && partsOf(node).length === 0 && !isNever(node) && !node[NOT_EXPRESSIBLE];
}

/** Whether an object allows for fields that it does not list. One that lists none at all is a bag of any fields. */
export function isOpen(object: JsonSchema): boolean {
  return Boolean(object.patternProperties || (object.additionalProperties ?? !object.properties));
}

export function mayBeUndefined(node: JsonSchema): boolean {
  if (node[UNDEFINED] !== undefined) return node[UNDEFINED] === true;
  if (node[LENIENT] || isAnything(node)) return true;
  const [all, branches] = [schemasIn(node.allOf), branchesOf(node)];
  if (typesOf(node).length > 0 || all.length + branches.length === 0) return false;
  return all.every(mayBeUndefined) && (branches.length === 0 || branches.some(mayBeUndefined));
}
