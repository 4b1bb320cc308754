import { $ZodArray, type $ZodType, type ParsePayload } from "zod/v4/core";
import { conversion, isRecursive, type Run, refusesLongUnread, run, viewOf } from "./internals.js";
import { countIssues } from "./issues.js";
import { anything } from "./nodes.js";

/** From this length on, the copy that Zod allocates before it reads an item costs more than a look at the first ones. */
const LONG = 16_384;

/** How many items compiled code tries first. It only has to know whether to give up. */
const SAMPLE = 8;

/**
 * Lets a long array that fails from its start be refused before it is copied. Items are then read twice, so this does
 * not apply where there are callbacks, nor under recursion, where the repeats would multiply.
 */
export function failingEarly(array: $ZodType, element: $ZodType, budgeted: (list: $ZodType) => $ZodType): $ZodType {
  if (refusesLongUnread(array)) return array;
  let head: $ZodType | false | undefined;
  const headOf = (value: unknown) => {
    if (!Array.isArray(value) || value.length < LONG) return false;
    head ??= !isRecursive(array) && budgeted(new $ZodArray({ type: "array", element }));
    return head;
  };

  const sample = (value: unknown[], payload: ParsePayload) => {
    const list = headOf(value);
    if (list) run(list, { value: value.slice(0, SAMPLE), issues: payload.issues }, {});
    return value;
  };
  const interpret: Run = (payload, context) => {
    const { maxIssues = 0 } = context;
    const list = !context.async && maxIssues < LONG && headOf(payload.value);
    if (!list) return run(array, payload, context);
    const value = (payload.value as unknown[]).slice(0, 2 * maxIssues + SAMPLE);
    const { issues } = run(list, { value, issues: [] }, context) as ParsePayload;
    if (countIssues(issues) <= maxIssues) return run(array, payload, context);
    for (const issue of issues) payload.issues.push(issue);
    return payload;
  };
  return viewOf(array, interpret, conversion(anything(), sample, array));
}
