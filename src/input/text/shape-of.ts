import { isRecord, type JsonSchema } from "../../../openapi/json-schema.js";
import { DROPPED, definitionOf, READING, type SchemaDescription } from "../../../openapi/schema-description.js";
import { compilePattern, scalarVariant } from "./scalar.js";
import { ANY, ANY_VARIANT, memberOf, type ObjectVariant, type Shape, type Variant } from "./shape.js";

const MEMBER_KEYWORDS = ["properties", "patternProperties", "additionalProperties", "$ref", "allOf", "anyOf", "oneOf"];

/** Turns the schemas of one description into shapes. Each is made once, which is what ends a recursive schema. */
export class Shapes {
  readonly #definitions: SchemaDescription["definitions"];
  readonly #made = new Map<JsonSchema, Shape>();
  readonly #intersections = new Map<Shape, Map<Shape, Shape>>();

  constructor(definitions: SchemaDescription["definitions"]) {
    this.#definitions = definitions;
  }

  of(candidate: unknown): Shape {
    if (!isRecord(candidate)) return ANY;
    const schema: JsonSchema = candidate;
    const known = this.#made.get(schema);
    if (known) return known;
    const variants: Variant[] = [];
    const [style, explode, fallback] = ["style", "explode", "default"].map((name) => this.#keyword(schema, name, []));
    const shape = { schema, variants, style, explode, default: fallback };
    this.#made.set(schema, shape);
    variants.push(...this.#variants(schema, []));
    return shape;
  }

  /** The shape of a value that may be any of these. */
  union(shapes: readonly Shape[]): Shape {
    const distinct = [...new Map(shapes.map((shape) => [JSON.stringify(shape.schema), shape])).values()];
    return distinct.length > 1 ? this.of({ anyOf: distinct.map(({ schema }) => schema) }) : (distinct[0] ?? ANY);
  }

  #target(schema: JsonSchema): JsonSchema[] {
    const target = definitionOf(schema, this.#definitions);
    return target ? [target] : [];
  }

  /** A keyword set on the schema or on one that it wraps, as `.meta(…).nullable()` leaves it. */
  #keyword(schema: JsonSchema, name: string, above: readonly JsonSchema[]): unknown {
    if (schema[name] !== undefined || above.includes(schema)) return schema[name];
    return [...this.#target(schema), ...schemasIn(schema.allOf), ...choicesOf(schema)]
      .map((inner) => this.#keyword(inner, name, [...above, schema]))
      .find((value) => value !== undefined);
  }

  #variants(schema: JsonSchema, above: readonly JsonSchema[]): Variant[] {
    if (above.includes(schema)) return [];
    const inner = (member: JsonSchema) => this.#variants(member, [...above, schema]);
    if (schema[READING] === "raw") {
      const types = typesOf(schema);
      const repeatable = types.length === 0 || types.includes("array") || types.includes("object");
      const documented = this.of({ ...schema, [READING]: undefined });
      return [{ kind: "raw", blankIsAbsent: !types.includes("string"), repeatable, documented }];
    }
    if (schema[READING] === "file") {
      const mediaTypes = [schema, ...choicesOf(schema)].flatMap(({ contentMediaType }) => contentMediaType ?? []);
      return [{ kind: "file", mediaTypes }];
    }
    const hint = schema[READING] === undefined ? undefined : { [READING]: schema[READING] };
    const choices = choicesOf(schema).map((choice) => (hint ? { ...hint, ...choice } : choice));
    const constraints = [
      typesOf(schema).map((type) => this.#variant(type, schema)),
      ...[...this.#target(schema), ...schemasIn(schema.allOf)].map(inner),
      choices.flatMap(inner),
    ].filter((variants) => variants.length > 0);
    if (constraints.length === 0) return [ANY_VARIANT];
    return constraints.reduce((left, right) => {
      const both = left.flatMap((one) => right.flatMap((other) => this.#intersect(one, other) ?? []));
      return both.length > 0 ? both : left;
    });
  }

  #variant(type: string, schema: JsonSchema): Variant {
    if (type === "array") {
      return {
        kind: "array",
        prefix: (schema.prefixItems ?? []).map((item) => this.of(item)),
        rest: this.of(schema.items),
        minItems: schema.minItems ?? 0,
      };
    }
    if (type !== "object") return scalarVariant(type, schema);
    const { additionalProperties: others, patternProperties } = schema;
    // An object that says nothing of its members, such as ArkType's "object", takes any.
    const isBag = MEMBER_KEYWORDS.every((keyword) => schema[keyword] === undefined);
    const rest = [
      ...(isBag ? [true] : []),
      ...(isRecord(patternProperties) ? Object.values(patternProperties) : []),
      ...(others ? [others] : []),
    ];
    const restShape = rest.length > 1 ? this.of({ anyOf: rest }) : rest.length > 0 ? this.of(rest[0]) : undefined;
    const properties = new Map(
      Object.entries(schema.properties ?? {}).map(([name, member]) => [name, this.of(member)]),
    );
    const dropped = (schema[DROPPED] ?? []) as string[];
    const object = { kind: "object", properties, required: schema.required ?? [], dropped } as const;
    // A record with a fixed set of keys has members as definite as those of an object.
    const keys = isRecord(schema.propertyNames) ? schema.propertyNames.enum : undefined;
    if (restShape && Array.isArray(keys)) {
      for (const key of keys) if (!properties.has(String(key))) properties.set(String(key), restShape);
      return { ...object, rest: undefined, closed: true };
    }
    return { ...object, rest: restShape, patterns: this.#patterns(schema), closed: others === false };
  }

  /** A name that matches no pattern falls to `additionalProperties`, and so takes any value if that is not given. */
  #patterns({ patternProperties, additionalProperties }: JsonSchema): ObjectVariant["patterns"] {
    if (!isRecord(patternProperties)) return undefined;
    const members = [...Object.entries(patternProperties), ["", additionalProperties] as const];
    return members.map(([pattern, member]) => [compilePattern(pattern) ?? /(?:)/, this.of(member)]);
  }

  #intersect(one: Variant, other: Variant): Variant | undefined {
    if (one.kind === "any" || (one.kind === "number" && other.kind === "integer")) return other;
    if (one.kind === "object" && other.kind === "object") return this.#merge(one, other);
    if (one.kind === "array" && other.kind === "array") {
      const longer = one.prefix.length > other.prefix.length ? one.prefix : other.prefix;
      const prefix = longer.map((_, at) => this.#both(one.prefix[at] ?? one.rest, other.prefix[at] ?? other.rest));
      const minItems = Math.max(one.minItems, other.minItems);
      return { kind: "array", prefix, rest: this.#both(one.rest, other.rest), minItems };
    }
    const agree =
      other.kind === "any" || one.kind === other.kind || (one.kind === "integer" && other.kind === "number");
    return agree ? one : undefined;
  }

  #merge(one: ObjectVariant, other: ObjectVariant): ObjectVariant {
    const properties = new Map<string, Shape>();
    for (const [name, member] of [...one.properties, ...other.properties]) {
      const [left, right] = [one, other].map((side) => memberOf(side, name));
      properties.set(name, left && right ? this.#both(left, right) : member);
    }
    const rest = one.rest && other.rest ? this.#both(one.rest, other.rest) : (one.rest ?? other.rest);
    const required = [...one.required, ...other.required];
    const dropped = [...one.dropped, ...other.dropped];
    return {
      kind: "object",
      properties,
      required,
      dropped,
      rest,
      patterns: one.patterns ?? other.patterns,
      closed: one.closed && other.closed,
    };
  }

  #both(one: Shape, other: Shape): Shape {
    if (one === other || saysNothing(other)) return one;
    if (saysNothing(one)) return other;
    const known = this.#intersections.get(one) ?? new Map<Shape, Shape>();
    this.#intersections.set(one, known);
    const variants: Variant[] = [];
    const isReadOnly = one.schema.readOnly || other.schema.readOnly;
    const schema = { allOf: [one.schema, other.schema], ...(isReadOnly && { readOnly: true }) };
    const shape = known.get(other) ?? { ...one, schema, variants };
    if (!known.has(other)) {
      known.set(other, shape);
      variants.push(...this.#variants(schema, []));
    }
    return shape;
  }
}

function saysNothing({ schema }: Shape): boolean {
  return Object.keys(schema).length === 0;
}

function schemasIn(list: unknown): JsonSchema[] {
  return Array.isArray(list) ? list.filter(isRecord) : [];
}

function choicesOf(schema: JsonSchema): JsonSchema[] {
  return schemasIn(schema.anyOf ?? schema.oneOf);
}

function typesOf(schema: JsonSchema): string[] {
  if (schema.type !== undefined) return [schema.type].flat();
  if (schema.properties) return ["object"];
  const values: unknown[] = schema.enum ?? ("const" in schema ? [schema.const] : []);
  return [...new Set(values.map((value) => (value === null ? "null" : typeof value)))];
}
