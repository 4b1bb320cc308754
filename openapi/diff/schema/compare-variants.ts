import { finding, oriented, type Sender } from "../changes.js";
import { compareValues } from "./compare-values.js";
import type { Descent, Outcome } from "./comparison.js";
import type { Condition } from "./conditions.js";
import { fingerprintOf } from "./fingerprints.js";
import type { Schema } from "./reader.js";
import { itemOf, prefixLengthOf, type Variant } from "./variants.js";

/** Compares two variants of the same type. */
export function compareVariants(before: Variant, after: Variant, sender: Sender): Outcome[] {
  return [
    ...compareValues(before, after, sender),
    ...(after.type === "object" ? [{ before: before.fields, after: after.fields, isFields: true, step: "" }] : []),
    ...(after.type === "array" ? compareItems(before, after) : []),
    ...compareConditions(before.conditions, after.conditions, sender),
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
function compareConditions(before: readonly Condition[], after: readonly Condition[], sender: Sender): Outcome[] {
  if (before.length + after.length === 0) return [];
  const unmatched = new Set(after);
  const [sentOnly, acceptedOnly] = ["compatible", "unjudged"] as const;
  const [ifRemoved, ifAdded] = oriented(sender, sentOnly, acceptedOnly);

  const outcomes = before.flatMap((old): Outcome[] => {
    const namesakes = [...unmatched].filter(({ name }) => name === old.name);
    const alike = namesakes.filter((one) => one.detail === old.detail && one.schemas.length === old.schemas.length);
    const current =
      alike.find((one) => alike.length === 1 || looksOf(one) === looksOf(old)) ?? alike[0] ?? namesakes[0];
    if (!current) return [finding("constraint-loosened", ifRemoved, `${old.name} no longer applies.`)];
    unmatched.delete(current);
    const summary = finding("constraint-changed", "unjudged", `${old.name} changed, with an effect that is not known.`);
    if (!alike.includes(current)) return [summary];
    const partners = partnersOf(old, current);
    return old.schemas.map((schema, index) => {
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

/** The schemas of `current`, each in the place of its counterpart in `old`: its twin, or else the next one left over. */
function partnersOf(old: Condition, current: Condition): readonly (Schema | undefined)[] {
  if (!current.isUnordered) return current.schemas;
  const left = [...current.schemas];
  const twins = old.schemas.map((schema) => {
    const index = left.findIndex((other) => fingerprintOf(other) === fingerprintOf(schema));
    return index < 0 ? undefined : left.splice(index, 1)[0];
  });
  return twins.map((twin) => twin ?? left.shift());
}

function looksOf({ schemas, isUnordered }: Condition): string {
  const fingerprints = schemas.map((schema) => fingerprintOf(schema));
  return (isUnordered ? fingerprints.sort() : fingerprints).join();
}
