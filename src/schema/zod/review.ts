import type { $ZodType } from "zod/v4/core";
import type { Direction } from "../../../openapi/schema-description.js";
import { warn } from "../../base/error-prefix.js";
import { patternOf } from "../pattern.js";
import { toJson } from "../wire.js";
import { functionsOf, hasCallback } from "./callbacks.js";
import { describeZod } from "./describe.js";
import { classOf, copyOf, defOf, keepsOwnMetadata, outdatedVersionOf, run } from "./internals.js";
import { UNENFORCED } from "./keywords.js";
import { isBytes, isOneWay, regexesOf } from "./kinds.js";
import { unwritableKeysIn } from "./map-keys.js";
import { metadataOf } from "./metadata.js";
import { type Inspection, isWithheldAt, nameOf, placesIn } from "./places.js";
import { droppedForItsMembers, MARK_INSPECTIONS } from "./review-marks.js";
import { UNION_INSPECTIONS } from "./review-unions.js";
import { allIn, isOwnAlternative, sameValueIn, wireFormsOf } from "./tree.js";

/** What has been said of each schema, so that one that many operations share is warned about once. */
const said = { input: new WeakMap<$ZodType, Set<Inspection>>(), output: new WeakMap<$ZodType, Set<Inspection>>() };
const oldCopiesSeen = new Set<string>();

/** Throws if `root` can never work in `direction`, and warns of each part that will not work as it was written. */
export function review(root: $ZodType, direction: Direction): void {
  const inspections = [
    oneWayOutput,
    ownAlternative,
    typeWithoutWireForm,
    requiredWithoutValue,
    unusableKeys,
    unusableTags,
    untruePattern,
    ...MARK_INSPECTIONS,
    ...UNION_INSPECTIONS,
    unenforcedKeyword,
  ];
  for (const place of placesIn(root, direction)) {
    warnOfOldCopy(place.schema);
    for (const inspect of isWithheldAt(place, direction) ? [droppedForItsMembers] : inspections) {
      const finding = inspect(place, direction);
      if (finding?.isFatal) throw new Error(finding.message);
      const known = said[direction].get(place.schema) ?? new Set();
      if (!finding || known.has(inspect)) continue;
      said[direction].set(place.schema, known.add(inspect));
      warn(finding.message);
    }
  }
}

function warnOfOldCopy(schema: $ZodType): void {
  const version = keepsOwnMetadata(schema) && outdatedVersionOf(schema);
  if (!version || oldCopiesSeen.has(version)) return;
  oldCopiesSeen.add(version);
  warn(
    `This schema was made by a second copy of Zod, ${version}. That version forgets .meta() when a check such as ` +
      ".min() follows it, and hides the metadata of Zod Mini, so a readOnly or writeOnly mark may be lost. " +
      "Upgrade that copy, or call .meta() last.",
  );
}

const oneWayOutput: Inspection = (place, direction) => {
  if (direction === "input" || !isOneWay(place.schema)) return undefined;
  const message =
    `The output schema has a one-way transform at ${nameOf(place)}, so a response cannot be encoded by it. ` +
    "Use z.codec(), which converts both ways, or convert the value in the handler.";
  return { message, isFatal: true };
};

const ownAlternative: Inspection = (place, direction) => {
  if (!isOwnAlternative(place.schema)) return undefined;
  const message =
    `The ${direction} schema has a z.lazy() at ${nameOf(place)} that is one of its own alternatives, so checking a ` +
    "value that fits no other would never end. Let it contain itself only as a field or an item.";
  return { message, isFatal: direction === "input" };
};

const typeWithoutWireForm: Inspection = (place, direction) => {
  if (!place.isWire) return undefined;
  const { type } = defOf(place.schema);
  const Class = classOf(place.schema);
  const isBuiltIn = ["symbol", "function", "nan"].includes(type);
  if (!isBuiltIn && (!Class || hasWireForm(place.schema, Class, direction))) return undefined;
  const name = isBuiltIn ? `z.${type}()` : `z.instanceof(${Class?.name})`;
  const effect = direction === "input" ? "no JSON request can hold" : "JSON has no form for";
  return {
    message: `The ${direction} schema has ${name} at ${nameOf(place)}, which ${effect}. Declare how it travels with z.codec(), or leave it out.`,
    // CBOR can hold NaN, and a format of the API's own may make instances of a class.
    isFatal: isBuiltIn && type !== "nan" && direction === "input" && place.isCertain,
  };
};

const requiredWithoutValue: Inspection = (place, direction) => {
  if (direction === "output" || place.isRoot || !place.isWire || !place.isCertain) return undefined;
  const def = defOf(place.schema);
  const isUndefined = def.type === "literal" && def.values.every((value) => value === undefined);
  if (def.type !== "never" && !isUndefined) return undefined;
  const message =
    `The input schema requires ${isUndefined ? "z.literal(undefined)" : "z.never()"} at ${nameOf(place)}, which no ` +
    "request can hold, so every request is refused. To forbid the field, add .optional().";
  return { message };
};

function hasWireForm(schema: $ZodType, Class: { prototype: object }, direction: Direction): boolean {
  const known: unknown[] = [Object, Array, Date, File, Blob];
  if (known.includes(Class) || isBytes(schema)) return true;
  // JSON writes the fields of an ordinary class, but a built-in one such as RegExp or ArrayBuffer has none.
  const isBuiltIn = /\[native code\]/.test(String(Class));
  return direction === "output" && (!isBuiltIn || Class === Set || Class === Map || "toJSON" in Class.prototype);
}

/** Never fatal, because an empty collection works. */
const unusableKeys: Inspection = (place, direction) => {
  const def = defOf(place.schema);
  const at = `The ${direction} schema has a ${def.type} at ${nameOf(place)}`;
  if (def.type === "record" && allIn(def.keyType).flatMap(functionsOf).some(isAsyncFunction)) {
    const message = `${at} with an asynchronous check of its keys, which Zod cannot run. Refine the whole record instead.`;
    return { message };
  }
  if ((def.type !== "map" && def.type !== "record") || !place.isWire) return undefined;
  const unwritable = unwritableKeysIn(def.keyType);
  const isUnusable = unwritable.length === wireFormsOf(def.keyType).length;
  // A record of PropertyKey allows symbols, which JSON skips without harm.
  if (unwritable.length === 0 || (def.type === "record" && !isUnusable)) return undefined;
  const message = `${at} with keys of the type ${unwritable[0]}, but it travels as an object, whose keys are text. Use an array of pairs.`;
  return { message };
};

function isAsyncFunction(callback: object): boolean {
  return Reflect.get(callback, Symbol.toStringTag) === "AsyncFunction";
}

/** Zod looks at the tags of a discriminated union only when the first object arrives. */
const unusableTags: Inspection = (place, direction) => {
  const def = defOf(place.schema);
  if (def.type !== "union" || !("discriminator" in def)) return undefined;
  const name = String(def.discriminator);
  try {
    run(copyOf(place.schema, { checks: [], unionFallback: false }), { value: { [name]: Symbol() }, issues: [] }, {});
    return undefined;
  } catch (error) {
    const message =
      `The ${direction} schema has a discriminated union at ${nameOf(place)} that Zod cannot run: ` +
      `${(error as Error).message}. Give each branch a literal "${name}" of its own, or use z.union().`;
    return { message, isFatal: place.isCertain };
  }
};

const untruePattern: Inspection = (place, direction) => {
  const regex = place.isWire && regexesOf(place.schema).find((one) => patternOf(one) === undefined);
  if (!regex) return undefined;
  const message =
    `The ${direction} schema has the pattern ${regex} at ${nameOf(place)}. JSON Schema has no flags and cannot say ` +
    "the same, so the document shows no pattern. Write it without flags.";
  return { message };
};

const unenforcedKeyword: Inspection = (place, direction) => {
  const { schema } = place;
  const stated = Object.entries(metadataOf(schema)).filter(([keyword]) => UNENFORCED.has(keyword));
  // Beside a refinement or a custom schema, the keywords are how its author documents it.
  if (direction === "output" || stated.length === 0 || sameValueIn(schema).some(hasCallback)) return undefined;
  // The check that a keyword repeats may sit inside `.nullable()`, or in a component.
  const checked = sameValueIn(schema).map((part) => describeZod(copyOf(part, {}), direction).schema);
  const unchecked = stated.filter(([keyword, value]) =>
    checked.every((json) => JSON.stringify(toJson(value)) !== JSON.stringify(json[keyword])),
  );
  if (unchecked.length === 0) return undefined;
  const message =
    `The input schema has ${unchecked.map(([keyword]) => keyword).join(", ")} in .meta() at ${nameOf(place)}. ` +
    "The document shows that, but no request is checked against it. Use Zod's own check, or add a refinement.";
  return { message };
};
