import { type $ZodType, globalRegistry } from "zod/v4/core";
import { componentName } from "../definitions.js";
import { checksOf, defOf, defOfCheck, heirOf, isZodSchema, keepsOwnMetadata, parentOf } from "./internals.js";
import { childrenOf, partsOf } from "./tree.js";

/** The metadata of `schema`, with what it inherits from the schema it was copied from, which is all but `id`. */
export function metadataOf(schema: $ZodType): Readonly<Record<string, unknown>> {
  const { meta } = schema as { meta?: () => object | undefined };
  // Only the schema's own method can reach the registry of an old copy of Zod.
  return { ...(keepsOwnMetadata(schema) && meta?.call(schema)), ...globalRegistry.get(schema) };
}

/** `schema` with more metadata, as `.meta()` would make it. */
export function annotated(schema: $ZodType, notes: Readonly<Record<string, unknown>>): $ZodType {
  const heir = heirOf(schema);
  globalRegistry.add(heir, notes);
  return heir;
}

/** Gives `changed`, a new schema made from `original`, the metadata of that. It is no longer the same component. */
export function withNotesOf(original: $ZodType, changed: $ZodType): $ZodType {
  const { id: _id, ...notes } = metadataOf(original);
  globalRegistry.add(changed, notes);
  return changed;
}

/** The component that `schema` is: itself if it has an id, or the named schema that it only describes or refines. */
export function namedSource(schema: $ZodType): { id: string; source: $ZodType } | undefined {
  const { id } = metadataOf(schema);
  const parent = parentOf(schema);
  const isRefinement = parent && addedChecks(schema, parent).every((check) => check === "custom");
  const inherited = isRefinement ? namedSource(parent) : undefined;
  if (id === undefined || id === inherited?.id) return inherited;
  return { id: componentName(id), source: schema };
}

/** The schema that `schema` was made from by adding metadata alone, or `schema` itself. */
export function originOf(schema: $ZodType): $ZodType {
  const parent = parentOf(schema);
  return parent && addedChecks(schema, parent).length === 0 ? originOf(parent) : schema;
}

function addedChecks(schema: $ZodType, parent: $ZodType): string[] {
  return checksOf(schema)
    .slice(checksOf(parent).length)
    .map((check) => defOfCheck(check).check);
}

export type Mark = "readOnly" | "writeOnly";

export function marksOf(schema: $ZodType): Mark[] {
  return (["readOnly", "writeOnly"] as const).filter((mark) => markOf(schema, mark));
}

/**
 * Metadata that is about a field as a whole, wherever among its wrappers and alternatives it was set. The outermost
 * setting wins. The members of a collection cannot be left out one by one, so their mark is the collection's.
 */
export function markOf(schema: $ZodType, mark: Mark | "style" | "explode", seen = new Set<$ZodType>()): unknown {
  if (seen.has(schema)) return undefined;
  seen.add(schema);
  const own = metadataOf(schema)[mark];
  if (own !== undefined) return own;

  const def = defOf(schema);
  const { type } = def;
  // Text that is made from a secret shows it.
  if (def.type === "template_literal" && mark === "writeOnly") {
    return def.parts.some((part) => isZodSchema(part) && markOf(part, mark, seen)) || undefined;
  }
  const isCollection = type !== "object" && partsOf(schema).length === 0;
  if (type === "object" || (isCollection && mark !== "readOnly" && mark !== "writeOnly")) return undefined;
  // The key of a record is often the id of something else, and a client may name that.
  const children = childrenOf(schema).filter(([, , slot]) => mark === "writeOnly" || slot !== "keyType");
  // Dropping a tuple for the sake of one readOnly item would lose the others.
  if (type === "tuple" && mark === "readOnly") {
    return (children.length > 0 && children.every(([item]) => markOf(item, mark, new Set(seen)))) || undefined;
  }
  const found = children.map(([child]) => markOf(child, mark, seen));
  return found.find(Boolean) ?? found.find((value) => value !== undefined);
}
