import { distinct, type JsonObject, listOf } from "../json.js";
import { forbidsAll } from "./dialect.js";

/** `integer` is not among them: it is a `number` with a limit. */
export const TYPES = ["object", "array", "string", "number", "boolean", "null"] as const;

export type JsonType = (typeof TYPES)[number];

export interface Bound {
  readonly value: number;
  readonly isExclusive: boolean;
}

/** What keywords demand of a value of one type, apart from its members. */
export interface Limits {
  /** On the value of a number, and on the size of anything else. */
  readonly lower: Bound;
  readonly upper: Bound;
  readonly isInteger: boolean;
  readonly isUnique: boolean;
  readonly multiples: readonly number[];
  readonly patterns: readonly string[];
  readonly formats: readonly string[];
}

export const BOUND_KEYWORDS: Readonly<Partial<Record<JsonType, readonly [string, string]>>> = {
  object: ["minProperties", "maxProperties"],
  array: ["minItems", "maxItems"],
  string: ["minLength", "maxLength"],
  number: ["minimum", "maximum"],
};

const NUMBER_FORMAT = /^(u?int\d+|float|double|decimal\d*)$/;

const LIMITING = new Set([
  ...Object.values(BOUND_KEYWORDS).flat(),
  ...["exclusiveMinimum", "exclusiveMaximum", "multipleOf", "uniqueItems", "pattern", "format"],
]);

const UNLIMITED = new Map(TYPES.map((type) => [type, readLimits(type, [])]));

/** The limits that hold when all of `schemas` do. Most schemas have none, and share one object that says so. */
export function limitsOf(type: JsonType, schemas: readonly JsonObject[]): Limits {
  const isLimited = (schema: JsonObject) =>
    forbidsAll(schema.items) || Object.keys(schema).some((key) => LIMITING.has(key));
  return (type !== "number" && !schemas.some(isLimited) && UNLIMITED.get(type)) || readLimits(type, schemas);
}

function readLimits(type: JsonType, schemas: readonly JsonObject[]): Limits {
  const all = (keyword = "") => schemas.map((schema) => schema[keyword]);
  const numbers = (keyword?: string) => all(keyword).filter((value) => typeof value === "number");
  const strings = (keyword: string) => distinct(all(keyword).filter((value) => typeof value === "string")).sort();
  const isNumber = type === "number";
  const isInteger = isNumber && all("type").some((types) => types !== undefined && ![types].flat().includes("number"));

  const [min, max] = BOUND_KEYWORDS[type] ?? [];
  const floors = isNumber ? numbers(min) : [0, ...numbers(min)];
  const tupleLengths = schemas
    .filter(({ items }) => forbidsAll(items))
    .map(({ prefixItems }) => listOf(prefixItems).length);
  const ceilings = type === "array" ? [...numbers(max), ...tupleLengths] : numbers(max);
  return {
    lower: tightest(1, floors, isNumber ? numbers("exclusiveMinimum") : [], isInteger),
    upper: tightest(-1, ceilings, isNumber ? numbers("exclusiveMaximum") : [], isInteger),
    isInteger,
    isUnique: type === "array" && all("uniqueItems").includes(true),
    multiples: isNumber ? distinct(numbers("multipleOf")).sort() : [],
    patterns: type === "string" ? strings("pattern") : [],
    formats: strings("format").filter((format) => type === (NUMBER_FORMAT.test(format) ? "number" : "string")),
  };
}

/** `inward` is 1 for a lower bound and -1 for an upper one. An integer's bound is the last integer within it. */
function tightest(inward: 1 | -1, inclusive: number[], exclusive: number[], isInteger: boolean): Bound {
  const closed = Math.max(...inclusive.map((value) => value * inward));
  const open = Math.max(...exclusive.map((value) => value * inward));
  if (isInteger) return { value: Math.max(Math.ceil(closed), Math.floor(open) + 1) * inward, isExclusive: false };
  return { value: Math.max(closed, open) * inward, isExclusive: exclusive.length > 0 && open >= closed };
}

/** Whether a scalar keeps to `limits`. Formats are not checked. */
export function isWithin(value: unknown, { lower, upper, isInteger, multiples, patterns }: Limits): boolean {
  if (typeof value !== "string" && typeof value !== "number") return true;
  const size = typeof value === "string" ? [...value].length : value;
  return (
    (lower.isExclusive ? size > lower.value : size >= lower.value) &&
    (upper.isExclusive ? size < upper.value : size <= upper.value) &&
    (!isInteger || Number.isInteger(value)) &&
    multiples.every((divisor) => divides(divisor, size)) &&
    patterns.every((pattern) => matches(pattern, String(value)))
  );
}

/** Decimal fractions are inexact in binary: 0.3 / 0.1 is not quite 3. */
export function divides(divisor: number, value: number): boolean {
  const quotient = value / divisor;
  return Math.abs(quotient - Math.round(quotient)) <= 4 * Number.EPSILON * Math.abs(quotient);
}

/** A pattern in a syntax that JavaScript lacks is taken to match. */
export function matches(pattern: string, text: string): boolean {
  return (compile(pattern, "u") ?? compile(pattern, ""))?.test(text) ?? true;
}

export function compile(pattern: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(pattern, flags);
  } catch {
    return undefined;
  }
}
