import { $ZodIntersection, type $ZodRawIssue, type $ZodType, type ParsePayload } from "zod/v4/core";
import { andThen } from "../../base/step.js";
import { type Check, type Context, isPlainObject, opaque, run } from "./internals.js";
import { anything } from "./nodes.js";

/**
 * An intersection of rewritten sides. Zod's own throws where one side converts a value that the other passes through,
 * restores the fields that one side withheld, and takes time quadratic in the number of keys.
 */
export function intersectionOf(left: $ZodType, right: $ZodType, checks: Check[]): $ZodType {
  const intersection = new $ZodIntersection({ type: "intersection", left, right });
  const refinements = anything(checks);
  const parse = (payload: ParsePayload, context: Context) => {
    const { value } = payload;
    const outer = context.pooled;
    context.withheld ??= new WeakMap();
    context.pooled = value;
    const first = run(left, { value, issues: [] }, context);
    const second = run(right, { value, issues: [] }, context);
    context.pooled = outer;

    const isDeferred = first instanceof Promise || second instanceof Promise;
    const sides: [ParsePayload, ParsePayload] | Promise<[ParsePayload, ParsePayload]> = isDeferred
      ? Promise.all([first, second])
      : [first, second];
    return andThen(sides, ([a, b]) => {
      for (const issue of poolIssues(a.issues, b.issues)) payload.issues.push(issue);
      payload.value = merge(a.value, b.value, value, context);
      return run(refinements, payload, context);
    });
  };
  return opaque(intersection, parse);
}

/** The issues of both sides. A key is at fault only if both refuse it. */
function poolIssues(left: readonly $ZodRawIssue[], right: readonly $ZodRawIssue[]): $ZodRawIssue[] {
  const refused = new Set(right.flatMap((issue) => refusedKeys(issue) ?? []));
  const pooled = left.flatMap((issue): $ZodRawIssue[] => {
    const keys = refusedKeys(issue)?.filter((key) => refused.has(key));
    if (keys?.length === 0) return [];
    return [keys && issue.code === "unrecognized_keys" ? { ...issue, keys } : issue];
  });
  return pooled.concat(right.filter((issue) => !refusedKeys(issue)));
}

function refusedKeys(issue: $ZodRawIssue): string[] | undefined {
  // A side that stopped at this issue has not read the rest, so the other side cannot excuse it.
  if (issue.continue === false) return undefined;
  if (issue.code === "unrecognized_keys" && !issue.path?.length) return issue.keys;
  return issue.code === "invalid_key" && issue.path?.length === 1 ? [String(issue.path[0])] : undefined;
}

/** Joins what two sides made of `source`. A side that passed it through untouched gives way to the other. */
function merge(left: unknown, right: unknown, source: unknown, context: Context): unknown {
  if (left === source || left === undefined) return right === undefined ? left : right;
  if (right === source || right === undefined) return left;
  const member = (key: string | number) => (source as Record<string, unknown> | null | undefined)?.[key];

  if (Array.isArray(left) && Array.isArray(right)) {
    return left.map((item, index) => merge(item, right[index], member(index), context));
  }
  if (!isPlainObject(left) || !isPlainObject(right)) return left;

  const withheld = [left, right].flatMap((side) => context.withheld?.get(side) ?? []);
  const merged: Record<string, unknown> = { ...left, ...right };
  for (const key of Object.keys(left)) {
    if (Object.hasOwn(right, key)) merged[key] = merge(left[key], right[key], member(key), context);
  }
  for (const key of withheld) delete merged[key];
  context.withheld?.set(merged, withheld);
  return merged;
}
