import { $ZodArray, type $ZodErrorMap, type $ZodType, type ParsePayload } from "zod/v4/core";
import { BYTES_FORM, reviveBytes } from "../bytes.js";
import { BIGINT_FORM, dateForm, reviveBigint, reviveDate } from "../wire.js";
import { withBudget } from "./budget.js";
import { watchingCallbacks } from "./callbacks.js";
import { toleratingDroppedFields } from "./dropped-fields.js";
import { classOf, conversion, copyOf, defOf, isCodec, isPlainObject, valuesOf } from "./internals.js";
import { enforcingKeywords } from "./keywords.js";
import { isBigint, isBytes } from "./kinds.js";
import { keyReader } from "./map-keys.js";
import { anything } from "./nodes.js";
import { type Rewrite, rebuild, rewriter } from "./rewrite.js";
import { sidesOfPipe } from "./two-sided.js";
import { inReadingOrder } from "./unions.js";

/** The message that shows how to write a value, which may depend on what was sent. */
type Form = string | ((sent: unknown) => string);

/** The schema that reads plain data from the wire into what `root` yields. */
export function inputTree(root: $ZodType): $ZodType {
  // What a codec decoded is the server's own data, so nothing in it is revived or dropped.
  const decoded = rewriter((schema, rewrite) =>
    watchingCallbacks(toleratingDroppedFields(schema), (own) => rebuild(own, rewrite)),
  );
  return rewriter((schema, rewrite) =>
    enforcingKeywords(
      schema,
      watchingCallbacks(toleratingDroppedFields(schema), (own) => inputRule(own, rewrite, decoded)),
    ),
  )(root);
}

function inputRule(schema: $ZodType, rewrite: Rewrite, decoded: Rewrite): $ZodType {
  const def = defOf(schema);
  switch (def.type) {
    case "date":
      return conversion(anything(), reviveDate, showingForm(schema, dateForm));
    case "bigint":
      return conversion(anything(), def.coerce ? refuseRounded : reviveBigint, showingForm(schema, BIGINT_FORM));
    case "custom":
      return instanceRule(schema);
    case "literal": {
      if (!def.values.some(isBigint)) break;
      const revive = (value: unknown) => (valuesOf(schema)?.has(value) ? value : reviveBigint(value));
      return conversion(anything(), revive, copyOf(schema, {}));
    }
    case "set": {
      const list = new $ZodArray({ type: "array", element: def.valueType, error: def.error });
      // A transform or a prefault hands over a Set.
      const toList = (value: unknown) => (value instanceof Set ? [...value] : value);
      const items = conversion(anything(), toList, withBudget(list, { element: rewrite(def.valueType) }));
      return conversion(items, (values: unknown[]) => new Set(values), copyOf(schema, { valueType: anything() }));
    }
    case "map": {
      const keyOf = keyReader(def.keyType);
      const toMap = (value: unknown) =>
        isPlainObject(value) ? new Map(Object.entries(value).map(([name, member]) => [keyOf(name), member])) : value;
      return conversion(anything(), toMap, rebuild(schema, rewrite));
    }
    case "pipe": {
      const [first, second] = sidesOfPipe(schema);
      return copyOf(schema, { in: rewrite(first), out: isCodec(schema) ? decoded(second) : rewrite(second) });
    }
    case "union":
      return rebuild(copyOf(schema, { options: inReadingOrder(def.options) }), rewrite, "readOnly");
  }
  return rebuild(schema, rewrite, "readOnly");
}

/** `z.instanceof()`, for the classes that have a form on the wire. */
function instanceRule(schema: $ZodType): $ZodType {
  const Class = classOf(schema);
  if (Class === Date) return reviving(schema, Date, reviveDate, dateForm);
  if (!isBytes(schema)) return copyOf(schema, {});
  const revive = (value: unknown) => {
    const bytes = reviveBytes(value);
    // Node's Buffer is a subclass, and its constructor is deprecated.
    return bytes instanceof Uint8Array && Class !== Uint8Array ? (Class as Uint8ArrayConstructor).from(bytes) : bytes;
  };
  return reviving(schema, Uint8Array, revive, BYTES_FORM);
}

/** Reports text that is no such value as the wrong type, as `z.date()` would, and not as a failed refinement. */
function reviving(
  schema: $ZodType,
  Class: new () => object,
  revive: (value: unknown) => unknown,
  form: Form,
): $ZodType {
  const inst = showingForm(schema, form);
  const read = (input: unknown, { issues }: ParsePayload) => {
    const value = revive(input);
    if (!(value instanceof Class)) issues.push({ code: "invalid_type", expected: "string", input, inst });
    return value;
  };
  return conversion(anything(), read, inst);
}

/** Coercion would accept a number that was rounded when it was decoded. It refuses NaN, so such a number becomes NaN. */
function refuseRounded(value: unknown): unknown {
  return typeof value === "number" && !Number.isSafeInteger(value) ? Number.NaN : reviveBigint(value);
}

/** Zod would say "expected date, received string" to a client that can send nothing but a string. */
function showingForm(schema: $ZodType, form: Form): $ZodType {
  const hint = typeof form === "string" ? () => form : form;
  const own = defOf(schema).error as $ZodErrorMap | undefined;
  const error: $ZodErrorMap = (issue) =>
    own?.(issue) ?? (issue.code === "invalid_type" && issue.input !== undefined ? hint(issue.input) : undefined);
  return copyOf(schema, { error });
}
