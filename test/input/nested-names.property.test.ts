// Nested values, written as fields in the way of each framework, must reach the handler unchanged.
import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { seeded } from "../support/property.js";
import { receiver } from "./places.js";

/** A schema, the values that it takes, and the source that a failure prints. */
const kind = (source, schema, values) => ({ source, schema, values, [fc.toStringMethod]: () => source });

const leaf = fc.constantFrom(
  kind("string", z.string(), fc.constantFrom("", "a", "5", "true", "a,b", "[1]", "é &=+%")),
  kind("int", z.int(), fc.integer({ min: -9, max: 9 })),
  kind("boolean", z.boolean(), fc.boolean()),
  kind("bigint", z.bigint(), fc.constantFrom(0n, 2n ** 60n)),
  kind("date", z.date(), fc.constant(new Date(0))),
  kind("url.nullable()", z.url().nullable(), fc.constantFrom(null, "https://example.com")),
  kind("literal([1, 'a'])", z.literal([1, "a"]), fc.constantFrom(1, "a")),
  kind("refined | int", z.union([z.string().refine((text) => text === "me"), z.int()]), fc.constantFrom("me", 5)),
);

const key = fc.constantFrom("a", "b", "Index", "valueOf");
const some = (values) => fc.array(values, { minLength: 1, maxLength: 2 });
const keyed = (values) => fc.dictionary(key, values, { minKeys: 1, maxKeys: 2, noNullPrototype: true });
const mapValues = (object, change) => Object.fromEntries(Object.entries(object).map(([k, v]) => [k, change(v)]));

const objectOf = (fields) =>
  kind(
    `{${Object.entries(fields).map(([name, { source }]) => `${name}: ${source}`)}}`,
    z.object(mapValues(fields, ({ schema }) => schema)),
    fc.record(
      mapValues(fields, ({ values }) => values),
      { noNullPrototype: true },
    ),
  );
const arrayOf = ({ source, schema, values }) => kind(`array(${source})`, z.array(schema), some(values));
const tagged = (tag, member) => objectOf({ t: kind(String(tag), z.literal(tag), fc.constant(tag)), a: member });

const { nested } = fc.letrec((tie) => {
  const inner = tie("nested");
  const pair = fc.tuple(inner, inner);
  const wrapped = (name, wrap) => inner.map((one) => kind(`${name}(${one.source})`, wrap(one.schema), one.values));
  return {
    nested: fc.oneof(
      { maxDepth: 3 },
      leaf,
      keyed(inner).map(objectOf),
      inner.map(arrayOf),
      inner.map((one) => kind(`record(${one.source})`, z.record(z.string(), one.schema), keyed(one.values))),
      pair.map(([a, b]) =>
        kind(`[${a.source}, ${b.source}]`, z.tuple([a.schema, b.schema]), fc.tuple(a.values, b.values)),
      ),
      pair.map(([a, b]) => {
        const [one, other] = [tagged(1, a), tagged(2, b)];
        const schema = z.union([one.schema, other.schema]);
        return kind(`(${one.source} | ${other.source})`, schema, fc.oneof(one.values, other.values));
      }),
      pair.map(([a, b]) => {
        const schema = z.object({ a: a.schema }).and(z.object({ b: b.schema }));
        return kind(`{a: ${a.source}} & {b: ${b.source}}`, schema, objectOf({ a, b }).values);
      }),
      wrapped("optional", (schema) => schema.optional()),
      wrapped("lazy", (schema) => z.lazy(() => schema)),
      wrapped("transform", (schema) => schema.transform((value) => value)),
    ),
  };
});

/** Rails writes no indexes, which is clear only for scalars and for rows that begin with one. */
const { unindexed } = fc.letrec((tie) => {
  const row = fc.tuple(leaf, keyed(tie("unindexed"))).map(([id, rest]) => objectOf({ id, ...rest }));
  return { unindexed: fc.oneof({ maxDepth: 2 }, leaf, leaf.map(arrayOf), row, row.map(arrayOf)) };
});

const brackets = (name, key) => `${name}[${key}]`;
const dots = (name, key) => `${name}.${key}`;
const WRITERS = {
  "PHP and qs": { schemas: nested, member: brackets, item: brackets },
  "Spring and ASP.NET": { schemas: nested, member: dots, item: brackets },
  "ASP.NET with Index": { schemas: nested, member: dots, item: (name, at) => `${name}[k${9 - at}]`, listsKeys: true },
  Rails: { schemas: unindexed, member: brackets, item: (name) => `${name}[]` },
};

function fieldsOf(writer, name, value) {
  if (value instanceof Date) return [[name, value.toISOString()]];
  if (typeof value !== "object" || value === null) return [[name, String(value)]];
  if (!Array.isArray(value)) {
    return Object.entries(value).flatMap(([key, member]) => fieldsOf(writer, writer.member(name, key), member));
  }
  return value.flatMap((item, at) => [
    ...(writer.listsKeys ? [[`${name}.Index`, `k${9 - at}`]] : []),
    ...fieldsOf(writer, writer.item(name, at), item),
  ]);
}

test.each(Object.entries(WRITERS))("as %s write them", async (_, writer) => {
  const samples = writer.schemas.chain((one) => fc.tuple(fc.constant(one), one.values));
  const place = fc.constantFrom("query", "URL-encoded form", "multipart form");
  await fc.assert(
    fc.asyncProperty(samples, place, async ([{ schema }, v], place) => {
      const send = receiver(place, z.object({ v: schema }), { strictQuery: true, strictBody: true });
      expect(await send(fieldsOf(writer, "v", v))).toEqual({ v });
    }),
    seeded(60),
  );
});
