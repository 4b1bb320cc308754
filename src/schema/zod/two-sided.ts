/*
 * Pipes, codecs and intersections describe one value twice. A readOnly or writeOnly mark on either side counts for
 * both: otherwise the unmarked side would let the field through, or demand a field that the marked side has dropped.
 */

import type { $ZodCodec, $ZodIntersectionDef, $ZodPipeDef, $ZodType } from "zod/v4/core";
import { cached } from "../library.js";
import { hasCallback } from "./callbacks.js";
import { conversion, defOf, defOfCodec, isCodec } from "./internals.js";
import { isOneWay, isShapeless, mayBeOmitted, mayBeUndefined } from "./kinds.js";
import { type Members, memberOf, membersOf } from "./members.js";
import { annotated, type Mark, markOf, marksOf } from "./metadata.js";
import { anything, optional } from "./nodes.js";
import { sideBySide } from "./side-by-side.js";
import { formsOf, sameValueIn } from "./tree.js";

/** A transform may give a name to some other value, so nothing is carried across it. */
const untilTransform = (schema: $ZodType) => (formsOf(schema).some(isOneWay) ? schema : undefined);

/** The first schema, with each field marked as the field of the same name in the second is. */
const withMarksOf = sideBySide({
  whole: untilTransform,
  fields: (own, other) => changingFields(own, (field, name) => marked(field, memberOf(other, name))),
});

/** The first schema, not requiring the fields that the second withholds. Their defaults still apply. */
const notRequiring = (mark: Mark) =>
  sideBySide({
    whole: (schema) => (isOneWay(schema) ? schema : undefined),
    fields: (own, other) =>
      changingFields(own, (field, name) => {
        const twin = memberOf(other, name);
        return twin && markOf(twin, mark) && !mayBeOmitted(field) ? optional(field) : field;
      }),
  });
const notRequiringReadOnly = notRequiring("readOnly");
const notRequiringWriteOnly = notRequiring("writeOnly");

/** The decoded side of a codec, not requiring its own readOnly fields, which the wire may know by other names. */
const notRequiringOwnReadOnly = sideBySide({
  whole: (schema) => (isOneWay(schema) ? schema : undefined),
  fields: (own) =>
    changingFields(own, (field) => (markOf(field, "readOnly") && !mayBeOmitted(field) ? optional(field) : field)),
});

/** The decoded side of a codec, handing `encode` the writeOnly fields that the wire side is sure to withhold. */
const keepingForEncode = sideBySide({
  changesItself: true,
  whole: (schema) => (isOneWay(schema) ? schema : undefined),
  fields(own, wire) {
    if (formsOf(wire).length > 1) return undefined;
    return changingFields(own, (field, name) => {
      const twin = membersOf(wire).fields.get(name);
      return twin && markOf(twin, "writeOnly") && markOf(field, "writeOnly") ? optional(anything()) : field;
    });
  },
});

/** The second side of a pipe, keeping no more than the first side would have handed to it. */
const narrowedBy = sideBySide({
  whole(second, first) {
    const isOpen = isShapeless(second);
    if (isOpen && !hasCallback(second)) return isShapeless(first) ? second : first;
    const converts = sameValueIn(first).some(isCodec);
    // As a codec, the pipe is run from its end back to its start.
    return converts || (isOpen && !isShapeless(first)) ? conversion(first, (value) => value, second) : undefined;
  },
  fields(own, first) {
    const earlier = membersOf(first);
    const withMarks = changingFields(own, (field, name) => marked(field, memberOf(first, name)));
    const { others } = own;
    if (!others) return withMarks;

    const isCertain = formsOf(first).length === 1;
    const passed = [...earlier.fields]
      .filter(([name]) => !own.fields.has(name))
      .map(([name, field]) => [name, passedOn(field, others, isCertain)] as const);
    const keepsOthers = earlier.others && !markOf(earlier.others, "writeOnly");
    if (passed.length === 0 && keepsOthers) return withMarks;
    return { fields: new Map([...(withMarks ?? own).fields, ...passed]), others: keepsOthers ? others : undefined };
  },
});

/** A field that only the first side of a pipe names, and that the second keeps under `others`. */
function passedOn(field: $ZodType, others: $ZodType, isCertain: boolean): $ZodType {
  const sent = marked(others, field);
  return isCertain && !mayBeUndefined(field) ? sent : optional(sent);
}

function changingFields(own: Members, change: (field: $ZodType, name: string) => $ZodType): Members | undefined {
  const fields = new Map([...own.fields].map(([name, field]) => [name, change(field, name)]));
  return [...fields].some(([name, field]) => field !== own.fields.get(name)) ? { ...own, fields } : undefined;
}

/** `field`, with the marks that only `other` has. */
function marked(field: $ZodType, other: $ZodType | undefined): $ZodType {
  const missing = (other ? marksOf(other) : []).filter((mark) => !markOf(field, mark));
  return missing.length === 0 ? field : annotated(field, Object.fromEntries(missing.map((mark) => [mark, true])));
}

/** The sides of an intersection, each with the marks of the other. */
export const sidesOfIntersection = cached((schema: $ZodType): [left: $ZodType, right: $ZodType] => {
  const def = defOf(schema) as $ZodIntersectionDef;
  const right = withMarksOf(def.right, def.left);
  // A mark that the right side took from one branch of a union on the left now holds for every branch.
  const left = withMarksOf(def.left, right);
  return [left, withMarksOf(right, left)];
});

/** The sides of a pipe or a codec as a request passes through them. */
export const sidesOfPipe = cached((schema: $ZodType): [first: $ZodType, second: $ZodType] => {
  const def = defOf(schema) as $ZodPipeDef;
  const first = withMarksOf(def.in, def.out);
  const second = notRequiringReadOnly(def.out, first);
  return [first, isCodec(schema) ? notRequiringOwnReadOnly(second, anything()) : second];
});

/** The side of a codec that checks the handler's value, before `encode` is called. */
export function returnedSideOf(codec: $ZodCodec): $ZodType {
  const def = defOfCodec(codec);
  return notRequiringWriteOnly(keepingForEncode(def.out, def.in), def.in);
}

/** The schema that a response takes on the wire, where the output schema is a pipe or a codec. */
export const sentSideOf = cached((schema: $ZodType): $ZodType => {
  const def = defOf(schema) as $ZodPipeDef;
  return isCodec(schema) ? withMarksOf(def.in, def.out) : narrowedBy(def.out, def.in);
});
