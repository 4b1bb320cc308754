import { type Finding, finding, narrowed, oriented, type Sender, widened } from "../changes.js";
import { cached, mention } from "../json.js";
import { compareProperties } from "./compare-properties.js";
import { compareVariants } from "./compare-variants.js";
import { isDescent, type Outcome } from "./comparison.js";
import { fingerprintOf, tellingApart } from "./fingerprints.js";
import { areDisjoint } from "./overlap.js";
import { declaredOf, propertyOf, requiredOf } from "./properties.js";
import { type Variant, variantsOf } from "./variants.js";

/** The most variants that a changed one is tried against. */
const MAX_CANDIDATES = 16;

const COSTS = { breaking: 100, unjudged: 10, compatible: 1 };

/**
 * Compares variants of one type. Each that can be sent is held against one that is accepted. A poor choice of partner
 * can report a break that is none, but cannot hide one.
 */
export function compareUnions(before: readonly Variant[], after: readonly Variant[], sender: Sender): Outcome[] {
  if (before.length + after.length === 2 && before[0] && after[0]) return compareVariants(before[0], after[0], sender);
  const [sent, accepted] = oriented(sender, before, after);
  const compare = (one: Variant, partner: Variant) => compareVariants(...oriented(sender, one, partner), sender);
  const unclaimed = new Set(accepted);
  const outcomes: Outcome[][] = [];

  // Variants that look the same pair off first, so that the changed ones choose among what is left.
  const looksOf = tellingApart(accepted);
  const alike = new Map<number, Variant[]>();
  for (const variant of accepted) cached(alike, looksOf(variant), () => []).push(variant);
  const changed: Variant[] = [];
  for (const variant of sent) {
    const twins = alike.get(looksOf(variant)) ?? [];
    const twin = twins.length > 1 ? twins.shift() : twins[0];
    if (twin) {
      unclaimed.delete(twin);
      outcomes.push(compare(variant, twin));
    } else changed.push(variant);
  }

  for (const variant of changed) {
    const [best] = candidatesFor(variant, accepted, unclaimed)
      .map((partner) => ({ partner, found: withProperties(compare(variant, partner), sender) }))
      // A variant that has its own partner can take this one in as well, but did not turn into it.
      .filter(({ partner, found }) => unclaimed.has(partner) || !found.some(isBreaking))
      .sort((a, b) => costOf(a.found) - costOf(b.found));
    if (best) unclaimed.delete(best.partner);
    outcomes.push(
      best ? compare(variant, best.partner) : [unpaired(variant, sender === "client" ? "removed" : "added", sender)],
    );
  }
  const unused = Array.from(unclaimed, (variant) =>
    unpaired(variant, sender === "client" ? "added" : "removed", sender),
  );
  return [...outcomes.flat(), ...unused];
}

/** Those that can share a value with `variant`, the free ones and those with the most property names in common first. */
function candidatesFor(variant: Variant, accepted: readonly Variant[], unclaimed: ReadonlySet<Variant>): Variant[] {
  const names = [...declaredOf(variant.fields).keys()];
  const rank = (other: Variant) =>
    names.filter((name) => declaredOf(other.fields).has(name)).length + (unclaimed.has(other) ? names.length + 1 : 0);
  return accepted
    .filter((other) => !areDisjoint(variant, other))
    .map((other) => ({ other, rank: rank(other) }))
    .sort((a, b) => b.rank - a.rank)
    .slice(0, MAX_CANDIDATES)
    .map(({ other }) => other);
}

function withProperties(outcomes: readonly Outcome[], sender: Sender): Outcome[] {
  return outcomes.flatMap((one) =>
    isDescent(one) && one.isFields ? compareProperties(one.before, one.after, sender) : one,
  );
}

function isBreaking(outcome: Outcome): boolean {
  return !isDescent(outcome) && outcome.severity === "breaking";
}

function costOf(outcomes: readonly Outcome[]): number {
  const cost = (outcome: Outcome) => {
    if (!isDescent(outcome)) return COSTS[outcome.severity];
    return fingerprintOf(outcome.before) === fingerprintOf(outcome.after) ? 0 : COSTS.unjudged;
  };
  return outcomes.reduce((sum, outcome) => sum + cost(outcome), 0);
}

function unpaired(variant: Variant, fate: "added" | "removed", sender: Sender): Finding {
  const severity = fate === "added" ? widened(sender) : narrowed(sender);
  return finding(`variant-${fate}`, severity, `A member of the union was ${fate}: ${describe(variant)}.`);
}

function describe(variant: Variant): string {
  if (variant.values) return mention([...variant.values.keys()]);
  if (variant.type !== "object") return [variant.type, ...variant.limits.formats].join(" ");
  for (const name of requiredOf(variant.fields)) {
    const [tag, ...others] = variantsOf(propertyOf(variant.fields, name));
    if (tag?.values?.size === 1 && others.length === 0) return `object with ${name} ${describe(tag)}`;
  }
  return declaredOf(variant.fields).size > 0
    ? `object with ${mention([...declaredOf(variant.fields).keys()])}`
    : "object";
}
