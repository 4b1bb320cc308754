import type { $ZodType } from "zod/v4/core";
import { Refusal } from "../contract.js";
import { toJson } from "../wire.js";
import { defOf, isCodec, isPlainObject } from "./internals.js";
import { isOneWay } from "./kinds.js";
import { outputTree } from "./output.js";
import { runnerOf } from "./run.js";
import { declaredPartOf, holdsSecret, sharedPartOf } from "./shown-values.js";
import { allIn } from "./tree.js";

/** The default of a `default` or `prefault` schema as it travels, if the document can state it on every run. */
export function documentedDefault(schema: $ZodType): unknown {
  const def = defOf(schema);
  if (def.type !== "default" && def.type !== "prefault") return undefined;
  try {
    const value = def.defaultValue;
    if (!isConstant(value, def.defaultValue)) return undefined;
    if (holdsSecret(toJson(value), schema)) return undefined;
    if (def.type === "prefault") return toJson(value);

    const inside = allIn(def.innerType);
    if (inside.some(isOneWay)) return undefined;
    if (inside.some(isCodec)) return sentAs(def.innerType, value);
    const declared = declaredPartOf(toJson(value), schema);
    // Which fields a union declares depends on the branch that takes the value.
    const mayHoldMore = JSON.stringify(declared)?.includes('":') && inside.some((part) => defOf(part).type === "union");
    return mayHoldMore ? sharedPartOf(declared, sentAs(def.innerType, value)) : declared;
  } catch {
    // A function that works only during a request is no constant.
    return undefined;
  }
}

/** `value` as a response would hold it, if that can be told at once. */
function sentAs(schema: $ZodType, value: unknown): unknown {
  const encoded = runnerOf(schema, outputTree)(value, 0);
  if (encoded instanceof Promise) encoded.catch(() => undefined);
  return encoded instanceof Promise || encoded instanceof Refusal ? undefined : toJson(encoded);
}

/**
 * Zod hides whether a default is a value or a function, so two readings are compared. A clock may not tick between
 * them, so whatever looks like a reading of one counts as computed.
 */
function isConstant(first: unknown, second: unknown): boolean {
  if (Array.isArray(first) || first instanceof Set || first instanceof Map || isPlainObject(first)) {
    const [ours, theirs] = [membersOf(first), membersOf(second)];
    return ours.length === theirs.length && ours.every((member, index) => isConstant(member, theirs[index]));
  }
  return Object.is(first, second) && !looksLikeClock(first);
}

function membersOf(value: unknown): unknown[] {
  return value instanceof Set || value instanceof Map ? [...value] : Object.values(value ?? {});
}

function looksLikeClock(value: unknown): boolean {
  if (typeof value === "string") return /\d{4}-\d\d-\d\d/.test(value);
  if (typeof value !== "number" && typeof value !== "bigint") return false;
  return [Number(value), Number(value) / 1000].some((seconds) => seconds > 1.5e9 && seconds < 4e9);
}
