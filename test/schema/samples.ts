import fc from "fast-check";
import { z } from "zod";
import { duration } from "../../src/schema/duration.js";

/** A generated schema, with data that a client might send and values that a handler might return. */
export interface Sample {
  readonly schema: z.ZodType;
  /** Valid more often than not. */
  readonly sent: fc.Arbitrary<unknown>;
  /** Always valid, but with `SECRET` wherever it must be filtered out. */
  readonly returned: fc.Arbitrary<unknown>;
}

export const SECRET = "must not be sent";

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

function sample(schema: z.ZodType, sent: fc.Arbitrary<unknown>, returned = sent): Sample {
  return { schema, returned, sent: fc.oneof({ arbitrary: sent, weight: 9 }, { arbitrary: junk, weight: 1 }) };
}

/** Applies one way of combining arbitraries to both kinds of value. */
function combine(schema: z.ZodType, make: (side: "sent" | "returned") => fc.Arbitrary<unknown>): Sample {
  return sample(schema, make("sent"), make("returned"));
}

const dates = fc.date({ min: new Date("0001-01-01"), max: new Date("9999-01-01"), noInvalidDate: true });
const bigints = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
const text = (minLength: number, maxLength: number) => fc.string({ unit: "binary", minLength, maxLength });

const primitives = fc.constantFrom(
  sample(z.string().min(1).max(3), text(0, 4), text(1, 3)),
  sample(z.int().gt(0).lte(5), fc.nat(6), fc.integer({ min: 1, max: 5 })),
  sample(z.number().multipleOf(2), fc.nat(4), fc.constant(4)),
  sample(z.boolean(), fc.boolean()),
  sample(z.enum(["a", "b"]), fc.constantFrom("a", "b")),
  sample(z.literal([1, "x", null]), fc.constantFrom(1, "x", null)),
  sample(z.uuid(), fc.uuid()),
  sample(z.int64(), bigints.map(String), bigints),
);

const scalars = fc.oneof(
  primitives,
  fc.constantFrom(
    sample(
      z.date(),
      dates.map((date) => date.toISOString()),
      dates,
    ),
    sample(duration(), fc.constantFrom("1h30m", "PT5S", "P1M"), fc.nat()),
  ),
);

type Presence = "required" | "optional" | "default" | "readOnly" | "writeOnly";

function objectOf(members: Record<string, [Sample, Presence]>, isStrict: boolean) {
  const entries = Object.entries(members);
  const shape = entries.map(([name, [{ schema, returned }, presence]]) => {
    if (presence === "required") return [name, schema];
    if (presence === "optional") return [name, schema.optional()];
    if (presence === "default") return [name, schema.default(fc.sample(returned, { seed: 1, numRuns: 1 })[0])];
    return [name, schema.meta({ [presence]: true })];
  });
  const values = (side: "sent" | "returned") => {
    const isSecret = (presence: Presence) => side === "returned" && presence === "writeOnly";
    const model = entries.map(([name, [of, presence]]) => [name, isSecret(presence) ? fc.constant(SECRET) : of[side]]);
    const needed = entries.filter(
      ([, [, as]]) => as === "required" || as === (side === "sent" ? "writeOnly" : "readOnly"),
    );
    const requiredKeys = needed.map(([name]) => name);
    return fc.record<Record<string, unknown>>(
      { ...Object.fromEntries(model), extra: fc.constant(SECRET) },
      { requiredKeys, noNullPrototype: true },
    );
  };
  return { schema: (isStrict ? z.strictObject : z.object)(Object.fromEntries(shape)), values };
}

const presences = fc.constantFrom<Presence>("required", "required", "optional", "default", "readOnly", "writeOnly");

/** Makes a new generator, whose schemas all have different ids. */
export function samples(): fc.Arbitrary<Sample> {
  let ids = 0;
  return fc.letrec<{ any: Sample }>((tie) => {
    const any = tie("any");
    const objects = (...names: string[]) =>
      fc
        .tuple(fc.dictionary(fc.constantFrom(...names), fc.tuple(any, presences)), fc.boolean())
        .map(([members, isStrict]) => objectOf(members, isStrict));
    const list = (item: fc.Arbitrary<unknown>) => fc.array(item, { maxLength: 3 });
    const keyed = (member: fc.Arbitrary<unknown>) =>
      fc.dictionary(fc.constantFrom("k", "l"), member, { noNullPrototype: true });

    const composites = [
      objects("a", "b", "c").map(({ schema, values }) => combine(schema, values)),
      any.map((of) =>
        combine(z.array(of.schema).max(2), (side) =>
          list(of[side]).map((all) => (side === "sent" ? all : all.slice(1))),
        ),
      ),
      any.map((of) => combine(of.schema.nullable(), (side) => fc.option(of[side]))),
      any.map((of) => combine(z.record(z.string(), of.schema), (side) => keyed(of[side]))),
      any.map((of) =>
        sample(
          z.map(z.string(), of.schema),
          keyed(of.sent),
          keyed(of.returned).map((all) => new Map(Object.entries(all))),
        ),
      ),
      primitives.map((of) =>
        sample(
          z.set(of.schema),
          list(of.sent),
          list(of.returned).map((all) => new Set(all)),
        ),
      ),
      any.map((of) => ({ ...of, schema: of.schema.meta({ id: `Named${ids++}` }) })),
      any.map((of) => ({ ...of, schema: of.schema.refine(() => true) })),
      fc.tuple(any, any).map(([a, b]) => combine(z.tuple([a.schema, b.schema]), (side) => fc.tuple(a[side], b[side]))),
      fc
        .tuple(scalars, any)
        .map(([a, b]) => combine(z.union([a.schema, b.schema]), (side) => fc.oneof(a[side], b[side]))),
      fc
        .tuple(objects("a", "b"), objects("c"))
        .map(([a, b]) =>
          combine(a.schema.and(b.schema), (side) =>
            fc.tuple(a.values(side), b.values(side)).map(([x, y]) => ({ ...x, ...y })),
          ),
        ),
      fc.tuple(objects("a", "b"), objects("a", "c")).map((branches) => {
        const [first, second] = branches.map(({ schema }, tag) => schema.extend({ tag: z.literal(`t${tag}`) }));
        return combine(z.discriminatedUnion("tag", [first, second] as never), (side) =>
          fc.oneof(...branches.map(({ values }, tag) => values(side).map((value) => ({ ...value, tag: `t${tag}` })))),
        );
      }),
      scalars.map((leaf) => {
        const tree: z.ZodType = z.lazy(() => z.union([leaf.schema, z.array(tree)]));
        return combine(tree, (side) => fc.oneof(leaf[side], list(fc.oneof(leaf[side], list(leaf[side])))));
      }),
    ];
    return { any: fc.oneof({ maxDepth: 3 }, scalars, ...composites) };
  }).any;
}
