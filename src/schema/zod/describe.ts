import type { $ZodPipeDef, $ZodType } from "zod/v4/core";
import type { JsonSchema } from "../../../openapi/json-schema.js";
import { type Direction, READING, type SchemaDescription } from "../../../openapi/schema-description.js";
import { type Fragment, Recursion, referenceTo } from "../definitions.js";
import { cached } from "../library.js";
import { toJson } from "../wire.js";
import { documentedDefault } from "./defaults.js";
import { describeScalar, describeSize } from "./describe-scalars.js";
import {
  anyOf,
  type Describer,
  describeIntersection,
  describeMap,
  describeObject,
  describeRecord,
  describeTuple,
  describeUnion,
} from "./describe-structures.js";
import { defOf, isCodec, wordsOf } from "./internals.js";
import { metadataOf, namedSource } from "./metadata.js";
import { allIn, isOneWay, sendsFirstSide, wrappedBy } from "./tree.js";

/** A description that stops at the schemas with an id, and lists them. */
interface Part extends Fragment {
  readonly uses: ReadonlyMap<string, $ZodType>;
}

// Each component is described once, and apart from its users, so it reads the same wherever it is met.
const components = {
  input: cached((source: $ZodType) => describePart(source, "input", true)),
  output: cached((source: $ZodType) => describePart(source, "output", true)),
};

/** Describes what `root` accepts or sends. */
export function describeZod(root: $ZodType, direction: Direction): SchemaDescription {
  // The walk names a member that is no Zod schema, on which describing would fail without a cause.
  allIn(root);
  const top = describePart(root, direction, false);
  const definitions = { ...top.definitions };
  const used = new Map(top.uses);
  for (const [id, source] of used) {
    const part = components[direction](source);
    Object.assign(definitions, { [id]: part.schema }, part.definitions);
    for (const [next, schema] of part.uses) if (!used.has(next)) used.set(next, schema);
  }
  return { direction, schema: top.schema, definitions };
}

function describePart(root: $ZodType, direction: Direction, isComponent: boolean): Part {
  const uses = new Map<string, $ZodType>();
  const recursion = new Recursion();
  const inline = (schema: $ZodType) => ({ ...describeBare(schema, { direction, describe }), ...annotationsOf(schema) });

  function describe(schema: $ZodType): JsonSchema {
    const named = namedSource(schema);
    if (!named) return recursion.visit(schema, () => inline(schema));
    if (!uses.has(named.id)) uses.set(named.id, named.source);
    return { ...referenceTo(named.id), ...annotationsOf(schema, metadataOf(named.source)) };
  }

  return { ...recursion.finish(isComponent ? inline(root) : describe(root)), uses };
}

/** The metadata of `schema` as keywords, less what its component already says. */
function annotationsOf(schema: $ZodType, said: Readonly<Record<string, unknown>> = {}): JsonSchema {
  const entries = Object.entries(metadataOf(schema)).filter(([key, value]) => key !== "id" && said[key] !== value);
  return entries.length === 0 ? {} : (toJson(Object.fromEntries(entries)) as JsonSchema);
}

function describeBare(schema: $ZodType, describer: Describer): JsonSchema {
  const { direction, describe } = describer;
  const def = defOf(schema);
  switch (def.type) {
    case "object":
      return describeObject(def, describer);
    case "array":
      return { type: "array", items: describe(def.element), ...describeSize(schema, "minItems", "maxItems") };
    case "set": {
      const size = describeSize(schema, "minItems", "maxItems");
      return { type: "array", items: describe(def.valueType), uniqueItems: true, ...size };
    }
    case "tuple":
      return describeTuple(schema, def, describer);
    case "record":
      return describeRecord(def, describer);
    case "map":
      return describeMap(schema, def, describer);
    case "union":
      return describeUnion(def, describer);
    case "intersection":
      return describeIntersection(def, describer);
    case "nullable":
      return anyOf([describe(def.innerType), { type: "null" }]);
    case "pipe":
      return describePipe(schema, def, describer);
    case "transform":
      return direction === "input" ? { [READING]: "raw" } : {};
    case "default":
    case "prefault": {
      const value = documentedDefault(schema);
      return { ...describe(def.innerType), ...(value !== undefined && { default: value }) };
    }
  }
  const inner = wrappedBy(schema);
  return inner ? describe(inner) : describeScalar(schema, direction);
}

/** Whether this is a codec from text to a value that a blank cannot stand for. `z.stringbool()` may list the blank. */
function standsForScalar(schema: $ZodType, def: $ZodPipeDef): boolean {
  if (!isCodec(schema) || defOf(def.in).type !== "string") return false;
  return ["number", "bigint", "date", "boolean"].includes(defOf(def.out).type) && !wordsOf(schema).includes("");
}

function describePipe(schema: $ZodType, def: $ZodPipeDef, { direction, describe }: Describer): JsonSchema {
  if (direction === "input" && standsForScalar(schema, def)) {
    return { ...describe(def.in), [READING]: defOf(def.out).type === "boolean" ? "boolean" : "nonblank" };
  }
  if (isCodec(schema) || isOneWay(def.out)) return describe(def.in);
  if (isOneWay(def.in)) return { ...describe(def.out), ...describe(def.in) };
  if (direction === "output") return describe(sendsFirstSide(schema, def.in) ? def.in : def.out);
  if (["unknown", "any"].includes(defOf(def.in).type)) return describe(def.out);

  // Where the first side hands a scalar on as it came, the second side's rules are rules for the client too.
  const first = describe(def.in);
  if (allIn(def.in).length > 1 || defOf(def.in).type !== defOf(def.out).type) return first;
  const second = describe(def.out);
  return first.$ref || second.$ref ? { allOf: [first, second] } : { ...first, ...second };
}
