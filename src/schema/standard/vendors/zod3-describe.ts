import { type JsonSchema, mapReferences, mapSchema } from "../../../../openapi/json-schema.js";
import { COMPONENT_PREFIX, type Direction, READING } from "../../../../openapi/schema-description.js";
import { Recursion } from "../../definitions.js";
import { isAnything, isNever, typesOf, valuesOf } from "../graph.js";
import {
  defaultKeywords,
  INPUT_WARNING,
  inexpressible,
  LENIENT,
  literal,
  NATIVE,
  nativeBigint,
  nativeDate,
  TRANSFORMED,
  UNDEFINED,
  WARNING,
} from "../hints.js";
import { describeClassTest } from "./zod3-classes.js";
import { accepts, type Zod3Schema } from "./zod3-run.js";
import { type Check, describeByConverter, describeString } from "./zod3-scalars.js";

type Size = { readonly value: number } | null | undefined;

/** The members of Zod 3's definitions that are read here. Each belongs to the types that the switch below shows. */
type Definition = Readonly<
  Record<"innerType" | "type" | "schema" | "in" | "out" | "left" | "right" | "keyType" | "valueType", Zod3Schema> &
    Record<"minLength" | "maxLength" | "exactLength" | "minSize" | "maxSize", Size> &
    Record<"items" | "options", readonly Zod3Schema[]> & {
      typeName: string;
      description?: string;
      coerce?: boolean;
      checks?: readonly Check[];
      value: unknown;
      effect: { readonly type: string };
      rest: Zod3Schema | null;
      catchall: Zod3Schema;
      unknownKeys: string;
      shape(): Record<string, Zod3Schema>;
      getter(): Zod3Schema;
      defaultValue(): unknown;
    }
>;

const defOf = (schema: Zod3Schema) => schema._def as Definition;

/**
 * One side of a Zod 3 schema as JSON Schema. `zod-to-json-schema` describes the scalars. The rest is described here,
 * because it loses bigints in unions, `null` literals and items of tuples, and writes references that do not resolve.
 */
export function describeZod3(root: Zod3Schema, direction: Direction): JsonSchema {
  const describer = new Describer(direction);
  const { schema, definitions } = describer.recursion.finish(describer.describe(root));
  return mapReferences({ ...schema, $defs: definitions }, (target) => target.replace(COMPONENT_PREFIX, "#/$defs/"));
}

class Describer {
  readonly recursion = new Recursion();
  /** How many schemas that change a value have been met, which tells whether one side of a pipe holds any. */
  #changes = 0;

  constructor(readonly direction: Direction) {}

  describe(schema: Zod3Schema): JsonSchema {
    const { description, coerce, checks, typeName } = defOf(schema);
    if (coerce || /Default|Catch/.test(typeName) || checks?.some(({ kind }) => /^to|trim/.test(kind))) this.#changes++;
    return this.recursion.visit(schema, () => ({
      ...this.#describeBare(schema),
      ...(description && { description }),
      ...((coerce || typeName === "ZodCatch") && this.direction === "input" && { [LENIENT]: true }),
    }));
  }

  #describeBare(schema: Zod3Schema): JsonSchema {
    const def = defOf(schema);
    switch (def.typeName) {
      case "ZodString":
        return describeString(def);
      case "ZodNumber":
      case "ZodBoolean":
      case "ZodNull":
      case "ZodEnum":
      case "ZodNativeEnum":
      case "ZodAny":
      case "ZodUnknown":
      case "ZodNever":
        return describeByConverter(def);
      case "ZodDate":
        return nativeDate();
      case "ZodBigInt":
        return nativeBigint();
      case "ZodLiteral":
        return literal(def.value);
      case "ZodUndefined":
      case "ZodVoid":
        return literal(undefined);
      case "ZodObject":
        return this.#describeObject(def);
      case "ZodArray":
        return {
          type: "array",
          items: this.describe(def.type),
          ...sizeOf(def.exactLength ?? def.minLength, def.exactLength ?? def.maxLength),
        };
      case "ZodSet": {
        const size = sizeOf(def.minSize, def.maxSize);
        return { type: "array", uniqueItems: true, items: this.describe(def.valueType), ...size, [NATIVE]: "set" };
      }
      case "ZodTuple": {
        const prefixItems = def.items.map((item) => this.describe(item));
        const rest = def.rest ? { items: this.describe(def.rest) } : { maxItems: prefixItems.length };
        return { type: "array", minItems: prefixItems.length, ...rest, ...(prefixItems.length > 0 && { prefixItems }) };
      }
      case "ZodRecord":
      case "ZodMap":
        return this.#describeRecord(def);
      case "ZodUnion":
      case "ZodDiscriminatedUnion":
        return anyOf(def.options.map((option) => this.describe(option)));
      case "ZodNullable":
        return anyOf([this.describe(def.innerType), { type: "null" }]);
      case "ZodIntersection":
        return { allOf: [this.describe(def.left), this.describe(def.right)] };
      case "ZodOptional":
        return { ...this.describe(def.innerType), [UNDEFINED]: true };
      case "ZodDefault":
        return { ...this.describe(def.innerType), ...defaultOf(schema), [UNDEFINED]: this.direction === "input" };
      case "ZodCatch":
      case "ZodReadonly":
        return this.describe(def.innerType);
      case "ZodBranded":
        return this.describe(def.type);
      case "ZodLazy":
        return this.describe(def.getter());
      case "ZodEffects":
        return this.#describeEffect(schema, def);
      case "ZodPipeline":
        return this.#describePipe(def);
      default:
        return inexpressible(def.typeName);
    }
  }

  #describeObject(def: Definition): JsonSchema {
    const fields = Object.entries(def.shape()).map(([name, field]) => [name, this.describe(field), field] as const);
    const isRequired = (json: JsonSchema, field: Zod3Schema) => !(accepts(field, undefined) ?? json[UNDEFINED]);
    const hasCatchall = defOf(def.catchall).typeName !== "ZodNever";
    const others = hasCatchall ? this.describe(def.catchall) : { strict: false, passthrough: true }[def.unknownKeys];
    return {
      type: "object",
      properties: Object.fromEntries(fields.map(([name, json]) => [name, json])),
      required: fields.filter(([, json, field]) => isRequired(json, field)).map(([name]) => name),
      ...(others !== undefined && { additionalProperties: others }),
    };
  }

  #describeRecord(def: Definition): JsonSchema {
    const isMap = def.typeName === "ZodMap";
    const record: JsonSchema = { type: "object", additionalProperties: this.describe(def.valueType) };
    const key = this.describe(def.keyType);
    const types = typesOf(key);
    if (isMap) record[NATIVE] = "map";
    if (isMap && types.join() === "number") {
      const pattern = key.type === "integer" ? "^-?[0-9]+$" : String.raw`^-?[0-9]+(\.[0-9]+)?(e[+-][0-9]+)?$`;
      return { ...record, propertyNames: { type: "string", pattern, [NATIVE]: "number" } };
    }
    if (key[LENIENT] || defOf(def.keyType).coerce || key[READING] === "raw") return record;
    if ((types.length > 0 && !types.includes("string")) || (!isMap && key[NATIVE])) {
      return {
        ...record,
        [WARNING]: "The keys of a record or map travel as text, which its key schema refuses. Use z.string().",
      };
    }
    const isAnyText = isAnything(key) || Object.keys(key).join() === "type";
    return isAnyText ? record : { ...record, propertyNames: key };
  }

  #describeEffect(schema: Zod3Schema, def: Definition): JsonSchema {
    if (def.effect.type === "refinement") {
      if (defOf(def.schema).typeName !== "ZodAny") return this.describe(def.schema);
      const needsValue = accepts(schema, undefined) === false;
      return describeClassTest(schema) ?? { ...this.describe(def.schema), ...(needsValue && { [UNDEFINED]: false }) };
    }
    this.#changes++;
    if (this.direction === "output") return { [TRANSFORMED]: true };
    const inner = { ...this.describe(def.schema), [TRANSFORMED]: true };
    if (def.effect.type !== "preprocess") return inner;
    // A preprocessor was written for what the client sends, so it gets the text of a parameter as it came. It may
    // also make an instance of any class.
    return { ...mapSchema(inner, ({ [INPUT_WARNING]: _noInstance, ...node }) => node), [READING]: "raw" };
  }

  #describePipe(def: Definition): JsonSchema {
    if (this.direction === "output") return this.describe(def.out);
    const before = this.#changes;
    const first = this.describe(def.in);
    if (this.#changes > before) return first;
    // The first side hands the client's value on unchanged, so the second side's rules are rules for the client too.
    const second = this.describe(def.out);
    if (isAnything(first)) return second;
    return this.#changes > before ? first : { allOf: [first, second] };
  }
}

function sizeOf(least: Size, most: Size): JsonSchema {
  return { ...(least && { minItems: least.value }), ...(most && { maxItems: most.value }) };
}

/** Zod 3 wraps a constant in a function of its own, which its name and source tell from one of the developer's. */
function defaultOf(schema: Zod3Schema): JsonSchema {
  const [given, wrapper] = [schema, schema.default(0)].map((one) => defOf(one).defaultValue);
  const isComputed = given?.name !== wrapper?.name || String(given) !== String(wrapper);
  try {
    return defaultKeywords(given?.(), isComputed);
  } catch {
    // A function that works only during a request is no constant.
    return defaultKeywords(undefined, true);
  }
}

/** A union, written as a list of types or of values where its branches say no more than that. */
function anyOf(options: readonly JsonSchema[]): JsonSchema {
  const branches = options.filter((option) => !isNever(option));
  const hint = options.some((option) => option[UNDEFINED]) && { [UNDEFINED]: true };
  if (branches.length === 0) return { not: {}, ...hint };
  const saysOnly = (allowed: RegExp) =>
    branches.every((branch) => branch.type && Object.keys(branch).every((keyword) => allowed.test(keyword)));
  const types = [...new Set(branches.flatMap((branch) => branch.type ?? []))];
  const type = (types.length === 1 ? types[0] : types) as NonNullable<JsonSchema["type"]>;
  if (saysOnly(/^type$/)) return { type, ...hint };
  const values = branches.map(valuesOf);
  if (saysOnly(/^(?:type|const|enum)$/) && values.every(Boolean))
    return { type, enum: [...new Set(values.flat())], ...hint };
  return { anyOf: branches, ...hint };
}
