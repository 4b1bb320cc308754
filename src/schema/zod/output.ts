import { $ZodArray, $ZodPrefault, type $ZodType, type $ZodUnionDef } from "zod/v4/core";
import { isRecord } from "../../../openapi/json-schema.js";
import { andThen } from "../../base/step.js";
import { SentBytes } from "../bytes.js";
import { withBudget } from "./budget.js";
import { watchingCallbacks } from "./callbacks.js";
import {
  checksOf,
  classOf,
  conversion,
  copyOf,
  defOf,
  defOfCodec,
  isCodec,
  opaque,
  run,
  valuesOf,
} from "./internals.js";
import {
  isBigint,
  isBytes,
  isShapeless,
  isSizeCheck,
  isStrictObject,
  mayBeUndefined,
  refusesOtherKeys,
} from "./kinds.js";
import { anything } from "./nodes.js";
import { firstFitting, type Rewrite, rebuild, rewriter } from "./rewrite.js";
import { allIn, childrenOf, formsOf } from "./tree.js";
import { returnedSideOf, sentSideOf } from "./two-sided.js";
import { preferring } from "./unions.js";

/** The types whose size checks hold for their encoded form too. */
const COLLECTIONS = new Set(["array", "tuple", "set", "map"]);

interface Mode {
  /** False for the value that a codec's `encode` is given, which keeps its dates, bigints, sets and maps. */
  readonly isWire: boolean;
  /** Whether a strict object refuses unknown fields, as in Zod, instead of dropping them. */
  readonly isExact: boolean;
}

interface Encoding extends Mode {
  readonly rewrite: Rewrite;
  rewriterFor(changes: Partial<Mode>): Rewrite;
}

/** The schema whose forward parse turns what `root` yields into plain data for the wire. */
export function outputTree(root: $ZodType): $ZodType {
  const rewriters = new Map<string, Rewrite>();
  function rewriterOf(mode: Mode): Rewrite {
    const key = JSON.stringify([mode.isWire, mode.isExact]);
    const rewriterFor = (changes: Partial<Mode>) => rewriterOf({ ...mode, ...changes });
    const found =
      rewriters.get(key) ??
      rewriter((schema, rewrite) =>
        watchingCallbacks(schema, (own) => checkedRule(own, { ...mode, rewrite, rewriterFor })),
      );
    rewriters.set(key, found);
    return found;
  }
  return rewriterOf({ isWire: true, isExact: false })(root);
}

/** Whether `schema` itself lets through values that nothing encodes. */
export function passesAnything(schema: $ZodType): boolean {
  const def = defOf(schema);
  return isShapeless(schema) || (def.type === "record" && def.mode === "loose");
}

/** A refinement was written for the handler's value, so it gets that value, once the value is known to fit. */
function checkedRule(schema: $ZodType, encoding: Encoding): $ZodType {
  const checks = checksOf(schema);
  if (checks.length === 0 || childrenOf(schema).length === 0) return outputRule(schema, encoding);
  const isCollection = COLLECTIONS.has(defOf(schema).type);
  const sizes = checks.filter((check) => isCollection && isSizeCheck(check));
  if (sizes.length === checks.length) return outputRule(schema, encoding);

  const encoder = outputRule(copyOf(schema, { checks: sizes }), encoding);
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

function outputRule(schema: $ZodType, encoding: Encoding): $ZodType {
  const { rewrite, rewriterFor, isWire, isExact } = encoding;
  const converted = isWire && wireRule(schema, rewrite);
  if (converted) return converted;

  const def = defOf(schema);
  const filled: Rewrite = (member) => (isWire ? neverAbsent(member, rewrite(member)) : rewrite(member));
  switch (def.type) {
    case "string":
    case "number":
    case "boolean":
    case "date":
    case "bigint":
      return copyOf(schema, { coerce: false });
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
      const sent = rewrite(sentSideOf(schema));
      if (!isCodec(schema)) return sent;
      // `encode` sees no writeOnly value that the wire side would send, so it cannot rename one or put it in a string.
      return conversion(
        rewriterFor({ isWire: false })(returnedSideOf(schema)),
        defOfCodec(schema).reverseTransform,
        sent,
      );
    }
    case "record": {
      const keys = valuesOf(def.keyType);
      const record = rebuild(schema, keys && !def.partial ? filled : rewrite);
      if (!keys || def.mode === "loose" || isExact) return record;
      const names = Array.from(keys, String);
      return conversion(anything(), (value) => pick(value, names), record);
    }
    case "object": {
      const object = isStrictObject(schema) && !isExact ? copyOf(schema, { catchall: undefined }) : schema;
      return rebuild(object, (child) => (child === def.catchall ? rewrite(child) : filled(child)), "writeOnly");
    }
    case "union":
      return unionRule(schema, def, encoding);
  }
  return rebuild(schema, rewrite, "writeOnly");
}

function unionRule(schema: $ZodType, def: $ZodUnionDef, { rewrite, rewriterFor, isExact }: Encoding): $ZodType {
  const mayBeTooLenient = !isExact && !("discriminator" in def) && allIn(schema).some(refusesOtherKeys);
  if (!mayBeTooLenient) return rebuild(schema, rewrite, "writeOnly");
  // Once unknown fields are dropped, a narrow branch would take a wider one's value. So Zod's own choice comes first.
  const exact = rebuild(schema, rewriterFor({ isExact: true }), "writeOnly");
  return preferring(exact, firstFitting(def, [], rewrite, "writeOnly"));
}

/** The rule for a type that JSON lacks. */
function wireRule(schema: $ZodType, rewrite: Rewrite): $ZodType | undefined {
  const def = defOf(schema);
  switch (def.type) {
    case "date":
      return conversion(copyOf(schema, { coerce: false }), (date: Date) => date.toISOString());
    case "bigint":
      return conversion(copyOf(schema, { coerce: false }), (value: bigint) => String(value));
    case "literal":
      if (!def.values.some(isBigint)) return undefined;
      return conversion(copyOf(schema, {}), (value) => (isBigint(value) ? String(value) : value));
    case "custom":
      // An invalid date throws here. JSON would write it as null, against the document.
      if (classOf(schema) === Date) return conversion(copyOf(schema, {}), (date: Date) => date.toISOString());
      return isBytes(schema) ? conversion(copyOf(schema, {}), SentBytes.over) : undefined;
    case "set": {
      const list = new $ZodArray({ type: "array", element: def.valueType });
      const items = withBudget(list, { element: rewrite(def.valueType) });
      return conversion(copyOf(schema, { valueType: anything() }), (set: Set<unknown>) => [...set], items);
    }
    case "map":
      return conversion(rebuild(schema, rewrite), (map: Map<string, unknown>) => Object.fromEntries(map));
    case "tuple": {
      const needed = def.items.findLastIndex((item) => !mayBeUndefined(item)) + 1;
      if (needed === def.items.length) return undefined;
      // Optional items at the end are left out. Anywhere else, `undefined` can only be sent as null.
      const trim = (items: unknown[]) =>
        items.length > def.items.length
          ? items
          : items.slice(0, Math.max(needed, items.findLastIndex((item) => item !== undefined) + 1));
      return conversion(rebuild(schema, rewrite), trim);
    }
    default:
      return undefined;
  }
}

/** The document requires a `z.unknown()` field, so a value that JSON would leave out is sent as null. */
function neverAbsent(field: $ZodType, encoder: $ZodType): $ZodType {
  if (mayBeUndefined(field) || !formsOf(field).some(isShapeless)) return encoder;
  const isLeftOut = (value: unknown) => value === undefined || typeof value === "function" || typeof value === "symbol";
  return conversion(encoder, (value) => (isLeftOut(value) ? null : value));
}

/** A record with a fixed list of keys is an object with those fields, so others are dropped and getters are read. */
function pick(value: unknown, names: readonly string[]): unknown {
  if (!isRecord(value) || value instanceof Date || value instanceof Map || value instanceof Set) return value;
  const entries = names.map((name) => [name, value[name]] as const);
  const isSet = ([name, member]: (typeof entries)[number]) =>
    member !== undefined && member !== Reflect.get(Object.prototype, name);
  return Object.fromEntries(entries.filter(isSet));
}
