import { $ZodIntersection, $ZodPipe, type $ZodType } from "zod/v4/core";
import { cached, cachedPair } from "../library.js";
import { classOf, defOf, isCodec, valuesOf } from "./internals.js";
import { isBytes, isShapeless, isStrictObject } from "./kinds.js";
import { marksOf } from "./metadata.js";
import { anything, optional, union } from "./nodes.js";
import { partsOf } from "./tree.js";

/**
 * What a schema says of the members of a value, with its wrappers, unions, intersections and pipes looked through.
 * Where the branches of a union differ, a member is whatever any of them says.
 */
export interface Members {
  /** Of an object, a record or a map: the members that it names, and all others if it keeps them. */
  readonly fields: ReadonlyMap<string, $ZodType>;
  readonly others?: $ZodType | undefined;
  /** Of an array, a tuple or a set: the members at fixed positions, and those that follow. */
  readonly items: readonly $ZodType[];
  readonly rest?: $ZodType | undefined;
}

type Join = (first: $ZodType, second: $ZodType) => $ZodType;

const NONE: Members = { fields: new Map(), items: [] };

// Joins are cached so that following a recursive schema leads back to the same object, and ends.
const either = cachedPair<$ZodType, $ZodType>((first, second) => union([first, second]));
const both = cachedPair<$ZodType, $ZodType>(
  (left, right) => new $ZodIntersection({ type: "intersection", left, right }),
);
const piped = cachedPair<$ZodType, $ZodType>((first, out) => new $ZodPipe({ type: "pipe", in: first, out }));

/** The schemas being looked through. A pipe may lead back to one of them. */
const open = new Set<$ZodType>();

export const membersOf: (schema: $ZodType) => Members = cached((schema) => {
  if (open.has(schema)) return NONE;
  open.add(schema);
  try {
    return findMembers(schema);
  } finally {
    open.delete(schema);
  }
});

/** The schema of the field or the item at `key`, if `schema` has one. */
export function memberOf(schema: $ZodType, key: string | number): $ZodType | undefined {
  return pick(membersOf(schema), key);
}

/** One schema for every item of a list, whatever its position. */
export function anyItemOf(schema: $ZodType): $ZodType | undefined {
  const { items, rest } = membersOf(schema);
  return items.reduce((all: $ZodType | undefined, item) => joined(either, all, item), rest);
}

function pick({ fields, others, items, rest }: Members, key: string | number): $ZodType | undefined {
  return typeof key === "number" ? (items[key] ?? rest) : (fields.get(key) ?? others);
}

function findMembers(schema: $ZodType): Members {
  const def = defOf(schema);
  switch (def.type) {
    case "object":
      return {
        ...NONE,
        fields: new Map(Object.entries(def.shape)),
        others: isStrictObject(schema) ? undefined : def.catchall,
      };
    case "record": {
      const keys = valuesOf(def.keyType);
      if (!keys) return { ...NONE, others: def.valueType };
      const field = def.partial ? optional(def.valueType) : def.valueType;
      const fields = new Map(Array.from(keys, (key) => [String(key), field]));
      return { ...NONE, fields, others: def.mode === "loose" ? anything() : undefined };
    }
    case "map":
      return { ...NONE, others: def.valueType };
    case "array":
      return { ...NONE, rest: def.element };
    case "set":
      return { ...NONE, rest: def.valueType };
    case "tuple":
      return { ...NONE, items: def.items, rest: def.rest ?? undefined };
    case "pipe":
      if (!isCodec(schema)) return throughPipe(membersOf(def.in), membersOf(def.out));
  }
  if (isBytes(schema) || classOf(schema) === Date) return NONE;
  if (isShapeless(schema) || def.type === "transform") return { ...NONE, others: schema, rest: schema };
  const join = def.type === "union" ? either : both;
  return partsOf(schema)
    .map(membersOf)
    .reduce((first, second) => combined(join, first, second), NONE);
}

/** A member gets through a pipe only if the second side keeps it. A marked one stays listed, for the sake of its mark. */
function throughPipe(first: Members, second: Members): Members {
  const all = combined(piped, first, second);
  const fields = [...all.fields].filter(([name, field]) => pick(second, name) || marksOf(field).length > 0);
  return { ...all, fields: new Map(fields), others: first.others && second.others && all.others };
}

function combined(join: Join, first: Members, second: Members): Members {
  const at = (key: string | number) => joined(join, pick(first, key), pick(second, key)) as $ZodType;
  const names = [...first.fields.keys(), ...second.fields.keys()];
  return {
    fields: new Map(names.map((name) => [name, at(name)])),
    others: joined(join, first.others, second.others),
    items: Array.from({ length: Math.max(first.items.length, second.items.length) }, (_, index) => at(index)),
    rest: joined(join, first.rest, second.rest),
  };
}

/** How each joined schema was made. */
const joins = new WeakMap<$ZodType, { join: Join; operands: $ZodType[] }>();

/** Joins no schema twice, or each level of a recursive schema would make a longer join than the last. */
function joined(join: Join, first: $ZodType | undefined, second: $ZodType | undefined): $ZodType | undefined {
  if (!first || !second) return first ?? second;
  const operandsOf = (schema: $ZodType) => {
    const made = joins.get(schema);
    return made?.join === join ? made.operands : [schema];
  };
  const operands = [...new Set([...operandsOf(first), ...operandsOf(second)])];
  const result = operands.reduce((all, operand) => join(all, operand));
  if (operands.length > 1) joins.set(result, { join, operands });
  return result;
}
