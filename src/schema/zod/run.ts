import type { $ZodType, ParsePayload } from "zod/v4/core";
import { type Parse, Refusal } from "../contract.js";
import { hasCallback } from "./callbacks.js";
import { type Context, checksOf, compiled, defOf, outdatedVersionOf, run } from "./internals.js";
import { defaultMessage, toIssues } from "./issues.js";
import { isSizeCheck } from "./kinds.js";
import { allIn, childrenOf } from "./tree.js";

/** Compiling this many schemas holds up the first request for about a second. */
const MOST_INLINED = 10_000;

/** Runs values through `rewrite(schema)`, which is built on first use. */
export function runnerOf(schema: $ZodType, rewrite: (schema: $ZodType) => $ZodType): Parse {
  let tree: $ZodType | undefined;
  let async = false;

  const build = () => {
    // Compiled code cannot wait, and leaves a failure to a second pass, which would run a callback twice.
    async = allIn(schema).some(hasCallback);
    const isInterpreted = async || allIn(schema).some(isMiscompiled) || inlinedSizeOf(schema) > MOST_INLINED;
    return isInterpreted ? rewrite(schema) : compiled(rewrite(schema));
  };

  return (value, maxIssues) => {
    tree ??= build();
    // Zod keeps the state of a run on its context, so each run needs its own.
    const context: Context = { async, maxIssues, error: defaultMessage };
    const result = run(tree, { value, issues: [] }, context);
    if (result instanceof Promise) return result.then((settled) => verdict(settled, value, maxIssues));
    return verdict(result, value, maxIssues);
  };
}

/**
 * The compiler would read the definitions of an older copy of Zod by today's rules. It also reads the length of any
 * value that has a size check, so `.nullable().check(z.maxLength(1))` would throw on null.
 */
function isMiscompiled(schema: $ZodType): boolean {
  const mayLackSize = !["string", "array", "tuple", "set", "map", "file"].includes(defOf(schema).type);
  return outdatedVersionOf(schema) !== undefined || (mayLackSize && checksOf(schema).some(isSizeCheck));
}

/** The compiler writes a shared schema out at each use, so its work can double with each level of nesting. */
function inlinedSizeOf(schema: $ZodType, sizes = new Map<$ZodType, number>()): number {
  const known = sizes.get(schema);
  if (known !== undefined) return known;
  // A recursive schema meets itself before its size is known.
  sizes.set(schema, 1);
  const size = childrenOf(schema).reduce((sum, [child]) => sum + inlinedSizeOf(child, sizes), 1);
  sizes.set(schema, size);
  return size;
}

function verdict(result: ParsePayload, value: unknown, maxIssues: number): unknown {
  return result.issues.length === 0 ? result.value : new Refusal(toIssues(result.issues, value, maxIssues));
}
