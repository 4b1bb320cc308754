/* The places where a readOnly or writeOnly mark cannot do what its author expects. */

import type { $ZodType } from "zod/v4/core";
import { WITHHELD } from "../library.js";
import { functionsOf, isCallback, propertiesCheckedBy } from "./callbacks.js";
import { droppedFieldsIn, droppedFieldsOf, onlyDroppedReadBy } from "./dropped-fields.js";
import { checksOf, defOf, defOfCodec, isCodec, isConstantCatch, toleratesAbsence } from "./internals.js";
import { isOneWay } from "./kinds.js";
import { anyItemOf, memberOf, membersOf } from "./members.js";
import { type Mark, markOf, metadataOf } from "./metadata.js";
import { type Inspection, nameOf } from "./places.js";
import { fieldsReadBy, namesUsedBy } from "./source-text.js";
import { allIn, childrenOf, sameValueIn } from "./tree.js";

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

/** The name of a field at any depth of `schema` that has `mark`. */
function markedFieldIn(schema: $ZodType, mark: Mark): string | undefined {
  return allIn(schema)
    .flatMap(childrenOf)
    .find(([field, name]) => name !== undefined && markOf(field, mark))?.[1];
}

/** The function of a `.catch()` is given the value as it was sent, before any field is dropped. */
const catchSeesDroppedField: Inspection = (place, direction) => {
  const def = defOf(place.schema);
  if (direction === "output" || def.type !== "catch" || isConstantCatch(def)) return undefined;
  const readsInput = def.catchValue.length > 0 && /\b(?:input|value)\b/.test(String(def.catchValue));
  const name = readsInput ? markedFieldIn(def.innerType, "readOnly") : undefined;
  if (name === undefined) return undefined;
  const message =
    `The input schema has a .catch() at ${nameOf(place)} that seems to read the value as it was sent, which still has ` +
    `the readOnly field "${name}". If it returns that value, a client can set the field. Return a value of your own.`;
  return { message };
};

/** `z.property()` only tests a value: it drops nothing, and it runs after the object has dropped its own fields. */
const markInPropertyCheck: Inspection = (place, direction) => {
  const mark = WITHHELD[direction];
  for (const [name, tested] of propertiesCheckedBy(place.schema)) {
    const at = `The ${direction} schema checks "${name}" with z.property() at ${nameOf(place)}`;
    const field = memberOf(place.schema, name);
    if (field && markOf(field, mark)) {
      if (direction === "output" || toleratesAbsence(tested)) continue;
      return { message: `${at}, but a request has no readOnly field, so it is refused. Put the check on the field.` };
    }
    const inner = markedFieldIn(tested, mark);
    if (markOf(tested, mark) || (inner !== undefined && inner !== (field && markedFieldIn(field, mark)))) {
      return { message: `${at}, where a ${mark} mark has no effect. Mark the field in a z.object() instead.` };
    }
  }
  return undefined;
};

/** The dropped field of `schema` that `callback` seems to read. */
function findDroppedField(callback: object, schema: $ZodType): string | undefined {
  const direct = fieldsReadBy(callback).names.find((name) => droppedFieldsOf(schema).includes(name));
  // In `order.items.map((item) => item.id)`, the name may be that of a field that is not dropped.
  const kept = allIn(schema)
    .flatMap(childrenOf)
    .flatMap(([field, name]) => (name === undefined || markOf(field, "readOnly") ? [] : name));
  return direct ?? namesUsedBy(callback).find((name) => droppedFieldsIn(schema).includes(name) && !kept.includes(name));
}

const callbackReadsDroppedField: Inspection = (place, direction) => {
  if (direction === "output") return undefined;
  const { schema } = place;
  const def = defOf(schema);
  const isConverted = def.type === "pipe" && (isCodec(schema) || isOneWay(def.out));
  const source = isConverted ? def.in : schema;
  const callbacks = [...functionsOf(schema), ...(isConverted ? functionsOf(def.out) : [])];
  if (callbacks.length === 0 || droppedFieldsIn(source).length === 0) return undefined;
  const name = callbacks.map((callback) => findDroppedField(callback, source)).find(Boolean);
  if (name === undefined) return undefined;
  const isTransform = isConverted || !checksOf(schema).some(isCallback);
  const isSkipped = checksOf(schema).some((check) => onlyDroppedReadBy(check, schema).length > 0);
  const message =
    `The input schema has a ${isTransform ? "transform" : "refinement"} at ${nameOf(place)} that seems to read the ` +
    `readOnly field "${name}", which is undefined in a request. If it throws on that, ` +
    `${isSkipped ? "it is skipped" : "the request gets a 500"}. ` +
    "Make the field optional and allow for that, or use a schema without the field for requests.";
  return { message };
};

export const MARK_INSPECTIONS = [
  markOnNoField,
  markLostInCodec,
  catchSeesDroppedField,
  markInPropertyCheck,
  callbackReadsDroppedField,
];
