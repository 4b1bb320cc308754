import { type $ZodErrorMap, type $ZodIssue, type $ZodRawIssue, config, locales } from "zod/v4/core";
import type { Issue } from "../contract.js";
import { isMissing, REQUIRED, UNKNOWN_KEY } from "../library.js";
import { defOf, finalized, isZodSchema } from "./internals.js";

const NO_BRANCH = "Matches none of the allowed forms";

/** The codes that Zod gives to a value of the wrong kind, and to no value. */
const MISMATCHES = new Set<string | undefined>(["invalid_type", "invalid_value", "invalid_union"]);

let english: $ZodErrorMap | undefined;

/** Words the issues that a schema has no message of its own for. */
export const defaultMessage: $ZodErrorMap = (issue) => {
  if (issue.code === "invalid_union" && issue.errors.length > 0 && issue.input !== undefined) return NO_BRANCH;
  // Zod's message lists every key, however many.
  if (issue.code === "unrecognized_keys") return UNKNOWN_KEY;
  const { customError, localeError } = config();
  if (issue.input === undefined && MISMATCHES.has(issue.code)) return customError?.(issue) ?? REQUIRED;
  if (customError || localeError) return undefined;
  // Zod Mini loads no locale, and would say only "Invalid input".
  english ??= locales.en().localeError;
  return english(issue);
};

/** Turns Zod's issues about `value` into at most `maxIssues + 1` of ours. */
export function toIssues(raw: readonly $ZodRawIssue[], value: unknown, maxIssues: number): Issue[] {
  const issues: Issue[] = [];
  for (const issue of raw) {
    for (const fault of faultsOf(finalized(issue, defaultMessage), [], value)) {
      if (issues.push(fault) > maxIssues) return issues;
    }
  }
  return issues;
}

function* faultsOf(issue: $ZodIssue, base: readonly PropertyKey[], value: unknown): Generator<Issue> {
  const { code = "custom", message } = issue;
  const path = [...base, ...issue.path];
  const entry = issue.code === "invalid_element" ? nameOfKey(issue.key) : undefined;
  if (MISMATCHES.has(code) && isMissing(value, path)) {
    yield { code: "required", message, path };
  } else if (issue.code === "unrecognized_keys") {
    for (const key of issue.keys) yield { code, message, path: [...path, key] };
  } else if (issue.code === "invalid_key") {
    yield { code, message: issue.issues[0] ? `${message}: ${issue.issues[0].message}` : message, path };
  } else if (entry !== undefined && issue.code === "invalid_element" && !isMissing(value, [...path, entry])) {
    // Zod puts no boolean, bigint or date key of a map in a path, but the client sent it as the name of a property.
    for (const inner of issue.issues) yield* faultsOf(inner, [...path, entry], value);
  } else if (issue.code === "invalid_union" && message === NO_BRANCH) {
    const branch = bestBranch(issue.errors);
    if (branch) for (const inner of branch) yield* faultsOf(inner, path, value);
    else yield { code, message: `${message}: ${alternatives(issue).join("; ")}`, path };
  } else {
    yield { code, message, path };
  }
}

function nameOfKey(key: unknown): string | undefined {
  if (key instanceof Date) return key.toJSON();
  return typeof key === "object" && key !== null ? undefined : String(key);
}

function alternatives(issue: $ZodIssue): string[] {
  if (issue.code !== "invalid_union" || issue.message !== NO_BRANCH) return [issue.message];
  return [...new Set(issue.errors.flat().flatMap(alternatives))];
}

/** The branch that the client most likely meant: one of the value's kind, whose tag matches, with the fewest issues. */
function bestBranch(branches: readonly $ZodIssue[][]): $ZodIssue[] | undefined {
  const wrongTags = (branch: $ZodIssue[]) =>
    branch.filter(({ code, path }) => code === "invalid_value" && path.length === 1).length;
  return branches
    .filter((branch) => !branch.some(isWrongKind))
    .sort((a, b) => wrongTags(a) - wrongTags(b) || a.length - b.length)[0];
}

function isWrongKind(issue: $ZodIssue): boolean {
  if (issue.path.length > 0 || !MISMATCHES.has(issue.code)) return false;
  return issue.code !== "invalid_union" || bestBranch(issue.errors) === undefined;
}

/** How many faults `issues` will be reported as, or fewer. */
export function countIssues(issues: readonly ($ZodRawIssue | $ZodIssue)[]): number {
  let count = 0;
  for (const issue of issues) {
    const branch = issue.code === "invalid_union" && !hasOwnMessage(issue) && bestBranch(issue.errors);
    if (branch) count += countIssues(branch);
    else count += issue.code === "unrecognized_keys" ? issue.keys.length : 1;
  }
  return count;
}

function hasOwnMessage(issue: $ZodRawIssue | $ZodIssue): boolean {
  if (issue.message !== undefined) return issue.message !== NO_BRANCH;
  const { inst } = issue as $ZodRawIssue;
  return isZodSchema(inst) && defOf(inst).error !== undefined;
}
