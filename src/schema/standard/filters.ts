import { isRecord, type JsonSchema } from "../../../openapi/json-schema.js";
import { cached } from "../library.js";
import { Fit, schemasOfField } from "./fit.js";
import { DROPPED_EARLY, DROPPED_LATE, NATIVE } from "./hints.js";
import { isMarked } from "./marks.js";
import type { Pass } from "./walk.js";

const isReadOnly = cached((field: JsonSchema) => isMarked(field, "readOnly"));
const isWriteOnly = cached((field: JsonSchema) => isMarked(field, "writeOnly"));
const isLate = (field: JsonSchema) => field[DROPPED_LATE] === true;
const isEarly = (field: JsonSchema) => field[DROPPED_EARLY] === true;

// A marked field is dropped if any branch that the library could pick marks it. So bounds are not compared here: a
// library may trim a value before it measures it, and ruling out the branch that it picks would let the field through.

/** Drops the `readOnly` fields of a request. */
export const DROP_READ_ONLY: Pass = {
  fits: [
    { readsWire: true, ignores: isReadOnly },
    // An invalid field must be refused, and not be dropped for a mark in a branch that has another tag.
    { readsWire: true, ignores: isReadOnly, checksOnlyTags: true },
  ],
  keeps: (fields) => !fields.some(isReadOnly) || fields.some(isLate),
};

/** Drops the `readOnly` fields that the library had to see. */
export const DROP_READ_ONLY_LATE: Pass = {
  fits: [{ ignores: isReadOnly }],
  keeps: (fields) => !fields.some(isLate),
};

/** Drops the `writeOnly` fields of a response, a default or an example. */
export const DROP_WRITE_ONLY: Pass = {
  fits: [{ readsWire: true, ignores: isWriteOnly }],
  keeps: (fields) => !fields.some(isWriteOnly),
};

/** Reads dates, bigints, sets and maps, unless a branch takes the value as it came. */
export const REVIVE: Pass = {
  fits: [
    { checksBounds: true, checksOthers: true, ignores: isReadOnly },
    { checksBounds: true, checksOthers: true, readsWire: true, ignores: isReadOnly },
    { checksOthers: true, readsWire: true, ignores: isReadOnly },
    { readsWire: true, ignores: isReadOnly, checksOnlyTags: true },
  ],
  takesFirst: true,
  revives: true,
  keeps: () => true,
};

/** Drops the fields that no fitting branch declares. The library then picks among those branches. */
export const TRIM: Pass = {
  fits: [{ checksBounds: true, ignores: isEarly }, { ignores: isEarly }],
  stopsAtAnything: true,
  keeps: (fields, name, objects) =>
    fields.length > 0 && !fields.some(isEarly) && (objects.length === 0 || objects.some((one) => declares(one, name))),
};

/** Like `TRIM`, for a value that mixes the fields of several strict objects, all of which would refuse it. */
export const TRIM_TO_FIRST: Pass = {
  fits: TRIM.fits,
  takesFirst: true,
  keeps: (fields, name, objects) =>
    TRIM.keeps(fields, name, objects) &&
    objects.every((object) => object.additionalProperties !== false || declares(object, name)),
};

/** Like `TRIM`, for the value that is sent, which has lost its `writeOnly` fields. */
export const TRIM_SENT: Pass = {
  ...TRIM,
  fits: [{ checksBounds: true, ignores: isWriteOnly }, { ignores: isWriteOnly }],
  sends: true,
};

/** Names are text, for which a `Fit` remembers nothing, so one serves every value. */
const nameFit = new Fit({ checksBounds: true, readsWire: true });

function declares(object: JsonSchema, name: string): boolean {
  if (schemasOfField(object, name).length === 0) return false;
  return !isRecord(object.propertyNames) || Boolean(object[NATIVE]) || nameFit.branch(object.propertyNames, name);
}
