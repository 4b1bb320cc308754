import type { JsonSchema } from "../../../openapi/json-schema.js";

/** What a reader of text needs to know of a schema: references followed and unions flattened. May be cyclic. */
export interface Shape {
  readonly schema: JsonSchema;
  /** What the value may be, in the order that it is tried. */
  readonly variants: readonly Variant[];
  readonly style: unknown;
  readonly explode: unknown;
  readonly default: unknown;
}

export type Variant = ScalarVariant | FileVariant | ArrayVariant | ObjectVariant | OpaqueVariant;

export interface ScalarVariant {
  readonly kind: "string" | "number" | "integer" | "boolean" | "null";
  /** The only values allowed, for an enum or a literal. */
  readonly values: readonly unknown[] | undefined;
  /** Whether it is a string in its own right, and not an enum or the text of a date, a bigint or a boolean. */
  readonly isText: boolean;
  /** Whether it is a boolean, or text that the schema turns into one. */
  readonly isBoolean: boolean;
  /** Whether the schema is known to refuse `""`. */
  readonly blankIsAbsent: boolean;
  readonly format: string | undefined;
  readonly pattern: RegExp | undefined;
  /** Whether a number, or the length of a string, is within the schema's bounds. */
  readonly inBounds: (size: number) => boolean;
}

export interface FileVariant {
  readonly kind: "file";
  readonly mediaTypes: readonly string[];
}

export interface ArrayVariant {
  readonly kind: "array";
  readonly prefix: readonly Shape[];
  readonly rest: Shape;
  readonly minItems: number;
}

export interface ObjectVariant {
  readonly kind: "object";
  readonly properties: ReadonlyMap<string, Shape>;
  readonly required: readonly string[];
  /** The shape of members that `properties` does not name, where they are kept. */
  readonly rest: Shape | undefined;
  /** Narrows `rest`: the shapes of the members whose names match, in order. */
  readonly patterns?: readonly (readonly [RegExp, Shape])[];
  /** Whether such members are refused. */
  readonly closed: boolean;
  /** Names that are neither read nor refused: the `readOnly` fields of the object that this is a patch of. */
  readonly dropped: readonly string[];
}

/** Text that is handed over as it is: the schema takes anything (`any`), or reads the text itself (`raw`). */
export interface OpaqueVariant {
  readonly kind: "any" | "raw";
  readonly blankIsAbsent: boolean;
  readonly repeatable: boolean;
  /** For `raw`: the type behind the preprocessor, which is what the document shows. */
  readonly documented?: Shape;
}

export const ANY_VARIANT: OpaqueVariant = { kind: "any", blankIsAbsent: false, repeatable: true };
export const ANY: Shape = {
  schema: {},
  variants: [ANY_VARIANT],
  style: undefined,
  explode: undefined,
  default: undefined,
};

/** Whether the value may be of this kind. */
export function mayBe(shape: Shape, kind: Variant["kind"]): boolean {
  return shape.variants.some((variant) => variant.kind === kind);
}

/** Whether the value may be an array or an object. */
export function isContainer(shape: Shape): boolean {
  return mayBe(shape, "array") || mayBe(shape, "object");
}

/** The shapes of a variant's items or members. */
export function partsOf(variant: Variant): readonly Shape[] {
  if (variant.kind === "array") return [...variant.prefix, variant.rest];
  if (variant.kind !== "object") return [];
  return [...variant.properties.values(), ...(variant.rest ? [variant.rest] : [])];
}

/** Whether the value may hold an array or an object inside another, which no delimiter can express. */
export function isNested(shape: Shape): boolean {
  return shape.variants.flatMap(partsOf).some(isContainer);
}

/** Whether the value may be more than a scalar or a list of scalars, so that its parts need names. */
export function hasNamedParts(shape: Shape): boolean {
  return mayBe(shape, "object") || isNested(shape);
}

/** Whether there may be a file anywhere in the value. */
export function holdsFile(shape: Shape, seen = new Set<Shape>()): boolean {
  if (seen.has(shape)) return false;
  seen.add(shape);
  return mayBe(shape, "file") || shape.variants.flatMap(partsOf).some((part) => holdsFile(part, seen));
}

/** The shape of the member `key`, or `undefined` where the object does not keep it. */
export function memberOf({ properties, patterns, rest }: ObjectVariant, key: string): Shape | undefined {
  return properties.get(key) ?? patterns?.find(([pattern]) => pattern.test(key))?.[1] ?? rest;
}

/** The shape of one item or member, by the first variant that knows it. */
export function partAt(shape: Shape | undefined, key: string | number): Shape | undefined {
  for (const variant of shape?.variants ?? []) {
    if (variant.kind === "any") return ANY;
    if (variant.kind === "array" && typeof key === "number") return variant.prefix[key] ?? variant.rest;
    if (variant.kind === "object" && typeof key === "string") {
      const member = memberOf(variant, key);
      if (member) return member;
    }
  }
  return undefined;
}
