import { $ZodNull, type $ZodType } from "zod/v4/core";
import type { Schema } from "../contract.js";
import { cached } from "../library.js";
import { checksOf, copyOf, type Def, defOf, isZodSchema, targetOf } from "./internals.js";
import { lazy } from "./nodes.js";

/** The members of a definition that hold one schema. */
const SLOTS = ["innerType", "element", "keyType", "valueType", "catchall", "rest", "left", "right", "in", "out"];

/** The schema that `optional`, `default`, `lazy` and their like wrap. */
export function wrappedBy(schema: $ZodType): $ZodType | undefined {
  const def = defOf(schema);
  if (def.type === "lazy") return targetOf(schema);
  return "innerType" in def ? def.innerType : undefined;
}

/** Where a child that is no field sits in its parent: a member of the definition, or the position in a tuple. */
export type Slot = string | number;

type Child = [child: $ZodType, field?: string | undefined, slot?: Slot];

/** The schemas directly inside `schema`, with the name of each that is a field. Throws for one that Zod cannot run. */
export function childrenOf(schema: $ZodType): Child[] {
  const def = defOf(schema);
  const children: Child[] = [];
  if (def.type === "lazy") children.push([targetOf(schema)]);
  if (def.type === "object") for (const [name, field] of Object.entries(def.shape)) children.push([field, name]);
  if (def.type === "union") for (const option of def.options) children.push([option]);
  if (def.type === "tuple") for (const [index, item] of def.items.entries()) children.push([item, undefined, index]);
  for (const [slot, child] of slotsOf(def)) children.push([child, undefined, slot]);
  for (const [child, field] of children) {
    if (isZodSchema(child)) continue;
    const place = field === undefined ? `A member of a Zod ${def.type}` : `The field "${field}" of a Zod object`;
    throw new TypeError(`${place} is ${explainNonSchema(child)}.`);
  }
  return children;
}

/** Says what was found in the place of a Zod 4 schema, and how to correct it. */
function explainNonSchema(value: unknown): string {
  if (value === undefined) return "undefined. Check its name, and that no cycle of imports leaves it unset";
  const vendor = (value as Partial<Schema> | null)?.["~standard"]?.vendor;
  if (vendor !== undefined) {
    return `a schema of ${vendor === "zod" ? "Zod 3" : vendor}, which Zod 4 cannot run. Write the whole schema in one library`;
  }
  if (typeof value === "function") return "a function, not a schema. Call it, as in z.string()";
  return "not a schema. Use one such as z.object({ … }) or z.literal(…)";
}

function slotsOf(def: Def): [string, $ZodType][] {
  const members = def as unknown as Record<string, $ZodType | undefined>;
  return SLOTS.flatMap((slot) => (members[slot] ? [[slot, members[slot]] as [string, $ZodType]] : []));
}

/** The changes to a definition that replace each child, other than an object's fields and a lazy target. */
export function mapChildren(def: Def, replace: (child: $ZodType, slot?: Slot) => $ZodType): Record<string, unknown> {
  return {
    ...Object.fromEntries(slotsOf(def).map(([slot, child]) => [slot, replace(child, slot)])),
    ...(def.type === "union" && { options: def.options.map((option) => replace(option)) }),
    ...(def.type === "tuple" && { items: def.items.map((item, index) => replace(item, index)) }),
  };
}

/** A copy of `schema` with each child replaced. */
export function withChildren(schema: $ZodType, replace: (...child: Child) => $ZodType): $ZodType {
  const def = defOf(schema);
  if (def.type === "lazy") {
    const target = replace(targetOf(schema));
    return lazy(() => target, checksOf(schema));
  }
  const changes = mapChildren(def, (child, slot) => replace(child, undefined, slot));
  if (def.type === "object") {
    changes.shape = Object.fromEntries(Object.entries(def.shape).map(([name, field]) => [name, replace(field, name)]));
  }
  return copyOf(schema, changes);
}

/** Far deeper than real schemas nest, and reached in a moment by one that has no end. */
const DEEPEST = 5000;

/** `root` and all that `next` leads to from it, once each. Depth first, so that an endless schema is soon found. */
export function reachableFrom<T>(root: T, next: (from: T) => Iterable<T>): T[] {
  const found = new Set([root]);
  const pending: [T, number][] = [[root, 0]];
  for (let step = pending.pop(); step; step = pending.pop()) {
    const [from, depth] = step;
    if (depth > DEEPEST) {
      throw new Error(
        "The schema has no end: a z.lazy() or a getter makes a new schema each time, so its recursion never returns " +
          "to one already seen. Refer to the schema itself, as in const tree = z.object({ kids: z.array(z.lazy(() => tree)) }).",
      );
    }
    for (const to of next(from)) {
      if (!found.has(to)) pending.push([to, depth + 1]);
      found.add(to);
    }
  }
  return [...found];
}

/** `root` and every schema inside it, once each. */
export function allIn(root: $ZodType): $ZodType[] {
  return reachableFrom(root, (schema) => childrenOf(schema).map(([child]) => child));
}

/** The children that describe the same value as `schema`, and not a member of it. */
export function partsOf(schema: $ZodType): $ZodType[] {
  const isJoined = ["union", "intersection", "pipe"].includes(defOf(schema).type);
  return isJoined || wrappedBy(schema) ? childrenOf(schema).map(([child]) => child) : [];
}

/** `schema` and its parts at any depth. */
export function sameValueIn(schema: $ZodType): $ZodType[] {
  return reachableFrom(schema, partsOf);
}

/** What is left of `schema` when every wrapper, union, intersection and pipe is taken apart. */
export function formsOf(schema: $ZodType): $ZodType[] {
  return sameValueIn(schema).filter((part) => partsOf(part).length === 0);
}

/** The parts that are given the value as it arrived. The second side of a pipe is not. */
function firstPartsOf(schema: $ZodType): $ZodType[] {
  return partsOf(schema).slice(0, defOf(schema).type === "pipe" ? 1 : undefined);
}

/** The forms that the value may have on the wire. */
export function wireFormsOf(schema: $ZodType): $ZodType[] {
  return reachableFrom(schema, firstPartsOf).flatMap((part) => {
    if (defOf(part).type === "nullable") return [new $ZodNull({ type: "null" })];
    return partsOf(part).length === 0 ? [part] : [];
  });
}

/** Whether `schema` is a `z.lazy()` that leads back to itself before any field or item is read. */
export function isOwnAlternative(schema: $ZodType): boolean {
  return defOf(schema).type === "lazy" && reachableFrom(targetOf(schema), firstPartsOf).includes(schema);
}

/** Throws for a member that is no Zod 4 schema, and for a schema without end. */
export const assertWellFormed = cached((root: $ZodType): void => void allIn(root));
