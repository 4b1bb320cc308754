import { $ZodLazy, type $ZodType, globalRegistry } from "zod/v4/core";
import { checksOf, copyOf, defOf, heirOf, targetOf } from "./internals.js";
import { markOf, withNotesOf } from "./metadata.js";
import { childrenOf, mapChildren, wrappedBy } from "./tree.js";

/**
 * `schema` with the `readOnly` marks taken off its own fields, through any wrapper, pipe, union or intersection around
 * the object. With the mark on, the parameter would be dropped. It is `schema` itself where no field is marked.
 */
export function withWritableFields(schema: $ZodType, above: readonly $ZodType[] = []): $ZodType {
  const changed = withoutMarks(schema, above);
  // The metadata may hold keywords that are enforced, such as `minProperties`.
  return changed === schema ? schema : withNotesOf(schema, changed);
}

function withoutMarks(schema: $ZodType, above: readonly $ZodType[]): $ZodType {
  const def = defOf(schema);
  if (def.type === "object") {
    if (!childrenOf(schema).some(([field]) => markOf(field, "readOnly"))) return schema;
    const shape = Object.entries(def.shape).map(([name, field]) => [name, writable(field)]);
    return copyOf(schema, { shape: Object.fromEntries(shape) });
  }
  const isSameValue = wrappedBy(schema) || ["pipe", "union", "intersection"].includes(def.type);
  if (!isSameValue || above.includes(schema)) return schema;
  const parts = new Map(childrenOf(schema).map(([part]) => [part, withWritableFields(part, [...above, schema])]));
  if ([...parts].every(([part, changed]) => part === changed)) return schema;
  const replace = (part: $ZodType) => parts.get(part) ?? part;
  if (def.type !== "lazy") return copyOf(schema, mapChildren(def, replace));
  return new $ZodLazy({ type: "lazy", getter: () => replace(targetOf(schema)), checks: checksOf(schema) });
}

function writable(field: $ZodType): $ZodType {
  if (!markOf(field, "readOnly")) return field;
  const copy = heirOf(field);
  globalRegistry.add(copy, { readOnly: false });
  return copy;
}
