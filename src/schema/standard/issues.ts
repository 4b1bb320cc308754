import { andThen, isThenable } from "../../base/step.js";
import { type Issue, Refusal } from "../contract.js";
import { isMissing, REQUIRED, UNKNOWN_KEY } from "../library.js";
import type { StandardIssue, StandardSchema } from "./types.js";

/** Where the messages of Valibot, ArkType and Zod 3 begin to quote what they were given. */
const QUOTATION = / but received |: Received | \(was |, received ['"]/;

/** Runs `schema`, and gives what `finish` makes of its result, or a `Refusal`. */
export function validate(
  schema: StandardSchema,
  value: unknown,
  maxIssues: number,
  finish: (value: unknown) => unknown,
) {
  const pending = schema["~standard"].validate(value);
  return andThen(isThenable(pending) ? Promise.resolve(pending) : pending, (result) =>
    result.issues ? new Refusal(toIssues(result.issues, value, maxIssues)) : finish(result.value),
  );
}

/** Turns a library's issues about `value` into at most `maxIssues + 1` of ours. */
function toIssues(found: readonly StandardIssue[], value: unknown, maxIssues: number): Issue[] {
  const issues: Issue[] = [];
  for (const issue of found) {
    for (const fault of faultsOf(issue, value)) if (issues.push(fault) > maxIssues) return issues;
  }
  return issues;
}

function* faultsOf(issue: StandardIssue, value: unknown): Generator<Issue> {
  const path = Array.from(issue.path ?? [], (step) => (typeof step === "object" ? step.key : step));
  const code = [issue.code, issue.type, "invalid"].find((name) => typeof name === "string") as string;
  if (code === "unrecognized_keys" && Array.isArray(issue.keys)) {
    for (const key of issue.keys) yield { code, message: UNKNOWN_KEY, path: [...path, key] };
  } else if (code !== "custom" && isMissing(value, path)) {
    yield { code: "required", message: REQUIRED, path };
  } else {
    const given = path.reduce<unknown>((at, key) => (at as Record<PropertyKey, unknown> | null)?.[key], value);
    yield { code, message: withoutValue(issue, given), path };
  }
}

function withoutValue({ message, expected }: StandardIssue, given: unknown): string {
  const [head = ""] = message.split(QUOTATION);
  const candidates = [head, typeof expected === "string" ? `Expected ${expected.trim()}` : ""];
  return candidates.find((text) => text !== "" && !repeats(text, given)) ?? "Invalid value";
}

/** Short values occur in any sentence by chance, so they count only between quotes or brackets. */
function repeats(text: string, given: unknown): boolean {
  if (typeof given === "object" && given !== null) return /\{"|\["|\[\d|\(\[|\(\{/.test(text);
  const written = String(given);
  if (written.length >= 4) return text.includes(written) || text.includes(JSON.stringify(written).slice(1, -1));
  return [`"${written}"`, `'${written}'`, `(${written})`].some((quoted) => text.includes(quoted));
}
