import { type JsonSchema, mapSubschemas } from "../../../../openapi/json-schema.js";
import type { Direction } from "../../../../openapi/schema-description.js";
import { fileSchema } from "../../wire.js";
import { haveDifferentTags, typedParts } from "../counterparts.js";
import { branchesOf, mayBeUndefined, nodesOf, schemasIn } from "../graph.js";
import {
  defaultKeywords,
  instanceOf,
  LENIENT,
  literal,
  matching,
  nativeBigint,
  nativeDate,
  UNDEFINED,
  WARNING,
} from "../hints.js";
import { isMarked } from "../marks.js";
import { type Converter, NotConvertible } from "../types.js";
import { joinSteps, type Step } from "./valibot-pipe.js";

/** The members of Valibot's schemas and actions that are read here. Valibot itself is not imported. */
interface Item {
  readonly type: string;
  readonly pipe?: readonly Item[];
  readonly wrapped?: Item;
  readonly class?: { readonly name: string };
  readonly default?: unknown;
  readonly literal?: unknown;
  readonly options?: readonly unknown[];
  readonly requirement?: unknown;
  readonly metadata?: JsonSchema;
}

/**
 * Valibot's converter writes all the steps of a pipe onto one object, where later ones replace earlier ones. So each
 * step's keywords are moved under this key as soon as they are written, and are joined when the pipe is complete.
 */
const STEPS = Symbol("steps");

type Draft = JsonSchema & { [STEPS]?: readonly Step[] };

interface Context {
  readonly valibotSchema: Item;
  readonly valibotAction: Item;
  readonly jsonSchema: Draft;
  readonly errors?: readonly string[];
}

/** The actions that may change the type of a value. */
const TRANSFORMS =
  /^(?:transform|raw_transform|(?:parse|stringify)_\w+|to_(?:bigint|boolean|date|number|string)|find_item|reduce_items)$/;

/** The wrappers that the converter writes onto the schema that they wrap. */
const OPTIONALS = new Set(["optional", "exact_optional", "undefinedable"]);

/** Valibot's JSON Schema, with dates, bigints and files as they travel, and with every stage of each pipe. */
export function convertValibot(convert: Converter, direction: Direction): JsonSchema {
  const finish = (draft: Draft): JsonSchema => {
    const { [STEPS]: steps, $defs, $schema: _dialect, ...rest } = draft;
    const joined = steps ? joinSteps(steps, direction) : rest;
    return $defs ? { ...joined, ...mapSubschemas({ $defs }, finish) } : joined;
  };

  const overrideSchema = ({ valibotSchema: schema, jsonSchema, errors }: Context): Draft => {
    let { [STEPS]: steps = [], ...written } = jsonSchema;
    if (OPTIONALS.has(schema.type) && schema.wrapped) {
      // What it wraps has just been added to the steps, unless it was written as a reference.
      const first = steps.length - (written.$ref ? 0 : countSteps(schema.wrapped));
      const wrapped = written.$ref ? { $ref: written.$ref } : joinSteps(steps.slice(first), direction);
      written = { ...(wrapped.id === undefined ? wrapped : { allOf: [wrapped] }), ...defaultOf(schema, written) };
      steps = steps.slice(0, first);
    } else {
      written = describeSchema(schema, mapSubschemas(written, finish), errors);
    }
    if ("fallback" in schema) written[LENIENT] = direction === "input";
    return withStep(steps, { kind: "schema", keywords: written });
  };

  const overrideAction = ({ valibotAction: action, jsonSchema }: Context): Draft => {
    const { [STEPS]: steps = [], ...written } = jsonSchema;
    if (TRANSFORMS.test(action.type) || (action.type === "map_items" && direction === "input")) {
      return { [STEPS]: [...steps, { kind: "transform", keywords: {} }] };
    }
    const kind = action.type === "metadata" ? "metadata" : /check/.test(action.type) ? "check" : "rule";
    return withStep(steps, { kind, keywords: describeAction(action, written) });
  };

  // Global definitions would hide the steps of the schemas that they name, and references are written in place anyway.
  return finish(convert({ typeMode: "ignore", errorMode: "ignore", definitions: {}, overrideSchema, overrideAction }));
}

/** The converter needs the type to tell, for instance, the length of a list from that of a text. */
function withStep(steps: readonly Step[], step: Step): Draft {
  const { type } = step.keywords;
  return { ...(type && { type }), [STEPS]: [...steps, step] };
}

function countSteps({ pipe }: Item): number {
  return pipe ? pipe.reduce((sum, item) => sum + countSteps(item), 0) : 1;
}

function describeSchema(schema: Item, written: JsonSchema, errors: readonly string[] = []): JsonSchema {
  switch (schema.type) {
    case "date":
      return nativeDate();
    case "bigint":
      return nativeBigint();
    case "file":
    case "blob":
      return fileSchema();
    case "instance":
      return instanceOf(schema.class?.name ?? "") ?? refuse(schema, errors);
    case "undefined":
    case "void":
      return literal(undefined);
    case "literal":
      return errors.length > 0 ? literal(schema.literal) : written;
    case "picklist":
      return errors.length > 0 ? { anyOf: schema.options?.map(literal) ?? [] } : written;
    case "nullable":
    case "nullish":
      return { anyOf: branchesOf(written), ...defaultOf(schema, written) };
    case "loose_object":
      return { ...withoutEmptyFields(written), additionalProperties: true };
    case "tuple":
    case "loose_tuple":
    case "strict_tuple":
    case "tuple_with_rest":
      return withoutLength(written);
    case "variant":
      return areExclusive(branchesOf(written)) ? written : { anyOf: branchesOf(written) };
    case "record":
      // The converter objects to a key that is not plain text, though it has described it.
      return written;
  }
  return errors.length > 0 ? refuse(schema, errors) : written;
}

/** What to write for the schemas that Valibot's converter does not look into, so that marks inside would be lost. */
const REMEDIES: Readonly<Record<string, string>> = {
  set: "Use v.array()",
  map: "Use v.record()",
  non_optional: "Declare the field without v.optional(), and not through v.required() or v.nonOptional()",
  non_nullable: "Declare the field without v.nullable()",
  non_nullish: "Declare the field without v.nullish()",
  custom: "Use v.pipe(v.unknown(), v.check(…))",
};

function refuse({ type }: Item, [reason]: readonly string[]): never {
  throw new NotConvertible(reason, REMEDIES[type]);
}

function withoutEmptyFields(object: JsonSchema): JsonSchema {
  return Object.keys(object.properties ?? {}).length > 0 ? object : { type: "object" };
}

/** How many items a tuple needs is left to `withTupleLengths`, which can follow references. */
function withoutLength({ prefixItems, minItems: _minItems, ...tuple }: JsonSchema): JsonSchema {
  return prefixItems?.length ? { ...tuple, prefixItems } : tuple;
}

/** Sets the least length of each tuple in `graph`. Valibot reads an item that is missing from the end as `undefined`. */
export function withTupleLengths(graph: JsonSchema): JsonSchema {
  for (const tuple of nodesOf(graph).filter((node) => node.prefixItems)) {
    const needed = schemasIn(tuple.prefixItems).findLastIndex((item) => !mayBeUndefined(item)) + 1;
    tuple.minItems = Math.max(needed, tuple.minItems ?? 0);
  }
  return graph;
}

/** A variant takes the first option that fits, so `oneOf` is true of it only if no value fits two. */
function areExclusive(options: readonly JsonSchema[]): boolean {
  const objects = options.map((option) => typedParts(option));
  const travels = (tag: JsonSchema) => !isMarked(tag, "readOnly") && !isMarked(tag, "writeOnly");
  const differ = (ours: JsonSchema[], theirs: JsonSchema[]) =>
    ours.length > 0 &&
    theirs.length > 0 &&
    ours.every((one) => theirs.every((other) => haveDifferentTags(one, other, travels)));
  return objects.every((ours, index) => objects.slice(index + 1).every((theirs) => differ(ours, theirs)));
}

/** What an optional or nullable wrapper adds. */
function defaultOf(wrapper: Item, written: JsonSchema): JsonSchema {
  const takesUndefined = wrapper.type !== "nullable" && wrapper.type !== "exact_optional";
  const hint = takesUndefined ? { [UNDEFINED]: true } : {};
  if (wrapper.default === undefined) return hint;
  return { ...hint, ...defaultKeywords(written.default, typeof wrapper.default === "function") };
}

function describeMetadata({ readOnly, writeOnly }: JsonSchema, { required, ...written }: JsonSchema): JsonSchema {
  return {
    ...written,
    // Metadata is free in form, and `required: true`, as for a form's label, is no JSON Schema.
    ...(Array.isArray(required) && { required }),
    // Before its version 1.8, the converter leaves out the marks.
    ...(readOnly !== undefined && { readOnly }),
    ...(writeOnly !== undefined && { writeOnly }),
  };
}

function describeAction({ type, requirement, metadata = {} }: Item, written: JsonSchema): JsonSchema {
  if (type === "metadata") return describeMetadata(metadata, written);
  // Before its version 1.8, the converter also writes the bound of a date or a text, and an infinite one.
  for (const bound of ["minimum", "maximum"] as const) if (!Number.isFinite(written[bound])) delete written[bound];
  if (!(requirement instanceof RegExp)) return written;
  // These two take neither seconds nor an offset, which their formats demand.
  if (written.format && type !== "iso_date_time" && type !== "iso_time") return written;
  const { format, pattern, ...rest } = written;
  if (pattern === undefined && format === undefined) return written;
  const rule = matching(requirement);
  // A warning helps only where the developer wrote the pattern.
  return rule[WARNING] && type !== "regex" ? rest : { ...rest, ...rule };
}
