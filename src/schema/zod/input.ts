import { $ZodArray, type $ZodErrorMap, type $ZodType, regexes } from "zod/v4/core";
import { BIGINT_FORM, DATE_FORM, reviveBigint, reviveDate } from "../wire.js";
import { withBudget } from "./budget.js";
import {
  alwaysDefers,
  conversion,
  copyOf,
  defOf,
  defOfCodec,
  isCodec,
  isPlainObject,
  run,
  valuesOf,
  viewOf,
} from "./internals.js";
import { anything } from "./nodes.js";
import { type Rewrite, rebuild, rewriter } from "./rewrite.js";

/** The schema that reads plain data from the wire into what `root` yields. */
export function inputTree(root: $ZodType): $ZodType {
  // What a codec decoded is no longer the client's data, so nothing in it is revived or withheld.
  const decoded = rewriter(rebuild);
  return rewriter((schema, rewrite) =>
    isCodec(schema)
      ? copyOf(schema, { in: rewrite(defOfCodec(schema).in), out: decoded(defOfCodec(schema).out) })
      : inputRule(schema, rewrite),
  )(root);
}

function inputRule(schema: $ZodType, rewrite: Rewrite): $ZodType {
  const def = defOf(schema);
  switch (def.type) {
    case "date":
      return conversion(anything(), reviveDate, showingForm(schema, DATE_FORM));
    case "bigint":
      return conversion(anything(), def.coerce ? refuseRounded : reviveBigint, showingForm(schema, BIGINT_FORM));
    case "literal": {
      if (!def.values.some((value) => typeof value === "bigint")) break;
      const revive = (value: unknown) => (valuesOf(schema)?.has(value as never) ? value : reviveBigint(value));
      return conversion(anything(), revive, copyOf(schema, {}));
    }
    case "transform": {
      if (!alwaysDefers(schema)) break;
      const direct = conversion(anything(), def.transform);
      return viewOf(schema, (payload, context) => run(direct, payload, context));
    }
    case "set": {
      const list = new $ZodArray({ type: "array", element: def.valueType, error: def.error });
      const items = withBudget(list, { element: rewrite(def.valueType) });
      return conversion(items, (values: unknown[]) => new Set(values), copyOf(schema, { valueType: anything() }));
    }
    case "map": {
      const hasNumberKeys = defOf(def.keyType).type === "number";
      return conversion(anything(), (value) => toMap(value, hasNumberKeys), rebuild(schema, rewrite));
    }
  }
  return rebuild(schema, rewrite, "readOnly");
}

/** Coercion would take a number that was rounded when it was decoded. It refuses NaN. */
function refuseRounded(value: unknown): unknown {
  return typeof value === "number" && !Number.isSafeInteger(value) ? Number.NaN : reviveBigint(value);
}

/** Zod would say "expected date, received string" to a client that can send nothing but a string. */
function showingForm(schema: $ZodType, form: string): $ZodType {
  const own = defOf(schema).error as $ZodErrorMap | undefined;
  const error: $ZodErrorMap = (issue) =>
    own?.(issue) ?? (issue.code === "invalid_type" && issue.input !== undefined ? form : undefined);
  return copyOf(schema, { error });
}

function toMap(value: unknown, hasNumberKeys: boolean): unknown {
  if (!isPlainObject(value)) return value;
  const keyOf = (name: string) => (hasNumberKeys && regexes.number.test(name) ? Number(name) : name);
  return new Map(Object.entries(value).map(([name, member]) => [keyOf(name), member]));
}
