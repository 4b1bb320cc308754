import { type $ZodType, globalRegistry } from "zod/v4/core";
import { componentName } from "../definitions.js";
import { checksOf, defOf, defOfCheck, parentOf } from "./internals.js";
import { childrenOf, wrappedBy } from "./tree.js";

/** The metadata of `schema`, with what it inherits from the schema it was copied from, which is all but `id`. */
export function metadataOf(schema: $ZodType): Readonly<Record<string, unknown>> {
  return globalRegistry.get(schema) ?? {};
}

/** The schema with an id that `schema` is, or is a copy of that JSON Schema cannot tell apart from it. */
export function namedSource(schema: $ZodType): { id: string; source: $ZodType } | undefined {
  const { id } = metadataOf(schema);
  const parent = parentOf(schema);
  const isRefinement = parent && addedChecks(schema, parent).every((check) => check === "custom");
  const inherited = isRefinement ? namedSource(parent) : undefined;
  if (id === undefined || id === inherited?.id) return inherited;
  return { id: componentName(id), source: schema };
}

/** The first of the schemas that differ from `schema` in metadata alone. */
export function originOf(schema: $ZodType): $ZodType {
  const parent = parentOf(schema);
  return parent && addedChecks(schema, parent).length === 0 ? originOf(parent) : schema;
}

function addedChecks(schema: $ZodType, parent: $ZodType): string[] {
  return checksOf(schema)
    .slice(checksOf(parent).length)
    .map((check) => defOfCheck(check).check);
}

/**
 * Metadata that is about a field as a whole, wherever among its wrappers and alternatives it was set. The outermost
 * setting wins. A list of secrets is a secret, so `writeOnly` is also looked for in the members of collections.
 */
export function markOf(
  schema: $ZodType,
  mark: "readOnly" | "writeOnly" | "style" | "explode",
  seen = new Set<$ZodType>(),
): unknown {
  if (seen.has(schema)) return undefined;
  seen.add(schema);
  const own = metadataOf(schema)[mark];
  if (own !== undefined) return own;

  const { type } = defOf(schema);
  const isSameValue = wrappedBy(schema) || type === "pipe" || type === "union" || type === "intersection";
  if (!isSameValue && (mark !== "writeOnly" || type === "object")) return undefined;
  return childrenOf(schema)
    .map(([child]) => markOf(child, mark, seen))
    .find((value) => value !== undefined);
}
