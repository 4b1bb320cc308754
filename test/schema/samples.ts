import fc from "fast-check";
import { z } from "zod";
import * as mini from "zod/mini";
import { duration } from "../../src/schema/duration.js";

/** A generated schema, with data that a client might send and values that a handler might return. */
export interface Sample {
  readonly schema: z.ZodType;
  /** The schema as it was written, for the report of a failure. */
  readonly text: string;
  /** A schema of the same structure that has no marks, checks next to nothing and keeps every field. */
  readonly open: z.ZodType;
  /** Valid more often than not, and with `FORGED` in readOnly fields. */
  readonly sent: fc.Arbitrary<unknown>;
  /** Always valid, but with `SECRET` wherever it must be filtered out. */
  readonly returned: fc.Arbitrary<unknown>;
}

export const SECRET = "must not be sent";
export const FORGED = "must not be read";

type Side = "sent" | "returned";

const junk = fc.constantFrom<unknown>(
  null,
  true,
  0,
  -1,
  1.5,
  "",
  "x",
  "7",
  "2026-02-30",
  "2026-03-01",
  [],
  [1],
  {},
  { a: 1 },
);

function sample(
  text: string,
  schema: z.ZodType,
  sent: fc.Arbitrary<unknown>,
  returned = sent,
  open: z.ZodType = z.unknown(),
): Sample {
  return {
    text,
    schema,
    open,
    returned,
    sent: fc.oneof({ arbitrary: sent, weight: 9 }, { arbitrary: junk, weight: 1 }),
  };
}

/** Applies one way of combining arbitraries to both kinds of value. */
function combine(
  text: string,
  schema: z.ZodType,
  make: (side: Side) => fc.Arbitrary<unknown>,
  open?: z.ZodType,
): Sample {
  return sample(text, schema, make("sent"), make("returned"), open);
}

const dates = fc.date({ min: new Date("0001-01-01"), max: new Date("9999-01-01"), noInvalidDate: true });
const bigints = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
const text = (minLength: number, maxLength: number) => fc.string({ unit: "binary", minLength, maxLength });
const bytes = fc.uint8Array({ maxLength: 5 });
const among = fc.constantFrom;

const JSON_SCALARS = [
  sample("string", z.string().min(1).max(3), text(0, 4), text(1, 3)),
  sample("int", z.int().gt(0).lte(5), fc.nat(6), fc.integer({ min: 1, max: 5 })),
  sample("even", z.number().multipleOf(2), fc.nat(4), fc.constant(4)),
  sample("boolean", z.boolean(), fc.boolean()),
  sample("enum", z.enum(["a", "b"]), among("a", "b")),
  sample("literals", z.literal([1, "x", null]), among(1, "x", null)),
  sample("uuid", z.uuid(), fc.uuid()),
  sample("hex/i", z.string().regex(/^[a-f]+x?$/i), among("ab", "AbX", "G"), among("ab", "AbX")),
  sample("template", z.templateLiteral(["v", z.int()]), among("v1", "v"), among("v1")),
  sample("checkedWrapper", z.string().nullable().check(z.maxLength(1)), among("a", "ab", null), among("a", null)),
  sample("xor", z.xor([z.int().min(0), z.number().max(1)]), among(-1, 0, 2, 2.5), among(-1, 2)),
  sample("piped", z.string().min(1).pipe(z.string().min(2).max(3)), text(0, 4), text(2, 3)),
];

const CONVERTED_SCALARS = [
  // A response is checked by the second side only, so it allows more than Zod's parse does.
  sample("widened", z.string().min(2).pipe(z.string().min(1).max(3)), text(0, 4), text(2, 3)),
  sample("int64", z.int64(), bigints.map(String), bigints),
  sample("7n|true", z.literal([7n, true]), among("7", true, "true"), among(7n, true)),
  sample("7n", z.literal(7n), among("7", "8"), among(7n)),
  sample(
    "date",
    z.date(),
    dates.map((date) => date.toISOString()),
    dates,
  ),
  sample("duration", duration(), among("1h30m", "PT5S", "P1M"), fc.nat()),
  sample(
    "bytes",
    z.instanceof(Uint8Array),
    bytes.map((all) => Buffer.from(all).toString("base64")),
    bytes,
  ),
];

/** The key types of a map, each with a key as it is sent and as a handler has it. */
const MAP_KEYS: [string, z.ZodType, string, unknown][] = [
  ["string", z.string(), "k", "k"],
  ["int", z.int(), "3", 3],
  ["int64", z.int64(), "3", 3n],
  ["boolean", z.boolean(), "true", true],
  ["literals", z.literal([1, "k"]), "1", 1],
  ["7n", z.literal(7n), "7", 7n],
  ["uuid|int", z.union([z.uuid(), z.int()]), "3", 3],
  ["date", z.date(), "1970-01-01T00:00:00.000Z", new Date(0)],
];

/** The ways to put a mark on a field. */
const MARKINGS: Record<string, (schema: z.ZodType, mark: object) => z.ZodType> = {
  itself: (schema, mark) => schema.meta(mark),
  wrapped: (schema, mark) => schema.meta(mark).readonly(),
  lazy: (schema, mark) => z.lazy(() => schema.meta(mark)),
  piped: (schema, mark) => schema.pipe(z.unknown().meta(mark)),
  branch: (schema, mark) => z.union([z.never().meta(mark), schema]),
};

type Presence = "required" | "optional" | "default" | "readOnly" | "writeOnly";
type Field = [of: Sample, presence: Presence, marking: string];

function fieldOf([{ schema, returned }, presence, marking]: Field): z.ZodType {
  if (presence === "required") return schema;
  if (presence === "optional") return schema.optional();
  if (presence === "default") return schema.default(fc.sample(returned, { seed: 1, numRuns: 1 })[0]);
  return MARKINGS[marking](schema, { [presence]: true });
}

function openFieldOf([{ open }, presence]: Field): z.ZodType {
  // `SECRET` stands in for a value of any type.
  if (presence === "writeOnly") return z.unknown();
  return presence === "optional" || presence === "default" ? open.optional() : open;
}

function objectOf(members: Record<string, Field>, isStrict: boolean) {
  const entries = Object.entries(members);
  const mapped = <T>(make: (field: Field) => T) =>
    Object.fromEntries(entries.map(([name, field]) => [name, make(field)]));
  const values = (side: Side) => {
    const [withheld, filler] = side === "sent" ? ["readOnly", FORGED] : ["writeOnly", SECRET];
    const model = mapped(([of, presence]) => (presence === withheld ? fc.constant(filler) : of[side]));
    const requiredKeys = entries
      .filter(([, [, as]]) => !["optional", "default", withheld].includes(as))
      .map(([name]) => name);
    return fc.record<Record<string, unknown>>(
      { ...model, extra: fc.constant(SECRET) },
      { requiredKeys, noNullPrototype: true },
    );
  };
  const fields = entries.map(([name, [of, presence, marking]]) => `${name}: ${of.text} ${presence}/${marking}`);
  return {
    text: `${isStrict ? "strict" : ""}{${fields.join(", ")}}`,
    schema: (isStrict ? z.strictObject : z.object)(mapped(fieldOf)),
    open: z.looseObject(mapped(openFieldOf)),
    values,
  };
}

/** A loose schema keeps undeclared fields on purpose, so the values for one have none. */
function withoutExtras(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutExtras);
  if (value instanceof Set) return new Set([...value].map(withoutExtras));
  if (value instanceof Map) return new Map([...value].map(([key, member]) => [key, withoutExtras(member)]));
  if (value?.constructor !== Object) return value;
  const declared = Object.entries(value).filter(([name]) => name !== "extra");
  return Object.fromEntries(declared.map(([name, member]) => [name, withoutExtras(member)]));
}

const list = (item: fc.Arbitrary<unknown>, maxLength = 3) => fc.array(item, { maxLength });
const keyed = (member: fc.Arbitrary<unknown>, keys = ["k", "l"]) =>
  fc.dictionary(among(...keys), member, { noNullPrototype: true });
const same = (value: unknown) => value;

/**
 * Makes a new generator, whose schemas all have different ids. With `isPlain` they use nothing that Zornica adds to
 * Zod, so Zod's own result is the right one.
 */
export function samples({ isPlain = false } = {}): fc.Arbitrary<Sample> {
  let ids = 0;
  const scalars = among(...JSON_SCALARS, ...(isPlain ? [] : CONVERTED_SCALARS));
  const presences = among<Presence>(
    "required",
    "required",
    "optional",
    ...(isPlain ? [] : (["default", "readOnly", "writeOnly"] as const)),
  );

  return fc.letrec<{ any: Sample }>((tie) => {
    const any = tie("any");
    const objects = (...names: string[]) =>
      fc
        .tuple(fc.dictionary(among(...names), fc.tuple(any, presences, among(...Object.keys(MARKINGS)))), fc.boolean())
        .map(([members, isStrict]) => objectOf(members, isStrict));
    const object = objects("a", "b", "c").map(({ text, schema, values, open }) => combine(text, schema, values, open));
    const wrapped = (name: string, wrap: (of: Sample) => z.ZodType) =>
      fc.oneof(object, any).map((of) => ({ ...of, text: `${name}(${of.text})`, schema: wrap(of) }));
    const besideLoose = (name: string, wrap: (of: Sample) => z.ZodType) =>
      wrapped(name, wrap).map((of) => ({ ...of, returned: of.returned.map(withoutExtras) }));
    const tagged = (tags: unknown[], kind: "discriminated" | "union" | "xor" = "discriminated") =>
      fc.tuple(objects("a", "b"), objects("a", "c")).map((branches) => {
        const [first, second] = branches.map(({ schema }, at) => schema.extend({ tag: z.literal(tags[at] as never) }));
        const tagAs = (side: Side, at: number) => (side === "sent" ? String(tags[at]) : tags[at]);
        return combine(
          `${kind}(${tags}: ${branches.map(({ text }) => text)})`,
          kind === "discriminated" ? z.discriminatedUnion("tag", [first, second] as never) : z[kind]([first, second]),
          (side) =>
            fc.oneof(
              ...branches.map(({ values }, at) => values(side).map((value) => ({ ...value, tag: tagAs(side, at) }))),
            ),
        );
      });

    const inZod = [
      object,
      object,
      any.map((of) =>
        combine(
          `[${of.text}]`,
          z.array(of.schema).max(2),
          (side) => list(of[side], side === "sent" ? 3 : 2),
          z.array(of.open),
        ),
      ),
      any.map((of) =>
        combine(`nullable(${of.text})`, of.schema.nullable(), (side) => fc.option(of[side]), of.open.nullable()),
      ),
      any.map((of) =>
        combine(
          `record(${of.text})`,
          z.record(z.string(), of.schema),
          (side) => keyed(of[side]),
          z.record(z.string(), of.open),
        ),
      ),
      any.map((of) =>
        combine(`intRecord(${of.text})`, z.record(z.int(), of.schema), (side) =>
          keyed(of[side], side === "sent" ? ["1", "2", "k"] : ["1"]),
        ),
      ),
      any.map((of) =>
        combine(
          `enumRecord(${of.text})`,
          z.record(z.enum(["k"]), of.schema),
          (side) => fc.record({ k: of[side] }, { noNullPrototype: true }),
          z.record(z.enum(["k"]), of.open),
        ),
      ),
      any.map((of) => combine(`catchall(${of.text})`, z.object({}).catchall(of.schema), (side) => keyed(of[side]))),
      fc
        .tuple(any, any)
        .map(([a, b]) =>
          combine(
            `tuple(${a.text}, ${b.text})`,
            z.tuple([a.schema, b.schema]),
            (side) => fc.tuple(a[side], b[side]),
            z.tuple([a.open, b.open]),
          ),
        ),
      // With marks, only branches of different kinds: a field that one branch withholds, another may declare.
      fc
        .tuple(isPlain ? any : scalars, any)
        .map(([a, b]) =>
          combine(`union(${a.text}, ${b.text})`, z.union([a.schema, b.schema]), (side) => fc.oneof(a[side], b[side])),
        ),
      fc.tuple(scalars, any).map(([a, b]) => {
        const [short, long] = [z.strictObject({ a: a.schema }), z.strictObject({ a: a.schema, b: b.schema })];
        return combine(`shortOrLong(${a.text}, ${b.text})`, z.union([z.array(short), z.array(long)]), (side) =>
          list(fc.record({ a: a[side], b: b[side] }, { noNullPrototype: true })),
        );
      }),
      fc
        .tuple(objects("a", "b"), objects("c"))
        .map(([a, b]) =>
          combine(
            `and(${a.text}, ${b.text})`,
            a.schema.and(b.schema),
            (side) => fc.tuple(a.values(side), b.values(side)).map(([x, y]) => ({ ...x, ...y })),
            a.open.extend(b.open.shape),
          ),
        ),
      fc
        .tuple(objects("a"), scalars)
        .map(([a, b]) =>
          combine(`andRecord(${a.text}, ${b.text})`, a.schema.and(z.record(z.enum(["k"]), b.schema)), (side) =>
            fc.tuple(a.values(side), b[side]).map(([x, k]) => ({ ...x, k })),
          ),
        ),
      // Both sides declare the same fields.
      object.map((of) => ({ ...of, text: `andItself(${of.text})`, schema: of.schema.and(of.schema.readonly()) })),
      any.map((of) =>
        combine(`partialRecord(${of.text})`, z.partialRecord(z.literal(["k", "l"]), of.schema), (side) =>
          keyed(of[side]),
        ),
      ),
      any.map((of) =>
        combine(`looseRecord(${of.text})`, z.looseRecord(z.string().regex(/^K$/i), of.schema), (side) =>
          keyed(of[side], ["k"]),
        ),
      ),
      fc
        .tuple(scalars, any)
        .map(([a, b]) =>
          combine(`rest(${a.text}, ${b.text})`, z.tuple([a.schema], b.schema), (side) =>
            fc.tuple(a[side], list(b[side], 2)).map(([first, others]) => [first, ...others]),
          ),
        ),
      tagged(["t0", "t1"]),
      tagged(["t0", "t1"], "union"),
      tagged(["t0", "t1"], "xor"),
      wrapped("lazy", ({ schema }) => z.lazy(() => schema)),
      wrapped("required", ({ schema }) => schema.optional().nonoptional()),
      wrapped("miniPipe", ({ schema }) => z.lazy(() => mini.pipe(mini.unknown(), schema))),
      scalars.map((leaf) => {
        const tree: z.ZodType = z.lazy(() => z.union([leaf.schema, z.array(tree)]));
        return combine(`tree(${leaf.text})`, tree, (side) =>
          fc.oneof(leaf[side], list(fc.oneof(leaf[side], list(leaf[side])))),
        );
      }),
      wrapped("named", ({ schema }) => schema.meta({ id: `Named${ids++}` })),
      wrapped("refined", ({ schema }) => schema.refine(() => true)),
      wrapped("intoLoose", ({ schema, open }) => schema.pipe(open)),
      wrapped("fromLoose", ({ schema, open }) => open.pipe(schema)),
    ];

    const added = [
      besideLoose("andLoose", ({ schema, open }) => schema.and(open)),
      besideLoose("looseAnd", ({ schema, open }) => open.and(schema)),
      wrapped("codec", ({ schema, open }) => z.codec(schema, open, { decode: same, encode: same })),
      tagged([1n, 2n]),
      tagged([1n, 2n], "union"),
      fc.tuple(among(...MAP_KEYS), any).map(([[name, keyType, written, key], of]) =>
        sample(
          `map(${name}, ${of.text})`,
          z.map(keyType, of.schema),
          keyed(of.sent, [written, "z"]),
          list(of.returned, 1).map((all) => new Map(all.map((member) => [key, member]))),
        ),
      ),
      any.map((of) =>
        sample(
          `set(${of.text})`,
          z.set(of.schema),
          list(of.sent),
          list(of.returned).map((all) => new Set(all)),
        ),
      ),
      any.map((of) =>
        sample(
          `unique(${of.text})`,
          z.array(of.schema).meta({ uniqueItems: true, title: "list" }),
          fc.oneof(
            list(of.sent),
            of.sent.map((one) => [one, one]),
          ),
          list(of.returned, 1),
        ),
      ),
      any.map((of) =>
        sample(
          `holes(${of.text})`,
          z.array(of.schema.optional()),
          list(of.sent),
          list(fc.option(of.returned, { nil: undefined })),
        ),
      ),
      scalars.map((of) =>
        sample(
          `optionals(${of.text})`,
          z.tuple([of.schema.optional(), of.schema.optional()]),
          list(of.sent),
          list(fc.option(of.returned, { nil: undefined, freq: 2 }), 2),
        ),
      ),
      fc.constant(
        sample("{u: unknown}", z.object({ u: z.unknown() }), keyed(junk, ["u"]), among({ u: undefined }, { u: 1n })),
      ),
    ];
    return { any: fc.oneof({ maxDepth: 3 }, scalars, ...inZod, ...(isPlain ? [] : added)) };
  }).any;
}
