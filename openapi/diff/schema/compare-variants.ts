import { finding, oriented } from "../changes.js";
import { compareValues } from "./compare-values.js";
import type { Descent, Outcome, Setting } from "./comparison.js";
import type { Condition } from "./conditions.js";
import { itemOf, prefixLengthOf, type Variant } from "./variants.js";

/** Compares two variants of the same type. */
export function compareVariants(before: Variant, after: Variant, setting: Setting): Outcome[] {
  return [
    ...compareValues(before, after, setting.sender),
    ...(after.type === "object" ? [{ before: before.fields, after: after.fields, isFields: true, step: "" }] : []),
    ...(after.type === "array" ? compareItems(before, after) : []),
    ...compareConditions(before.conditions, after.conditions, setting),
  ];
}

function compareItems(before: Variant, after: Variant): Descent[] {
  const prefixLength = Math.max(prefixLengthOf(before), prefixLengthOf(after));
  // A position that one side never fills shows as a change of `maxItems`.
  const length = Math.min(prefixLength + 1, before.limits.upper.value, after.limits.upper.value);
  return Array.from({ length }, (_, index) => ({
    before: itemOf(before, index),
    after: itemOf(after, index),
    step: index < prefixLength ? `[${index}]` : "[]",
  }));
}

/** A condition on what is sent can do no harm. One on what is accepted is safe only if the sender has it too. */
function compareConditions(before: readonly Condition[], after: readonly Condition[], setting: Setting): Outcome[] {
  if (before.length + after.length === 0) return [];
  const unmatched = new Set(after);
  const [sentOnly, acceptedOnly] = ["compatible", "unjudged"] as const;
  const [ifRemoved, ifAdded] = oriented(setting.sender, sentOnly, acceptedOnly);

  const outcomes = before.flatMap((old): Outcome[] => {
    const namesakes = [...unmatched].filter(({ name }) => name === old.name);
    const alike = namesakes.filter((one) => one.detail === old.detail && one.schemas.length === old.schemas.length);
    const current = alike.find((one) => looksOf(one, setting) === looksOf(old, setting)) ?? alike[0] ?? namesakes[0];
    if (!current) return [finding("constraint-loosened", ifRemoved, `${old.name} no longer applies.`)];
    unmatched.delete(current);
    const summary = finding("constraint-changed", "unjudged", `${old.name} changed, with an effect that is not known.`);
    if (!alike.includes(current)) return [summary];
    const partners = inOrder(current, setting);
    return inOrder(old, setting).map((schema, index) => {
      const step = old.steps?.[index];
      return {
        before: schema,
        after: partners[index] ?? schema,
        step: step ?? "",
        ...(step === undefined && { summary }),
      };
    });
  });
  const added = Array.from(unmatched, ({ name }) => finding("constraint-tightened", ifAdded, `${name} now applies.`));
  return [...outcomes, ...added];
}

function inOrder({ schemas, isUnordered }: Condition, { fingerprints }: Setting): Condition["schemas"] {
  return isUnordered ? schemas.toSorted((a, b) => fingerprints.ofSchema(a) - fingerprints.ofSchema(b)) : schemas;
}

function looksOf(condition: Condition, setting: Setting): string {
  return inOrder(condition, setting)
    .map((schema) => setting.fingerprints.ofSchema(schema))
    .join();
}
