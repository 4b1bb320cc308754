import type { $ZodType } from "zod/v4/core";
import type { JsonSchema } from "../../../openapi/json-schema.js";
import { type Direction, READING, type SchemaDescription } from "../../../openapi/schema-description.js";
import { type Fragment, Recursion, referenceTo } from "../definitions.js";
import { cached } from "../library.js";
import { toJson } from "../wire.js";
import { isCallback } from "./callbacks.js";
import { documentedDefault } from "./defaults.js";
import { describeIntersection } from "./describe-intersection.js";
import { describePipe } from "./describe-pipe.js";
import { describeScalar, describeSize } from "./describe-scalars.js";
import {
  anyOf,
  type Describer,
  describeItem,
  describeMap,
  describeObject,
  describeRecord,
  describeTuple,
  describeUnion,
} from "./describe-structures.js";
import { checksOf, copyOf, defOf, defOfCheck } from "./internals.js";
import { metadataOf, namedSource, withNotesOf } from "./metadata.js";
import { holdsSecret, withoutSecrets } from "./shown-values.js";
import { formsOf, wrappedBy } from "./tree.js";

/** A description that stops at the schemas with an id, and lists them. */
interface Part extends Fragment {
  readonly uses: ReadonlyMap<string, $ZodType>;
}

const PRIMITIVES = new Set(["string", "template_literal", "number", "bigint", "boolean", "enum", "literal", "null"]);

// Each component is described once, and apart from its users, so it reads the same wherever it is met.
const components = {
  input: cached((source: $ZodType) => describePart(source, "input", true)),
  output: cached((source: $ZodType) => describePart(source, "output", true)),
};

/** Describes what `root` accepts or sends. */
export function describeZod(root: $ZodType, direction: Direction): SchemaDescription {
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
  if (entries.length === 0) return {};
  const notes = toJson(Object.fromEntries(entries)) as JsonSchema;
  if ("example" in notes) notes.example = withoutSecrets(notes.example, schema);
  if (Array.isArray(notes.examples)) notes.examples = notes.examples.map((example) => withoutSecrets(example, schema));
  if ("default" in notes && holdsSecret(notes.default, schema)) delete notes.default;
  return notes;
}

function describeBare(schema: $ZodType, describer: Describer): JsonSchema {
  const { direction, describe } = describer;
  const def = defOf(schema);
  switch (def.type) {
    case "object":
      return describeObject(def, describer);
    case "array":
      return {
        type: "array",
        items: describeItem(def.element, describer),
        ...describeSize(schema, "minItems", "maxItems"),
      };
    case "set": {
      // A Set tells objects apart by identity, so it may hold two that are sent alike.
      const isUnique = formsOf(def.valueType).every((form) => PRIMITIVES.has(defOf(form).type));
      const size = describeSize(schema, "minItems", "maxItems");
      return {
        type: "array",
        items: describeItem(def.valueType, describer),
        ...(isUnique && { uniqueItems: true }),
        ...size,
      };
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
      return describeIntersection(schema, describer);
    case "nullable":
      return anyOf([describe(withChecksOf(schema, def.innerType)), { type: "null" }]);
    case "pipe":
      return describePipe(schema, def, describer);
    case "transform":
      return direction === "input" ? { [READING]: "raw" } : {};
    case "default":
    case "prefault": {
      const value = documentedDefault(schema);
      return { ...describe(withChecksOf(schema, def.innerType)), ...(value !== undefined && { default: value }) };
    }
  }
  const inner = wrappedBy(schema);
  return inner ? describe(withChecksOf(schema, inner)) : describeScalar(schema, direction);
}

/** `inner`, with the checks that were put on its wrapper, as in `.nullable().check(z.minLength(1))`. */
function withChecksOf(wrapper: $ZodType, inner: $ZodType): $ZodType {
  const checks = checksOf(wrapper).filter((check) => !isCallback(check) && defOfCheck(check).check !== "overwrite");
  return checks.length === 0 ? inner : withNotesOf(inner, copyOf(inner, { checks: [...checksOf(inner), ...checks] }));
}
