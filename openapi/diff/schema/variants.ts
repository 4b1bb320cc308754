import { typeOf } from "../../json-schema.js";
import { canonical, distinct, type JsonObject, listOf } from "../json.js";
import { type Branch, branchesOf } from "./branches.js";
import { type Condition, conditionsOf, unionCondition } from "./conditions.js";
import { isWithin, type JsonType, type Limits, limitsOf, TYPES } from "./limits.js";
import { speaksOfProperties } from "./properties.js";
import { memoized, type Reader, type Schema } from "./reader.js";

/** The values of one type that one branch allows. A schema is the union of its variants. */
export interface Variant {
  readonly type: JsonType;
  /** The only values allowed, by their JSON text. Those that break `limits` are already left out. */
  readonly values: ReadonlyMap<string, unknown> | undefined;
  readonly limits: Limits;
  readonly conditions: readonly Condition[];
  readonly keywords: readonly JsonObject[];
  /** The parts that speak of properties. Every use of a component has the same, so they are compared once. */
  readonly fields: Schema;
  readonly choices: Branch["choices"];
  readonly reader: Reader;
}

const ALL_VALUES: Partial<Record<JsonType, unknown[]>> = { boolean: [false, true], null: [null] };

/** Branches are large, so all that is asked of them is read at once and they are not kept. */
const readingOf = memoized((schema) => {
  const { reader } = schema;
  const variants: Variant[] = [];
  const references: unknown[] = [];
  for (const branch of branchesOf(schema)) {
    for (const type of TYPES) {
      const variant = variantOf(type, branch, reader);
      if (variant) variants.push(variant);
    }
    for (const part of branch.parts) {
      references.push(!reader.target(part) && part.keywords.$ref, part.keywords.$dynamicRef);
    }
  }
  return { variants, dangling: distinct(references.filter((reference) => typeof reference === "string")).sort() };
});

/** Looks no deeper than the value itself, so it can be asked of any schema at any time. */
export function variantsOf(schema: Schema): readonly Variant[] {
  return readingOf(schema).variants;
}

/** The references in a schema, short of its members, that lead outside the document or nowhere. */
export function danglingOf(schema: Schema): readonly string[] {
  return readingOf(schema).dangling;
}

function variantOf(type: JsonType, { parts, choices, undecided }: Branch, reader: Reader): Variant | undefined {
  for (const part of parts) if (!allows(part.keywords.type, type)) return undefined;
  const keywords = Array.from(parts, (part) => part.keywords);
  const limits = limitsOf(type, keywords);
  const values = valuesOf(type, keywords, limits);
  if (values?.size === 0 || limits.lower.value > limits.upper.value) return undefined;
  const conditions = [
    ...[...parts].flatMap((part) => conditionsOf(type, part, reader)),
    ...undecided.map((union) => unionCondition(`${union.keyword} with too many combinations`, union, reader)),
  ];
  const fields = reader.conjoin(type === "object" ? [...parts].filter(speaksOfProperties) : []);
  return { type, values, limits, conditions, keywords, fields, choices, reader };
}

/** YAML reads the unquoted type `null` as the value. */
function allows(declared: unknown, type: JsonType): boolean {
  if (declared === undefined) return true;
  if (Array.isArray(declared)) return declared.some((one) => allows(one, type));
  return String(declared) === type || (declared === "integer" && type === "number");
}

function valuesOf(type: JsonType, schemas: readonly JsonObject[], limits: Limits): Variant["values"] {
  const lists = schemas.flatMap((schema) => [schema.enum, schema.const === undefined ? undefined : [schema.const]]);
  let values: Map<string, unknown> | undefined;
  for (const list of [...lists, ALL_VALUES[type]]) {
    if (!Array.isArray(list)) continue;
    const fitting = list.filter((value) => typeOf(value) === type && isWithin(value, limits));
    const entries = fitting.map((value): [string, unknown] => [canonical(value), value]);
    values = new Map(entries.filter(([text]) => values?.has(text) ?? true));
  }
  return values;
}

/** The number of leading items that have a schema of their own. */
export function prefixLengthOf({ keywords }: Variant): number {
  return Math.max(0, ...keywords.map(({ prefixItems }) => listOf(prefixItems).length));
}

export function itemOf({ keywords, reader }: Variant, index: number): Schema {
  return reader.schema(...keywords.map(({ prefixItems, items }) => listOf(prefixItems)[index] ?? items));
}

export function isEverything({ parts }: Schema): boolean {
  return parts.length === 0;
}

export function isNothing(schema: Schema): boolean {
  return variantsOf(schema).length === 0;
}

/** The annotations that bear on compatibility. The null member of a nullable union need not repeat them. */
export const annotationsOf = memoized((schema: Schema) => {
  const notNull = variantsOf(schema).filter(({ type }) => type !== "null");
  const variants = notNull.length > 0 ? notNull : variantsOf(schema);
  const all = (keyword: string) => variants.map(({ keywords }) => keywords.find((one) => keyword in one)?.[keyword]);
  const isMarked = (keyword: string) => variants.length > 0 && all(keyword).every((mark) => mark === true);
  const defaults = distinct(all("default").map(canonical)).filter(Boolean).sort().join(" or ");
  return { readOnly: isMarked("readOnly"), writeOnly: isMarked("writeOnly"), defaults };
});
