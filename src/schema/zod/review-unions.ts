/* The unions in which one branch undoes the mark of another, or takes its values. */

import type { $ZodType } from "zod/v4/core";
import { WITHHELD } from "../library.js";
import { waivedFieldsOf } from "./branch-choice.js";
import { defOf, toleratesAbsence, valuesOf } from "./internals.js";
import { anyItemOf, memberOf, membersOf } from "./members.js";
import { type Mark, markOf } from "./metadata.js";
import { type Inspection, nameOf, type Place } from "./places.js";
import { contestedTypeIn, tagFieldsOf } from "./unions.js";

/** The ordered pairs of branches of a union that no literal field tells apart, once `mark` has withheld its fields. */
function overlappingBranchesAt({ schema, isWire }: Place, mark: Mark): [$ZodType, $ZodType][] {
  const def = defOf(schema);
  if (def.type !== "union" || !isWire) return [];
  if ("discriminator" in def && !tagFieldsOf(def).some((tag) => markOf(tag, mark))) return [];
  return def.options.flatMap((one) =>
    def.options.flatMap((other): [$ZodType, $ZodType][] =>
      one === other || differByTag(one, other, mark) ? [] : [[one, other]],
    ),
  );
}

function differByTag(one: $ZodType, other: $ZodType, mark: Mark): boolean {
  return [...membersOf(one).fields].some(([name, field]) => {
    const twin = membersOf(other).fields.get(name);
    // A tag that neither branch needs chooses nothing when it is left out.
    if (!twin || [field, twin].every((tag) => markOf(tag, mark) || toleratesAbsence(tag))) return false;
    const [ours, theirs] = [valuesOf(field), valuesOf(twin)];
    return ours && theirs && ![...ours].some((value) => theirs.has(value));
  });
}

/** Ends the search in recursive schemas that mix unions and intersections, whose joined members never repeat. */
const MOST_SEARCHED = 500;

/** The name of a field, at any depth, that `marked` withholds and that `open` keeps without declaring it. */
function findPassedMark(
  marked: $ZodType | undefined,
  open: $ZodType | undefined,
  mark: Mark,
  seen = new Set<$ZodType>(),
): string | undefined {
  if (!marked || !open || marked === open || seen.has(marked) || seen.size > MOST_SEARCHED) return undefined;
  seen.add(marked);
  const [ours, theirs] = [membersOf(marked), membersOf(open)];
  for (const [name, field] of ours.fields) {
    const isPassed = theirs.others && !theirs.fields.has(name) && !markOf(theirs.others, mark);
    const found = markOf(field, mark) ? isPassed && name : findPassedMark(field, memberOf(open, name), mark, seen);
    if (found) return found;
  }
  return (
    findPassedMark(anyItemOf(marked), anyItemOf(open), mark, seen) ??
    findPassedMark(ours.others, theirs.others, mark, seen)
  );
}

const markPassedByOpenBranch: Inspection = (place, direction) => {
  const mark = WITHHELD[direction];
  const name = overlappingBranchesAt(place, mark)
    .map(([marked, open]) => findPassedMark(marked, open, mark))
    .find(Boolean);
  if (name === undefined) return undefined;
  const message =
    `The ${direction} schema has a union at ${nameOf(place)} in which one branch marks "${name}" ${mark} and another ` +
    `keeps undeclared fields. Where that branch is chosen, "${name}" is ${direction === "input" ? "read" : "sent"}. ` +
    "Declare the field in both branches, or use z.discriminatedUnion() with a tag that is not marked.";
  return { message };
};

const xorWithoutItsField: Inspection = (place, direction) => {
  const def = defOf(place.schema);
  if (def.type !== "union" || def.inclusive !== false || "discriminator" in def) return undefined;
  const mark = WITHHELD[direction];
  const [name] = overlappingBranchesAt(place, mark).flatMap(([one, other]) =>
    membersOf(other).fields.size === 0
      ? []
      : waivedFieldsOf(one, mark).filter((field) => !waivedFieldsOf(other, mark).includes(field)),
  );
  if (name === undefined) return undefined;
  const message =
    `The ${direction} schema has a z.xor() at ${nameOf(place)} in which only some branches require the ${mark} field ` +
    `"${name}". Without it, a value may fit several branches, and is then refused. Use z.union().`;
  return { message };
};

const xorOfLikeForms: Inspection = (place, direction) => {
  const def = defOf(place.schema);
  const isXor = def.type === "union" && def.inclusive === false;
  const type = isXor && direction === "input" && place.isWire && contestedTypeIn(def.options);
  if (!type) return undefined;
  const message =
    `The input schema has a z.xor() at ${nameOf(place)} in which the branch for ${type} also reads values of another ` +
    "branch. Such a value fits both, and is refused. Use z.union().";
  return { message };
};

export const UNION_INSPECTIONS = [markPassedByOpenBranch, xorWithoutItsField, xorOfLikeForms];
