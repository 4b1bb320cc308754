/*
 * A request has no readOnly fields, though the types that a refinement was written against say that it has. So
 * `user.id.length` throws on every request. Such a refinement is about the stored value, not about the request, and is
 * skipped. Any other error must still fail the request, or a client could get past a refinement by making it throw.
 */

import type { $ZodType, ParsePayload } from "zod/v4/core";
import { warn } from "../../base/error-prefix.js";
import { cached } from "../library.js";
import { isCallback } from "./callbacks.js";
import { type Check, checksOf, copyOf, defOf, isPlainObject, wrapCheck } from "./internals.js";
import { mayBeUndefined } from "./kinds.js";
import { memberOf, membersOf } from "./members.js";
import { markOf } from "./metadata.js";
import { allIn } from "./tree.js";

/** The readOnly fields inside `schema` whose types do not show that they are missing from a request. */
export const droppedFieldsIn = cached((schema: $ZodType): string[] => [
  ...new Set(allIn(schema).flatMap((inner) => (defOf(inner).type === "object" ? droppedFieldsOf(inner) : []))),
]);

const droppedFieldsOf = cached((schema: $ZodType): string[] =>
  [...membersOf(schema).fields]
    .filter(([, field]) => markOf(field, "readOnly") && !mayBeUndefined(field))
    .map(([name]) => name),
);

/** Notes whether refinements read a dropped field. The asynchronous refinements of one value run together and share it. */
interface Watch {
  running: number;
  read?: string;
  readonly undo: (() => void)[];
}

/** `schema`, with refinements that are skipped when they fail on reading a dropped field. */
export function toleratingDroppedFields(schema: $ZodType): $ZodType {
  const checks = checksOf(schema);
  if (!checks.some(isCallback) || droppedFieldsIn(schema).length === 0) return schema;
  const watches = new WeakMap<ParsePayload, Watch>();
  let hasWarned = false;

  const skipOrThrow = (error: unknown, { read }: Watch) => {
    if (read === undefined || !(error instanceof TypeError)) throw error;
    if (hasWarned) return;
    hasWarned = true;
    warn(
      `A refinement threw after reading the readOnly field "${read}", which a request does not have, so it was ` +
        "skipped. Make it allow for undefined, or put it on the field itself.",
    );
  };

  const tolerant = (check: Check) =>
    wrapCheck(check, (payload, apply) => {
      const watch = watches.get(payload) ?? { running: 0, undo: [] };
      watches.set(payload, watch);
      if (watch.running++ === 0) start(watch, payload, schema);
      const finish = () => {
        if (--watch.running === 0) for (const undo of watch.undo.splice(0)) undo();
      };
      try {
        const result = apply(payload);
        if (result instanceof Promise) return result.catch((error) => skipOrThrow(error, watch)).finally(finish);
      } catch (error) {
        skipOrThrow(error, watch);
      }
      return finish();
    });
  return copyOf(schema, { checks: checks.map((check) => (isCallback(check) ? tolerant(check) : check)) });
}

function start(watch: Watch, payload: ParsePayload, schema: $ZodType): void {
  delete watch.read;
  const { value } = payload;
  // `.readonly()` has frozen the value, so the getters go on a copy.
  if (isPlainObject(value) && Object.isFrozen(value)) {
    payload.value = { ...value };
    watch.undo.push(() => Object.assign(payload, { value }));
  }
  addGetters(watch, payload.value, schema);
}

/** Gives each dropped field a hidden getter for as long as the refinements run. They still read `undefined`. */
function addGetters(watch: Watch, value: unknown, schema: $ZodType | undefined): void {
  if (!schema || droppedFieldsIn(schema).length === 0) return;
  if (Array.isArray(value) || value instanceof Set) {
    for (const [index, item] of [...value].entries()) addGetters(watch, item, memberOf(schema, index));
  } else if (value instanceof Map) {
    for (const [key, member] of value) addGetters(watch, member, memberOf(schema, String(key)));
  } else if (isPlainObject(value)) {
    for (const [name, member] of Object.entries(value)) addGetters(watch, member, memberOf(schema, name));
    for (const name of droppedFieldsOf(schema)) if (!Object.hasOwn(value, name)) addGetter(watch, value, name);
  }
}

function addGetter(watch: Watch, object: object, name: string): void {
  const get = () => {
    watch.read = name;
  };
  const set = (value: unknown) => Object.defineProperty(object, name, { value, enumerable: true, writable: true });
  Reflect.defineProperty(object, name, { configurable: true, get, set });
  watch.undo.push(
    () => Object.getOwnPropertyDescriptor(object, name)?.get === get && Reflect.deleteProperty(object, name),
  );
}
