import { toStandardJsonSchema as standard } from "@valibot/to-json-schema";
import { type } from "arktype";
import * as v from "valibot";
import { expect, expectTypeOf, it, describe as suite } from "vitest";
import { z as z4 } from "zod";
import { z } from "zod/v3";
import type { OutputOf, Schema } from "../../src/schema/contract.js";
import {
  describe,
  encoderOf,
  forParameters,
  holdsFile,
  isOptional,
  isSchema,
  namedSchemas,
  parserOf,
} from "../../src/schema/index.js";
import { fromZod3 } from "../../src/schema/zod3.js";
import { componentsOf, encode, faults, issuesOf, parse } from "./support.js";

interface Samples {
  event: Schema;
  pet: Schema;
  tree: Schema;
  picky: Schema[];
  optional: Schema;
  transformed: Schema;
}

const valibotTree: v.GenericSchema = v.object({ children: v.array(v.lazy(() => valibotTree)) });
const zod3Tree: z.ZodTypeAny = z.lazy(() => z.object({ children: z.array(zod3Tree) }));

const libraries: Record<string, Samples> = {
  Valibot: {
    event: standard(
      v.strictObject({
        at: v.date(),
        id: v.bigint(),
        by: v.array(
          v.object({
            name: v.pipe(
              v.string(),
              v.check((name) => name !== ""),
            ),
          }),
        ),
      }),
    ),
    pet: standard(
      v.union([v.object({ kind: v.literal("cat") }), v.object({ kind: v.literal("dog"), age: v.number() })]),
    ),
    tree: standard(valibotTree),
    picky: [
      v.number(),
      v.picklist(["a"]),
      v.pipe(v.string(), v.email()),
      v.pipe(
        v.string(),
        v.check(() => false),
      ),
    ].map((schema) => standard(schema)),
    optional: standard(v.optional(v.string())),
    transformed: standard(v.object({ n: v.pipe(v.string(), v.transform(Number)) })),
  },
  ArkType: {
    event: type({
      "+": "reject",
      at: "Date",
      id: "bigint",
      by: type({ name: type("string").narrow((name) => name !== "") }).array(),
    }),
    pet: type({ kind: "'cat'" }).or({ kind: "'dog'", age: "number" }),
    tree: type.module({ node: { children: "node[]" } }).node,
    picky: [type("number"), type("'a' | 'b'"), type("string.email & string > 9"), type("string").narrow(() => false)],
    optional: type("string | undefined"),
    transformed: type({ n: "string.numeric.parse" }),
  },
  "Zod 3": {
    event: fromZod3(
      z.object({ at: z.date(), id: z.bigint(), by: z.array(z.object({ name: z.string().refine(Boolean) })) }).strict(),
    ),
    pet: fromZod3(
      z.union([z.object({ kind: z.literal("cat") }), z.object({ kind: z.literal("dog"), age: z.number() })]),
    ),
    tree: fromZod3(zod3Tree),
    picky: [z.number(), z.enum(["a"]), z.string().email(), z.literal("a")].map((schema) => fromZod3(schema)),
    optional: fromZod3(z.string().optional()),
    transformed: fromZod3(z.object({ n: z.string().transform(Number) })),
  },
};

suite.each(Object.entries(libraries))("%s", (_name, { event, pet, tree, picky, optional, transformed }) => {
  const sent = { at: "1970-01-01T00:00:00.000Z", id: "9007199254740993", by: [{ name: "n" }] };
  const value = { at: new Date(0), id: 9007199254740993n, by: [{ name: "n" }] };

  it("reads plain data", () => {
    expect(isSchema(event)).toBe(true);
    expect(parse(event, sent)).toEqual(value);
    expect(parse(transformed, { n: "1" })).toEqual({ n: 1 });
  });

  it("calls a missing value required, and cuts a long list", () => {
    expect(faults(parse(event, { ...sent, by: [{}] }))).toEqual(["required by.0.name"]);
    expect(faults(parse(event, { ...sent, by: Array.from({ length: 9 }, () => ({})) }, 2))).toHaveLength(3);
  });

  it.each(["hunter2", "pw", 'a"b\nc'])("never repeats %j", (secret) => {
    for (const { message } of picky.flatMap((schema) => issuesOf(parse(schema, secret)))) {
      expect(message).not.toContain(JSON.stringify(secret).slice(1, -1));
      expect(message).not.toContain(secret);
    }
  });

  it("sends only what is declared", () => {
    expect(encode(event, { ...value, x: 1, by: [{ name: "n", x: 1 }] })).toStrictEqual(sent);
    expect(encode(pet, { kind: "cat", age: 3 })).toStrictEqual({ kind: "cat" });
    expect(encode(pet, { kind: "dog", age: 3, x: 1 })).toStrictEqual({ kind: "dog", age: 3 });
    expect(encode(tree, { children: [{ children: [], x: 1 }] })).toStrictEqual({ children: [{ children: [] }] });
  });

  it("refuses a broken response, and a transform in an output", () => {
    expect(faults(encode(event, { ...value, id: undefined }))).toEqual(["required id"]);
    expect(() => encoderOf(transformed)).toThrow(/transform.*in the handler/);
  });

  it("is documented, with one component for recursion", () => {
    const { resolve, schemas } = componentsOf([event, tree]);
    expect(resolve(describe(event, "output")).properties?.at).toEqual({ type: "string", format: "date-time" });
    expect(Object.keys(schemas)).toEqual([expect.stringMatching(/^Recursive/)]);
    expect(JSON.stringify(schemas)).toContain(`"#/components/schemas/${Object.keys(schemas)[0]}"`);
  });

  it("knows an optional schema", () => expect([optional, event].map(isOptional)).toEqual([true, false]));
});

suite("marks", () => {
  const secret = v.pipe(v.string(), v.metadata({ writeOnly: true }));
  const id = v.pipe(v.number(), v.metadata({ readOnly: true }));
  const users = [
    standard(v.object({ id: v.optional(id), secret: v.nullable(secret) })),
    type({
      "id?": type("number").configure({ readOnly: true } as never),
      secret: type("string").configure({ writeOnly: true } as never),
    }),
  ];

  it.each(users.map((user) => [user]))("keep one-way fields to their direction", (user) => {
    expect(parse(user, { id: 1, secret: "s" })).toEqual({ secret: "s" });
    expect(encode(user, { id: 1, secret: "s" })).toEqual({ id: 1 });
    expect(parse(forParameters(user), { id: 1, secret: "s" })).toEqual({ id: 1, secret: "s" });
  });

  it("cannot make a required field readOnly", () => {
    expect(() => parserOf(standard(v.object({ id })))).toThrow('"id" is required');
  });

  it("name components", () => {
    const named = (schema: v.GenericSchema) => v.pipe(schema, v.metadata({ id: "Name" }));
    const identityOf = (schema: v.GenericSchema) => [...namedSchemas(standard(schema))][0]?.[1];
    expect(Object.keys(componentsOf([standard(v.array(named(v.string())))]).schemas)).toEqual(["Name"]);
    expect(identityOf(v.array(named(v.string())))).toBe(identityOf(named(v.string())));
    expect(identityOf(named(v.number()))).not.toBe(identityOf(named(v.string())));
  });
});

it("converts only what no other branch takes as it is", () => {
  const schema = standard(v.union([v.number(), v.bigint()]));
  expect([parse(schema, 5), parse(schema, "5"), encode(schema, 5n)]).toEqual([5, 5n, "5"]);
});

it("finds files", () => {
  const schemas = [standard(v.object({ upload: v.file() })), type({ upload: "File" }), type({ name: "string" })];
  expect(schemas.map(holdsFile)).toEqual([true, true, false]);
});

it("keeps the types, tuples and asynchronous checks of Zod 3", async () => {
  const pair = fromZod3(z.tuple([z.date(), z.string().refine(async (text) => text !== "")]));
  expectTypeOf<OutputOf<typeof pair>>().toEqualTypeOf<[Date, string]>();
  expect(describe(pair, "input").schema.prefixItems).toHaveLength(2);
  expect(faults(await parse(pair, ["2026-03-01", ""]))).toEqual(["custom 1"]);
});

it("names the wrapper that a schema needs", () => {
  expect(() => parserOf(z.string())).toThrow("fromZod3()");
  expect(() => parserOf(v.string())).toThrow("toStandardJsonSchema()");
  expect(() => fromZod3(z4.string())).toThrow("needs no wrapper");
});
