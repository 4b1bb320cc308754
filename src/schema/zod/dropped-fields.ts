/*
 * A request has no readOnly fields, though the types that a refinement was written against say that it has. So
 * `user.id.length` throws on every request. A refinement that reads nothing else is about the stored value, and is
 * skipped. Any other must still fail the request: what it would have checked after the throw may be the client's data.
 */

import type { $ZodType } from "zod/v4/core";
import { warn } from "../../base/error-prefix.js";
import { cached } from "../library.js";
import { isCallback } from "./callbacks.js";
import { type Check, checksOf, copyOf, defOf, defOfCheck, wrapCheck } from "./internals.js";
import { mayBeUndefined } from "./kinds.js";
import { memberOf, membersOf } from "./members.js";
import { markOf } from "./metadata.js";
import { fieldsReadBy } from "./source-text.js";
import { allIn, formsOf } from "./tree.js";

/** The readOnly fields inside `schema` whose types do not show that they are missing from a request. */
export const droppedFieldsIn = cached((schema: $ZodType): string[] => [
  ...new Set(allIn(schema).flatMap((inner) => (defOf(inner).type === "object" ? droppedFieldsOf(inner) : []))),
]);

/** Those that are fields of `schema` itself. */
export const droppedFieldsOf = cached((schema: $ZodType): string[] =>
  [...membersOf(schema).fields]
    .filter(([, field]) => markOf(field, "readOnly") && !mayBeUndefined(field))
    .map(([name]) => name),
);

/** The fields that `check` reads, if all are dropped from `schema`, so that it sees nothing that a client sent. */
export function onlyDroppedReadBy(check: Check, schema: $ZodType): string[] {
  const { fn } = defOfCheck(check);
  if (typeof fn !== "function") return [];
  const { names, mayReadOthers } = fieldsReadBy(fn);
  // Another branch of a union may have a field of the same name that a client does send.
  const isDropped = (name: string) =>
    droppedFieldsOf(schema).includes(name) &&
    formsOf(schema).every((form) => !memberOf(form, name) || droppedFieldsOf(form).includes(name));
  return !mayReadOthers && names.every(isDropped) ? names : [];
}

/** `schema`, with refinements that are skipped if they read only dropped fields and throw on that. */
export function toleratingDroppedFields(schema: $ZodType): $ZodType {
  const checks = checksOf(schema);
  if (!checks.some(isCallback) || droppedFieldsIn(schema).length === 0) return schema;
  let hasWarned = false;

  const tolerant = (check: Check) => {
    const read = onlyDroppedReadBy(check, schema);
    const skipOrThrow = (error: unknown, value: Record<string, unknown>) => {
      if (!(error instanceof TypeError)) throw error;
      // The `decode` of a codec may have filled the field with the client's data.
      if (read.length > 0 && read.every((name) => value[name] === undefined)) return;
      if (!hasWarned) {
        hasWarned = true;
        warn(
          "A refinement threw a TypeError, so the request failed. If it reads a readOnly field " +
            `(${droppedFieldsIn(schema).join(", ")}), make it allow for undefined: a request has no such field.`,
        );
      }
      throw error;
    };
    return wrapCheck(check, (payload, apply) => {
      const onError = (error: unknown) => skipOrThrow(error, Object(payload.value));
      try {
        const result = apply(payload);
        return result instanceof Promise ? result.catch(onError) : result;
      } catch (error) {
        return onError(error);
      }
    });
  };
  return copyOf(schema, { checks: checks.map((check) => (isCallback(check) ? tolerant(check) : check)) });
}
