import { type Finding, finding, narrowed, oriented, type Sender, widened } from "../changes.js";
import { distinct, mention } from "../json.js";
import { BOUND_KEYWORDS, type Bound, compile, divides, isWithin, type Limits } from "./limits.js";
import type { Variant } from "./variants.js";

/** Formats whose every value is also one of another format. */
const WIDER_FORMATS = new Set(["int32 int64", "float double", "uri uri-reference", "uri iri", "email idn-email"]);

/** Compares what two variants of one type demand of the value itself. */
export function compareValues(before: Variant, after: Variant, sender: Sender): Finding[] {
  if (before.limits === after.limits && !before.values && !after.values) return compareMediaTypes(before, after);
  const isScalar = after.type !== "object" && after.type !== "array";
  // The limits on a list of scalars have already been applied to it.
  const isListed = isScalar && (before.values ?? after.values) !== undefined;
  return [
    ...compareEnums(before, after, sender),
    ...(isListed ? untestedValues(before, after, sender) : compareLimits(before, after, sender)),
    ...compareFormats(before, after, sender),
    ...compareMediaTypes(before, after),
  ];
}

function tightened(message: string, sender: Sender): Finding {
  return finding("constraint-tightened", narrowed(sender), message);
}

function loosened(message: string, sender: Sender): Finding {
  return finding("constraint-loosened", widened(sender), message);
}

function compareEnums(before: Variant, after: Variant, sender: Sender): Finding[] {
  const [removed, added] = [valuesOnlyIn(before, after), valuesOnlyIn(after, before)];
  const findings: Finding[] = [];
  if (removed) findings.push(finding("enum-value-removed", narrowed(sender), `It can no longer be ${removed}.`));
  if (added) findings.push(finding("enum-value-added", widened(sender), `It can now be ${added}.`));
  if (after.values && !before.values) {
    findings.push(tightened(`It is now limited to ${mention([...after.values.keys()])}.`, sender));
  } else if (before.values && !after.values) {
    findings.push(loosened(`It is no longer limited to ${mention([...before.values.keys()])}.`, sender));
  }
  return findings;
}

function valuesOnlyIn({ values }: Variant, other: Variant): string {
  const missing = [...(values ?? [])].filter(
    ([text, value]) => !(other.values?.has(text) ?? isWithin(value, other.limits)),
  );
  return mention(missing.map(([text]) => text));
}

function untestedValues(before: Variant, after: Variant, sender: Sender): Finding[] {
  const [sent, accepted] = oriented(sender, before.limits.patterns, after.limits.patterns);
  return accepted
    .filter((pattern) => !sent.includes(pattern) && !compile(pattern, "u") && !compile(pattern, ""))
    .map((pattern) => finding("constraint-changed", "unjudged", `The pattern ${pattern} could not be evaluated.`));
}

function compareLimits({ limits: before, type }: Variant, { limits: after }: Variant, sender: Sender): Finding[] {
  const [min = "", max = ""] = BOUND_KEYWORDS[type] ?? [];
  const findings = [
    ...compareBounds(min, 1, before.lower, after.lower, sender),
    ...compareBounds(max, -1, before.upper, after.upper, sender),
    ...compareMultiples(before, after, sender),
    ...comparePatterns(before.patterns, after.patterns, sender),
  ];
  if (after.isInteger !== before.isInteger) {
    findings.push(
      after.isInteger
        ? finding("type-removed", narrowed(sender), "It must now be an integer.")
        : finding("type-added", widened(sender), "It can now be a fraction."),
    );
  }
  if (after.isUnique && !before.isUnique) findings.push(tightened("Items must now be unique.", sender));
  if (before.isUnique && !after.isUnique) findings.push(loosened("Items can now repeat.", sender));
  return findings;
}

function compareBounds(keyword: string, inward: 1 | -1, before: Bound, after: Bound, sender: Sender): Finding[] {
  if (before.value === after.value && before.isExclusive === after.isExclusive) return [];
  const isTighter = before.value === after.value ? after.isExclusive : after.value * inward > before.value * inward;
  const show = ({ value, isExclusive }: Bound) =>
    Number.isFinite(value) ? `${value}${isExclusive ? " (exclusive)" : ""}` : "absent";
  return [(isTighter ? tightened : loosened)(`${keyword} was ${show(before)} and is now ${show(after)}.`, sender)];
}

function compareMultiples(before: Limits, after: Limits, sender: Sender): Finding[] {
  const notImplied = ({ multiples }: Limits, by: Limits) =>
    multiples.filter(
      (divisor) => ![...by.multiples, ...(by.isInteger ? [1] : [])].some((own) => divides(divisor, own)),
    );
  return [
    ...notImplied(after, before).map((divisor) => tightened(`It must now be a multiple of ${divisor}.`, sender)),
    ...notImplied(before, after).map((divisor) => loosened(`It need no longer be a multiple of ${divisor}.`, sender)),
  ];
}

function comparePatterns(before: readonly string[], after: readonly string[], sender: Sender): Finding[] {
  const [removed, added] = [onlyIn(before, after), onlyIn(after, before)];
  if (removed && added) {
    return [finding("constraint-changed", "unjudged", `pattern was ${removed} and is now ${added}.`)];
  }
  if (added) return [tightened(`It must now match ${added}.`, sender)];
  return removed ? [loosened(`It need no longer match ${removed}.`, sender)] : [];
}

function compareFormats(before: Variant, after: Variant, sender: Sender): Finding[] {
  const [old, current] = [before.limits.formats, after.limits.formats];
  const [removed, added] = [onlyIn(old, current), onlyIn(current, old)];
  if (!removed && !added) return [];
  const message = `format was ${removed || "absent"} and is now ${added || "absent"}.`;
  let change = finding("constraint-changed", "breaking", message);
  if (!removed || WIDER_FORMATS.has(`${added} ${removed}`)) change = tightened(message, sender);
  if (!added || WIDER_FORMATS.has(`${removed} ${added}`)) change = loosened(message, sender);
  // Listed values may well have the format, but formats are not evaluated.
  const [sent] = oriented(sender, before, after);
  return [sent.values && change.severity === "breaking" ? { ...change, severity: "unjudged" } : change];
}

/** 3.0 cannot name the media type of a string, so one that only one side names is no change. */
function compareMediaTypes(before: Variant, after: Variant): Finding[] {
  if (after.type !== "string") return [];
  const [old, current] = [before, after].map(({ keywords }) =>
    distinct(keywords.flatMap(({ contentMediaType }) => contentMediaType ?? [])).join(", "),
  );
  if (!old || !current || old === current) return [];
  return [finding("constraint-changed", "unjudged", `contentMediaType was ${old} and is now ${current}.`)];
}

function onlyIn(list: readonly string[], other: readonly string[]): string {
  return list.filter((item) => !other.includes(item)).join(" and ");
}
