import type { JsonSchema } from "../../../openapi/json-schema.js";
import { fieldOf, fieldsOf, itemsOf, restOf, typesOf, valuesOf, withParts } from "./graph.js";

/** How many levels of two schemas are compared to tell the branches of a union apart. */
const DEPTH = 3;

/**
 * Those of `candidates` that may describe the same branch of a union as `node` does on another side of a schema.
 * Positions do not tell, because a library may sort or merge the branches of each side.
 */
export function counterpartsOf(node: JsonSchema, candidates: readonly JsonSchema[]): JsonSchema[] {
  const types = typesOf(node);
  let found = candidates.filter((other) => typesOf(other).some((type) => types.includes(type)));
  const tests = [
    (other: JsonSchema) => !haveDifferentTags(node, other),
    (other: JsonSchema) => outline(node, 1) === outline(other, 1),
    (other: JsonSchema) => outline(node, DEPTH) === outline(other, DEPTH),
  ];
  for (const test of tests) {
    const closer = found.length > 1 ? found.filter(test) : found;
    if (closer.length > 0) found = closer;
  }
  return found;
}

/** Whether two objects require a field for which they list no value in common, so that no value fits both. */
export function haveDifferentTags(one: JsonSchema, other: JsonSchema, counts = (_tag: JsonSchema) => true): boolean {
  return fieldsOf(one).some(([name, field]) => {
    const twin = fieldOf(other, name);
    if (!twin || !one.required?.includes(name) || !other.required?.includes(name)) return false;
    const [ours, theirs] = [tagsOf(field), tagsOf(twin)];
    return ours && theirs && counts(field) && counts(twin) && !ours.some((tag) => theirs.includes(tag));
  });
}

function tagsOf(field: JsonSchema): unknown[] | undefined {
  const lists = typedParts(field).map(valuesOf);
  return lists.length > 0 && lists.every(Boolean) ? lists.flat() : undefined;
}

/** The parts of `node` that name a type. */
export function typedParts(node: JsonSchema): JsonSchema[] {
  return withParts(node).filter((part) => typesOf(part).length > 0);
}

/** The types and field names of `node`, down to `depth` levels. */
function outline(node: JsonSchema, depth: number): string {
  const inner = (member: JsonSchema) =>
    depth > 1 ? Array.from(typedParts(member), (part) => outline(part, depth - 1)).sort() : [];
  const fields = fieldsOf(node).map(([name, field]) => `${name}(${inner(field)})`);
  const members = [...itemsOf(node), ...restOf(node)].map((member) => `(${inner(member)})`);
  return `${typesOf(node)}=${valuesOf(node) ?? ""}{${fields.sort()}}[${members}]`;
}
