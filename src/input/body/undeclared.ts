import { type JsonSchema, mapSchema } from "../../../openapi/json-schema.js";
import { READING, type SchemaDescription } from "../../../openapi/schema-description.js";
import { WRONG_VARIANT } from "../text/reading.js";
import { fitsScalar } from "../text/scalar.js";
import { memberOf, type ObjectVariant, type Shape, type Variant } from "../text/shape.js";
import { Shapes } from "../text/shape-of.js";

type Path = readonly (string | number)[];

/** How well a value suits one member of a union: how much of it the schema will refuse, and how much is undeclared. */
type Score = readonly [misfit: number, undeclared: number];

const FITS: Score = [0, 0];
const MISFIT: Score = [1, 0];
const OTHER_MEMBER: Score = [WRONG_VARIANT, 0];

/** Compiles the search for the fields of a decoded value that `description` does not declare. It finds at most `most`. */
export function compileUndeclared({
  schema,
  definitions,
}: SchemaDescription): (value: unknown, most: number) => Path[] {
  const named = Object.entries(definitions).map(([name, definition]) => [name, asDocumented(definition)]);
  const shape = new Shapes(Object.fromEntries(named)).of(asDocumented(schema));
  return (value, most) => new Search(most).run(shape, value);
}

/** A preprocessor does not hide the fields behind it: the document shows them to the client as the declared ones. */
function asDocumented(schema: JsonSchema): JsonSchema {
  return mapSchema(schema, (node) => (node[READING] === "raw" ? { ...node, [READING]: undefined } : node));
}

class Search {
  readonly #most: number;
  readonly #found: Path[] = [];
  readonly #path: (string | number)[] = [];
  /** Without these, nested unions would score a value once for every combination of the members above it. */
  #choices: Map<unknown, Map<Shape, readonly [Variant | undefined, Score]>> | undefined;

  constructor(most: number) {
    this.#most = most;
  }

  run(shape: Shape, value: unknown): Path[] {
    this.#visit(shape, value);
    return this.#found;
  }

  #visit(shape: Shape, value: unknown): void {
    const kind = containerKind(value);
    if (kind === undefined) return;
    const variant = shape.variants.length === 1 ? shape.variants[0] : this.#choose(shape, value)[0];
    if (variant?.kind !== kind) return;
    for (const [key, member, declared] of membersOf(variant, value)) {
      if (this.#found.length >= this.#most) return;
      this.#path.push(key);
      if (declared) this.#visit(declared, member);
      else this.#found.push([...this.#path]);
      this.#path.pop();
    }
  }

  /** The member that the value was meant for: of those that suit it best, the one that declares most of it. */
  #choose(shape: Shape, value: unknown): readonly [Variant | undefined, Score] {
    this.#choices ??= new Map();
    const known = this.#choices.get(value)?.get(shape);
    if (known) return known;
    let best: readonly [Variant | undefined, Score] = [undefined, OTHER_MEMBER];
    for (const variant of shape.variants) {
      const score = this.#score(variant, value);
      if (!best[0] || (score[0] - best[1][0] || score[1] - best[1][1]) < 0) best = [variant, score];
    }
    if (containerKind(value) && shape.variants.length > 1) {
      this.#choices.set(value, (this.#choices.get(value) ?? new Map()).set(shape, best));
    }
    return best;
  }

  #score(variant: Variant, value: unknown): Score {
    const kind = containerKind(value);
    if (variant.kind === "any") return FITS;
    if (variant.kind !== "array" && variant.kind !== "object") {
      if (kind !== undefined) return OTHER_MEMBER;
      if (!("inBounds" in variant)) return FITS;
      // A date or a bigint is described as text, but may also arrive as a number or as CBOR's own type.
      const isRevived = variant.kind === "string" && !variant.isText && !variant.values;
      if (isRevived && typeof value !== "string" && value !== null) return FITS;
      return fitsScalar(variant, value, "") ? FITS : variant.values ? OTHER_MEMBER : MISFIT;
    }
    if (variant.kind !== kind) return kind === undefined ? MISFIT : OTHER_MEMBER;
    let misfit = variant.kind === "object" ? countMissing(variant, value as object) : 0;
    let undeclared = 0;
    for (const [, member, declared] of membersOf(variant, value)) {
      const score = declared ? this.#choose(declared, member)[1] : [0, 1];
      misfit += score[0];
      undeclared += score[1];
    }
    return [misfit, undeclared];
  }
}

/** Dates, bytes and files are objects too, but have no fields. */
function containerKind(value: unknown): "array" | "object" | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  if (Array.isArray(value)) return "array";
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null ? "object" : undefined;
}

/** Each member with its declared shape. A `readOnly` one is left out: a client may echo it, and it is dropped unread. */
function* membersOf(variant: Variant, value: unknown): Generator<[string | number, unknown, Shape | undefined]> {
  if (variant.kind === "array") {
    for (const [index, item] of (value as unknown[]).entries())
      yield [index, item, variant.prefix[index] ?? variant.rest];
  } else if (variant.kind === "object") {
    for (const [key, member] of Object.entries(value as object)) {
      const declared = memberOf(variant, key);
      const isReadOnly = declared ? declared.schema.readOnly : variant.dropped.includes(key);
      if (member !== undefined && !isReadOnly) yield [key, member, declared];
    }
  }
}

function countMissing({ required }: ObjectVariant, value: object): number {
  return required.filter((key) => !Object.hasOwn(value, key)).length;
}
