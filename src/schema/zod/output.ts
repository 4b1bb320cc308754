import { $ZodArray, $ZodOptional, $ZodPrefault, type $ZodType, $ZodUnion } from "zod/v4/core";
import { isRecord } from "../../../openapi/json-schema.js";
import { andThen } from "../../base/step.js";
import { withBudget } from "./budget.js";
import {
  checksOf,
  conversion,
  copyOf,
  defOf,
  defOfCheck,
  defOfCodec,
  isCodec,
  opaque,
  run,
  valuesOf,
  viewOf,
} from "./internals.js";
import { markOf } from "./metadata.js";
import { anything } from "./nodes.js";
import { type Rewrite, rebuild, rewriter } from "./rewrite.js";
import { childrenOf, isOneWay, isShapeless, isStrictObject, sendsFirstSide } from "./tree.js";

/** The checks of a collection that hold for its encoded form too. */
const SIZE_CHECKS = /^(?:(?:min|max)_(?:length|size)|(?:length|size)_equals)$/;
const COLLECTIONS = new Set(["array", "tuple", "set", "map"]);

/** The schema whose forward parse turns what `root` yields into plain data for the wire. */
export function outputTree(root: $ZodType): $ZodType {
  return rewriter(checkedRule)(root);
}

/** Where `schema` holds a one-way transform that a response would pass through, as in `items[].name`. */
export function findOneWay(schema: $ZodType, path = "", seen = new Set<$ZodType>()): string | undefined {
  if (isOneWay(schema)) return path;
  if (seen.has(schema)) return undefined;
  seen.add(schema);
  const { type } = defOf(schema);
  for (const [child, field] of childrenOf(schema)) {
    if (field !== undefined && markOf(child, "writeOnly")) continue;
    const step = field === undefined ? (COLLECTIONS.has(type) || type === "record" ? "[]" : "") : `.${field}`;
    const found = findOneWay(child, path + step, seen);
    if (found !== undefined) return found.replace(/^\./, "");
  }
  return undefined;
}

/** Whether `schema` itself lets through values that nothing encodes. */
export function passesAnything(schema: $ZodType): boolean {
  const def = defOf(schema);
  return isShapeless(schema) || (def.type === "record" && def.mode === "loose");
}

/** A refinement was written for the handler's value, so it gets that value, once the value is known to fit. */
function checkedRule(schema: $ZodType, rewrite: Rewrite): $ZodType {
  const checks = checksOf(schema);
  if (checks.length === 0 || childrenOf(schema).length === 0) return outputRule(schema, rewrite);
  const isCollection = COLLECTIONS.has(defOf(schema).type);
  const sizes = checks.filter((check) => isCollection && SIZE_CHECKS.test(defOfCheck(check).check));
  if (sizes.length === checks.length) return outputRule(schema, rewrite);

  const encoder = outputRule(copyOf(schema, { checks: sizes }), rewrite);
  const refinements = anything(checks.filter((check) => !sizes.includes(check)));
  return opaque(encoder, (payload, context) => {
    const { value } = payload;
    return andThen(run(encoder, payload, context), (encoded) => {
      if (encoded.issues.length > 0) return encoded;
      return andThen(run(refinements, { value, issues: encoded.issues }, context), (refined) =>
        refined.issues.length > 0 || refined.value === value ? encoded : run(encoder, refined, context),
      );
    });
  });
}

function outputRule(schema: $ZodType, rewrite: Rewrite): $ZodType {
  const def = defOf(schema);
  switch (def.type) {
    case "string":
    case "number":
    case "boolean":
      return copyOf(schema, { coerce: false });
    case "date":
      return conversion(copyOf(schema, { coerce: false }), (date: Date) => date.toISOString());
    case "bigint":
      return conversion(copyOf(schema, { coerce: false }), (value: bigint) => String(value));
    case "literal":
      if (!def.values.some((value) => typeof value === "bigint")) break;
      return conversion(copyOf(schema, {}), (value) => (typeof value === "bigint" ? String(value) : value));
    case "set": {
      const list = new $ZodArray({ type: "array", element: def.valueType });
      const items = withBudget(list, { element: rewrite(def.valueType) });
      return conversion(copyOf(schema, { valueType: anything() }), (set: Set<unknown>) => [...set], items);
    }
    case "map":
      return conversion(rebuild(schema, rewrite), (map: Map<string, unknown>) => Object.fromEntries(map));
    case "default":
      // A default is a handler's value like any other, so it has to be encoded.
      return new $ZodPrefault({
        type: "prefault",
        innerType: rewrite(def.innerType),
        get defaultValue() {
          return def.defaultValue;
        },
      });
    case "prefault":
    case "catch":
    case "readonly":
      return rewrite(def.innerType);
    case "pipe": {
      if (!sendsFirstSide(schema, def.in)) return rewrite(def.out);
      const encode = isCodec(schema) ? defOfCodec(schema).reverseTransform : (value: unknown) => value;
      return conversion(backward(def.out), encode, rewrite(def.in));
    }
    case "record": {
      const keys = def.mode !== "loose" && valuesOf(def.keyType);
      if (!keys) break;
      const names = Array.from(keys, String);
      return conversion(anything(), (value) => pick(value, names), rebuild(schema, rewrite));
    }
    case "object":
      if (!isStrictObject(schema) && !(def.catchall && markOf(def.catchall, "writeOnly"))) break;
      return rebuild(copyOf(schema, { catchall: undefined }), rewrite, "writeOnly");
    case "union": {
      const strict = def.options.filter(isStrictObject);
      if (strict.length === 0 || "discriminator" in def) break;
      // Once they drop unknown fields, a narrow branch would take a wider one's value. So an exact fit comes first.
      const exact = strict.map((option) => exactly(option, rewrite));
      return new $ZodUnion({ type: "union", options: [...exact, ...def.options.map(rewrite)], error: def.error });
    }
  }
  return rebuild(schema, rewrite, "writeOnly");
}

/** A record with a fixed list of keys is an object with those fields, so others are dropped and getters are read. */
function pick(value: unknown, names: readonly string[]): unknown {
  if (!isRecord(value) || value instanceof Date || value instanceof Map || value instanceof Set) return value;
  const entries = names.map((name) => [name, value[name]] as const);
  const isSet = ([name, member]: (typeof entries)[number]) =>
    member !== undefined && member !== Reflect.get(Object.prototype, name);
  return Object.fromEntries(entries.filter(isSet));
}

/** Encodes by a strict object, but only a value that has no other fields. */
function exactly(strict: $ZodType, rewrite: Rewrite): $ZodType {
  const names = childrenOf(strict).flatMap(([, name]) => name ?? []);
  const open = new $ZodOptional({ type: "optional", innerType: anything() });
  const shape = Object.fromEntries(names.map((name) => [name, open]));
  return conversion(copyOf(strict, { shape, checks: [] }), (value) => value, rewrite(strict));
}

function backward(schema: $ZodType): $ZodType {
  return viewOf(schema, (payload, context) => run(schema, payload, { ...context, direction: "backward" }));
}
