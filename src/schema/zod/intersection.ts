import { $ZodIntersection, type $ZodRawIssue, type $ZodType, type ParsePayload } from "zod/v4/core";
import { andThen } from "../../base/step.js";
import { cached } from "../library.js";
import { withoutToJson } from "../plain.js";
import { type Check, isPlainObject, opaque, type Run, run } from "./internals.js";
import { memberOf } from "./members.js";
import { type Mark, markOf } from "./metadata.js";
import { anything } from "./nodes.js";
import { allIn } from "./tree.js";

/** The schemas by which the two sides read one value, where they have any. */
type Sides = readonly [left: $ZodType | undefined, right: $ZodType | undefined];

/**
 * An intersection of rewritten sides. Zod's own throws where one side converts a value that the other passes through,
 * restores the fields that one side withheld, and takes time quadratic in the number of keys.
 */
export function intersectionOf(
  declared: [$ZodType, $ZodType],
  rewrite: (schema: $ZodType) => $ZodType,
  checks: Check[],
  mark?: Mark,
): $ZodType {
  const [left, right] = [rewrite(declared[0]), rewrite(declared[1])];
  const refinements = anything(checks);
  const isMarked = cached((member: $ZodType) => mark !== undefined && Boolean(markOf(member, mark)));
  const marking: Sides = declared.flatMap(allIn).some(isMarked) ? declared : [undefined, undefined];

  const parse: Run = (payload, context) => {
    const { value } = payload;
    const outer = context.pooled;
    context.pooled = value;
    const first = run(left, { value, issues: [] }, context);
    const second = run(right, { value, issues: [] }, context);
    context.pooled = outer;

    const isDeferred = first instanceof Promise || second instanceof Promise;
    const sides: [ParsePayload, ParsePayload] | Promise<[ParsePayload, ParsePayload]> = isDeferred
      ? Promise.all([first, second])
      : [first, second];
    return andThen(sides, ([a, b]) => {
      for (const issue of poolIssues(a, b)) payload.issues.push(issue);
      payload.value = merge(a.value, b.value, value, marking, isMarked);
      return run(refinements, payload, context);
    });
  };
  return opaque(new $ZodIntersection({ type: "intersection", left, right }), parse);
}

/** The issues of both sides. A key is at fault only if both refuse it. */
function poolIssues(left: ParsePayload, right: ParsePayload): $ZodRawIssue[] {
  // A codec that stopped at an unknown key has not converted the value, so the other side cannot excuse that key.
  if (right.aborted && !left.aborted && right.issues.every(refusedKeys)) return poolIssues(right, left);
  const isExcusable = !(left.aborted && left.issues.every(refusedKeys));
  const refused = new Set(right.issues.flatMap((issue) => refusedKeys(issue) ?? []));
  const pooled = left.issues.flatMap((issue): $ZodRawIssue[] => {
    const keys = isExcusable ? refusedKeys(issue)?.filter((key) => refused.has(key)) : undefined;
    if (keys?.length === 0) return [];
    return [keys && issue.code === "unrecognized_keys" ? { ...issue, keys } : issue];
  });
  return pooled.concat(right.issues.filter((issue) => !refusedKeys(issue)));
}

function refusedKeys(issue: $ZodRawIssue): string[] | undefined {
  // A side that stopped at this issue has not read the rest, so the other side cannot excuse it.
  if (issue.continue === false) return undefined;
  if (issue.code === "unrecognized_keys" && !issue.path?.length) return issue.keys;
  return issue.code === "invalid_key" && issue.path?.length === 1 ? [String(issue.path[0])] : undefined;
}

/** Joins what two sides made of `source`. A side that passed it through untouched gives way to the other. */
function merge(
  left: unknown,
  right: unknown,
  source: unknown,
  sides: Sides,
  isMarked: (member: $ZodType) => boolean,
): unknown {
  if (left === source || left === undefined) return right === undefined ? left : right;
  if (right === source || right === undefined || typeof left !== "object") return left;
  const sidesAt = (key: string | number): Sides => [
    sides[0] && memberOf(sides[0], key),
    sides[1] && memberOf(sides[1], key),
  ];
  const originals = asPlain(source) as Record<string, unknown> | null | undefined;
  const mergeAt = (key: string | number, ours: unknown, theirs: unknown) =>
    merge(ours, theirs, originals?.[key], sidesAt(key), isMarked);

  if (Array.isArray(left) && Array.isArray(right)) return left.map((item, index) => mergeAt(index, item, right[index]));
  if (left instanceof Set && right instanceof Set && left.size === right.size) {
    const theirs = [...right];
    return new Set([...left].map((item, index) => mergeAt(index, item, theirs[index])));
  }
  if (left instanceof Map && right instanceof Map) {
    return new Map([...left].map(([key, member]) => [key, mergeAt(String(key), member, right.get(key))]));
  }
  if (!isPlainObject(left) || !isPlainObject(right)) return left;

  const merged: Record<string, unknown> = { ...left, ...right };
  for (const key of Object.keys(merged)) {
    const [inLeft, inRight] = [Object.hasOwn(left, key), Object.hasOwn(right, key)];
    if (inLeft && inRight) {
      merged[key] = mergeAt(key, left[key], right[key]);
    } else {
      // The side that lacks the field may have withheld it, and then the other side must not put it back.
      const lacking = sidesAt(key)[inLeft ? 1 : 0];
      if (lacking && isMarked(lacking)) delete merged[key];
    }
  }
  return withoutToJson(merged);
}

/** A handler's Set or Map, in the shape that its encoded sides have. */
function asPlain(source: unknown): unknown {
  if (source instanceof Set) return [...source];
  return source instanceof Map ? Object.fromEntries(source) : source;
}
