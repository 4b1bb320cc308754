import { isRecord, type JsonSchema, typeOf } from "../../../openapi/json-schema.js";
import { READING } from "../../../openapi/schema-description.js";
import { cached } from "../library.js";
import { compilePattern } from "../pattern.js";
import { reviveBigint, reviveDate } from "../wire.js";
import { branchesOf, fieldOf, fieldsOf, isNever, mayBeUndefined, schemasIn, typesOf, valuesOf } from "./graph.js";
import { LENIENT, NATIVE } from "./hints.js";
import { isNative, toNative } from "./native.js";

/** How closely a value is compared with a branch. */
export interface FitRules {
  /** Whether bounds, patterns and formats count, besides types, listed values and required fields. */
  readonly checksBounds?: boolean;
  /** Whether the wire form of a date, bigint, set or map stands for one. */
  readonly readsWire?: boolean;
  /** Whether a strict object is ruled out by a field that it does not declare. */
  readonly checksOthers?: boolean;
  /** Whether the only members that count are the fields that must hold one listed value, as `kind: "cat"` does. */
  readonly checksOnlyTags?: boolean;
  /** The fields that are not compared, because they are dropped. */
  readonly ignores?: (field: JsonSchema) => boolean;
}

/** Formats that the text of a date or a bigint never has. */
const OTHER_FORMATS = /^(?:(?:idn-)?email|uuid|uri|ipv[46]|duration)$/;

/**
 * Tells which branches of a union a value may be meant for. It cannot see refinements, so a branch that fits may
 * still be refused by the library. Make one for each value: it remembers its answers, or nested unions would take
 * exponential time.
 */
export class Fit {
  readonly #known = new Map<JsonSchema, Map<unknown, boolean>>();

  constructor(readonly rules: FitRules) {}

  branch(node: JsonSchema, value: unknown): boolean {
    if (typeof value !== "object" || value === null) return this.#fits(node, value);
    const known = this.#known.get(node) ?? new Map<unknown, boolean>();
    this.#known.set(node, known);
    if (!known.has(value)) known.set(value, this.#fits(node, value));
    return known.get(value) as boolean;
  }

  #fits(node: JsonSchema, value: unknown): boolean {
    if (node[LENIENT] || node[READING] === "raw") return true;
    const { all, branches, types, allowsUndefined } = factsOf(node);
    if (value === undefined) return allowsUndefined || node.default !== undefined;
    return (
      this.#fitsItself(node, types, value) &&
      all.every((part) => this.#fits(part, value)) &&
      (branches.length === 0 || branches.some((branch) => this.branch(branch, value)))
    );
  }

  #fitsItself(node: JsonSchema, types: readonly string[], given: unknown): boolean {
    if (isNever(node)) return false;
    if (node[READING] === "file") return given instanceof Blob;
    const value = node[NATIVE] && this.rules.readsWire ? toNative(node, given) : given;
    if (node[NATIVE]) {
      if (!isNative(node, value)) return false;
      if (typeof value === "bigint" && "const" in node) return String(value) === node.const;
    } else {
      if (types.length > 0 && !types.includes(typeOf(value))) return false;
      if (typeof value !== "object" && valuesOf(node)?.includes(value) === false) return false;
      if (this.rules.checksBounds && !isInBounds(node, value)) return false;
    }
    if (this.rules.checksOnlyTags) return !isRecord(value) || this.#fitsTags(node, value);
    if (Array.isArray(value) || value instanceof Set) return this.#fitsItems(node, [...value]);
    if (value instanceof Map) return this.#fitsFields(node, Object.fromEntries(value));
    return !isRecord(value) || this.#fitsFields(node, value);
  }

  #fitsItems(node: JsonSchema, items: readonly unknown[]): boolean {
    return items.every((item, index) => {
      const schema: unknown = node.prefixItems?.[index] ?? node.items;
      return isRecord(schema) ? this.#fits(schema, item) : schema !== false;
    });
  }

  #fitsTags(node: JsonSchema, value: Record<string, unknown>): boolean {
    const listed = fieldsOf(node).filter(([, field]) => valuesOf(field) && !this.rules.ignores?.(field));
    // Beside a required tag, an optional field with listed values is no tag: it may be the one that is invalid.
    const required = listed.filter(([name]) => node.required?.includes(name));
    const tags = required.length > 0 ? required : listed;
    return tags.every(([name, field]) => value[name] === undefined || this.#fits(field, value[name]));
  }

  #fitsFields(node: JsonSchema, value: Record<string, unknown>): boolean {
    const fits = (field: JsonSchema, member: unknown) => this.rules.ignores?.(field) || this.#fits(field, member);
    for (const name in node.properties) {
      const field = fieldOf(node, name);
      const member = name in Object.prototype && !Object.hasOwn(value, name) ? undefined : value[name];
      if (!field || (member === undefined && !node.required?.includes(name))) continue;
      if (!fits(field, member)) return false;
      // Valibot and ArkType demand the key of a required field even if it may hold `undefined`.
      const isExcused = name in value || field[LENIENT] || this.rules.ignores?.(field);
      if (this.rules.checksBounds && !isExcused) return false;
    }
    if (this.rules.checksOthers && node.additionalProperties === false) {
      if (Object.keys(value).some((name) => schemasOfField(node, name).length === 0)) return false;
    }
    if (!node.patternProperties && !isRecord(node.additionalProperties)) return true;
    return Object.keys(value).every(
      (name) => fieldOf(node, name) || schemasOfField(node, name).every((field) => fits(field, value[name])),
    );
  }
}

const factsOf = cached((node: JsonSchema) => ({
  all: schemasIn(node.allOf),
  branches: branchesOf(node),
  types: typesOf(node),
  allowsUndefined: mayBeUndefined(node),
}));

const patternOf = cached(({ pattern }: JsonSchema) => (pattern === undefined ? undefined : compilePattern(pattern)));

function isInBounds(node: JsonSchema, value: unknown): boolean {
  const isWithin = (size: number, least = -Infinity, most = Infinity) => size >= least && size <= most;
  if (Array.isArray(value)) return isWithin(value.length, node.minItems, node.maxItems);
  if (typeof value === "string") {
    if (OTHER_FORMATS.test(node.format ?? "") && (reviveDate(value) !== value || reviveBigint(value) !== value))
      return false;
    return isWithin(value.length, node.minLength, node.maxLength) && patternOf(node)?.test(value) !== false;
  }
  if (typeof value !== "number") return true;
  const { exclusiveMinimum = -Infinity, exclusiveMaximum = Infinity } = node;
  if (node.type === "integer" && !Number.isInteger(value)) return false;
  return isWithin(value, node.minimum, node.maximum) && value > exclusiveMinimum && value < exclusiveMaximum;
}

/** Stands for `additionalProperties: true`. */
const ANYTHING: JsonSchema = {};

const patternsOf = cached((object: JsonSchema) =>
  Object.entries((object.patternProperties ?? {}) as Record<string, JsonSchema>).map(
    ([pattern, field]) => [compilePattern(pattern) ?? new RegExp(pattern), field] as const,
  ),
);

/** The schemas that an object has for its field `name`. There are none if the field is undeclared. */
export function schemasOfField(object: JsonSchema, name: string): JsonSchema[] {
  const asSchema = (field: unknown) => (isRecord(field) ? [field] : field ? [ANYTHING] : []);
  if (object.properties && Object.hasOwn(object.properties, name)) return asSchema(object.properties[name]);
  const matching = patternsOf(object).filter(([pattern]) => pattern.test(name));
  if (matching.length > 0) return matching.flatMap(([, field]) => asSchema(field));
  return asSchema(object.additionalProperties ?? !(object.properties || object.patternProperties));
}
