import { $ZodNever, $ZodObject, type $ZodObjectDef, type $ZodType } from "zod/v4/core";
import { cachedPair } from "../library.js";
import { checksOf, copyOf, defOf, isCodec, valuesOf } from "./internals.js";
import { isStrictObject } from "./kinds.js";
import { anyItemOf, type Members, memberOf, membersOf } from "./members.js";
import { withNotesOf } from "./metadata.js";
import { lazy } from "./nodes.js";
import { childrenOf, reachableFrom, type Slot, withChildren } from "./tree.js";

/** How to change a schema in the light of `other`, which describes the same value. */
export interface Adjustment {
  /** Whether a schema may change even where `other` is that same schema. */
  readonly changesItself?: boolean;
  /** What to put in the place of `schema`, if its members are not to be looked at. */
  whole(schema: $ZodType, other: $ZodType): $ZodType | undefined;
  /** The fields that an object or a record should have instead of its own, if they are to change. */
  fields(own: Members, other: $ZodType): Pick<Members, "fields" | "others"> | undefined;
}

/**
 * Walks two schemas of one value side by side, such as the sides of a pipe, and applies `adjustment` to the first at
 * every depth. A part that needs no change is returned as it is, so it stays a component of the document.
 */
export function sideBySide(adjustment: Adjustment): (schema: $ZodType, other: $ZodType) => $ZodType {
  const pairOf = cachedPair<$ZodType, Pair>((schema, other) => {
    const whole = schema === other && !adjustment.changesItself ? schema : adjustment.whole(schema, other);
    return { schema, other, isWhole: whole !== undefined, own: whole ?? withFields(schema, other, adjustment) };
  });

  const pairsIn = ({ own, other, isWhole }: Pair): Pair[] =>
    (isWhole ? [] : childrenOf(own)).flatMap(([child, field, slot]) => {
      const counterpart = counterpartOf(own, other, field, slot);
      return counterpart ? [pairOf(child, counterpart)] : [];
    });

  function adjust(schema: $ZodType, other: $ZodType): $ZodType {
    const pair = pairOf(schema, other);
    if (pair.isWhole) return pair.own;
    if (pair.result) return pair.result;
    if (reachableFrom(pair, pairsIn).every((inner) => inner.own === inner.schema)) return schema;
    // A recursive schema meets this pair again before it is finished.
    pair.result = lazy(() => adjust(schema, other));
    const changed = withChildren(pair.own, (child, field, slot) => {
      const counterpart = counterpartOf(pair.own, other, field, slot);
      return counterpart ? adjust(child, counterpart) : child;
    });
    pair.result = withNotesOf(schema, changed);
    return pair.result;
  }
  return adjust;
}

interface Pair {
  readonly schema: $ZodType;
  readonly other: $ZodType;
  /** `schema` with its own changes, but not yet those of its members. */
  readonly own: $ZodType;
  readonly isWhole: boolean;
  result?: $ZodType;
}

function withFields(schema: $ZodType, other: $ZodType, adjustment: Adjustment): $ZodType {
  const def = defOf(schema);
  const changed = (def.type === "object" || def.type === "record") && adjustment.fields(membersOf(schema), other);
  if (!changed) return schema;
  const shape = Object.fromEntries(changed.fields);
  if (def.type === "object")
    return copyOf(schema, { shape, catchall: isStrictObject(schema) ? def.catchall : changed.others });
  // Only an object can treat its fields one by one.
  const catchall = changed.others ?? (valuesOf(def.keyType) && new $ZodNever({ type: "never" }));
  return new $ZodObject({
    type: "object",
    shape,
    catchall,
    checks: checksOf(schema),
    error: def.error,
  } as $ZodObjectDef);
}

/** What `other` says of the value that one child of `parent` describes. */
function counterpartOf(parent: $ZodType, other: $ZodType, field?: string, slot?: Slot): $ZodType | undefined {
  if (field !== undefined) return memberOf(other, field);
  if (typeof slot === "number") return memberOf(other, slot);
  // The second side of a codec describes what its function makes, which is another value.
  if (slot === "keyType" || (slot === "out" && isCodec(parent))) return undefined;
  if (slot === "element" || slot === "rest" || defOf(parent).type === "set") return anyItemOf(other);
  return slot === "catchall" || slot === "valueType" ? membersOf(other).others : other;
}
