/* The places where a readOnly or writeOnly mark cannot do what its author expects. */

import type { $ZodType } from "zod/v4/core";
import { WITHHELD } from "../library.js";
import { functionsOf, isCallback } from "./callbacks.js";
import { droppedFieldsIn } from "./dropped-fields.js";
import { checksOf, defOf, defOfCodec, isCodec } from "./internals.js";
import { isOneWay } from "./kinds.js";
import { anyItemOf, membersOf } from "./members.js";
import { type Mark, markOf, metadataOf } from "./metadata.js";
import { type Inspection, nameOf } from "./places.js";
import { childrenOf, sameValueIn } from "./tree.js";

/** Only a field can be left out. Whatever else is marked travels, or the whole output would be a secret. */
const markOnNoField: Inspection = (place, direction) => {
  const { schema, path } = place;
  const def = defOf(schema);
  const isMarked = (member: $ZodType) => Boolean(markOf(member, WITHHELD[direction]));
  const isRoot = place.isRoot && isMarked(schema);
  if (direction === "output") {
    const message =
      "The output schema, or what it lists, is marked writeOnly, so it must not be sent. Remove the mark or the output.";
    return isRoot ? { message, isFatal: true } : undefined;
  }
  const isItem = def.type === "tuple" && !isMarked(schema) && childrenOf(schema).some(([item]) => isMarked(item));
  if (!isRoot && !(isItem && place.isWire)) return undefined;
  const message =
    `The input schema has a readOnly mark on ${isRoot ? "the whole value, or on what it lists" : `an item of the tuple at ${path || "its root"}`}. ` +
    "Only a field of an object can be dropped, so the client's value is read. Move the mark to a field, or remove it.";
  return { message };
};

/** The members may be a schema that was marked for use elsewhere, such as an id. */
export const droppedForItsMembers: Inspection = (place, direction) => {
  if (direction === "output" || sameValueIn(place.schema).some((part) => metadataOf(part).readOnly)) return undefined;
  const message =
    `The input schema drops the field ${nameOf(place)}, because its members are marked readOnly. Mark the field itself ` +
    "with .meta({ readOnly: true }) to confirm that, or with .meta({ readOnly: false }) to read it.";
  return { message };
};

/** A mark on the decoded side of a codec is found on the wire by the name of its field, which may not be there. */
const markLostInCodec: Inspection = (place, direction) => {
  if (!isCodec(place.schema)) return undefined;
  const mark = WITHHELD[direction];
  const def = defOfCodec(place.schema);
  const name = findLostMark(def.out, def.in, mark, new Set());
  if (name === undefined) return undefined;
  const effect =
    direction === "input"
      ? "The handler gets whatever decode puts there, so decode must not take it from the client"
      : "It is removed before encode is called, so encode cannot send it or anything made from it";
  const message =
    `The ${direction} schema has a codec at ${nameOf(place)} whose decoded side marks "${name}" ${mark}, but whose ` +
    `wire side has no field of that name. ${effect}. Mark the wire side's field instead.`;
  return { message };
};

function findLostMark(
  decoded: $ZodType,
  wire: $ZodType | undefined,
  mark: Mark,
  seen: Set<$ZodType>,
): string | undefined {
  if (seen.has(decoded)) return undefined;
  seen.add(decoded);
  const { fields, others } = membersOf(decoded);
  const onWire = wire && membersOf(wire);
  const isOpaque = !onWire || onWire.fields.size === 0 || onWire.others !== undefined;
  // Where every field on the wire is accounted for, none can be the marked one under another name.
  const mayBeRenamed = [...(onWire?.fields ?? [])].some(([name, field]) => !fields.has(name) && !markOf(field, mark));
  const isAtRisk = mayBeRenamed || (isOpaque && mark === "readOnly");

  for (const [name, field] of fields) {
    const counterpart = onWire?.fields.get(name);
    if (!counterpart && !isAtRisk) continue;
    const lost = markOf(field, mark) ? (counterpart ? undefined : name) : findLostMark(field, counterpart, mark, seen);
    if (lost !== undefined) return lost;
  }
  const item = anyItemOf(decoded);
  return (
    (item && findLostMark(item, wire && anyItemOf(wire), mark, seen)) ??
    (others && findLostMark(others, onWire?.others, mark, seen))
  );
}

/** Calling a callback to see what it reads could have effects, so its source text is searched for the name. */
const callbackReadsDroppedField: Inspection = (place, direction) => {
  if (direction === "output") return undefined;
  const { schema } = place;
  const def = defOf(schema);
  const isConverted = def.type === "pipe" && (isCodec(schema) || isOneWay(def.out));
  const callbacks = [...functionsOf(schema), ...(isConverted ? functionsOf(def.out) : [])];
  if (callbacks.length === 0) return undefined;
  const words = new Set(
    callbacks.flatMap((callback) => String(callback).match(/(?<=\.|[({,]\s*)[\w$]+(?![\w$]|\s*:)/g) ?? []),
  );
  const name = droppedFieldsIn(isConverted ? def.in : schema).find((field) => words.has(field));
  if (name === undefined) return undefined;
  const isTransform = isConverted || !checksOf(schema).some(isCallback);
  const message =
    `The input schema has a ${isTransform ? "transform" : "refinement"} at ${nameOf(place)} that seems to read the ` +
    `readOnly field "${name}", which is undefined in a request.${isTransform ? "" : " If it throws on that, it is skipped."} ` +
    "Make the field optional and allow for that, or use a schema without the field for requests.";
  return { message };
};

export const MARK_INSPECTIONS = [markOnNoField, markLostInCodec, callbackReadsDroppedField];
