import { expect, it, describe as suite } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { collectComponents } from "../../openapi/components.js";
import type { JsonSchema } from "../../openapi/json-schema.js";
import { NOT_EXPRESSIBLE, READING } from "../../openapi/schema-description.js";
import { duration } from "../../src/schema/duration.js";
import { describe, namedSchemas } from "../../src/schema/index.js";
import { componentsOf } from "./support.js";

const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const input = (schema: z.ZodType) => describe(schema, "input").schema;
const date = { type: "string", format: "date-time" };

it.each<[string, z.ZodType, JsonSchema]>([
  ["an integer", z.int().min(1), { type: "integer", minimum: 1 }],
  ["a date", z.coerce.date(), { type: "string", format: "date-time", [READING]: "nonblank" }],
  ["an int64", z.int64(), { type: "string", format: "int64", pattern: "^-?[0-9]+$", [READING]: "nonblank" }],
  ["a coercion", z.coerce.boolean(), { type: "boolean" }],
  ["a codec", z.stringbool().default(true), { type: "string", default: "true", [READING]: "boolean" }],
  ["a preprocessor", z.preprocess(Number, z.int()), { type: "integer", [READING]: "raw" }],
  ["a pipe", z.string().trim().pipe(z.string().max(3)), { type: "string", maxLength: 3 }],
  ["a frozen value", z.string().readonly(), { type: "string" }],
  ["a nullable", z.string().nullable(), { type: ["string", "null"] }],
  [
    "a file",
    z.file().max(9).mime("image/png"),
    { type: "string", format: "binary", contentMediaType: "image/png", [READING]: "file" },
  ],
])("describes %s", (_name, schema, expected) => expect(input(schema)).toEqual(expected));

it("keeps a style set on any wrapper", () => {
  const list = z.array(z.int());
  const style = { style: "pipeDelimited", explode: false };
  const query = z.object({
    a: list.meta(style).nullable(),
    b: list.optional().meta(style),
    c: list.default([]).meta(style),
  });
  expect(input(query).properties).toMatchObject({ a: style, b: style, c: style });
});

it("states constant defaults as they travel, and no computed ones", () => {
  const constant = [z.date().default(new Date(0)), z.bigint().default(5n), duration().default(90_000)];
  expect(constant.map((schema) => input(schema).default)).toEqual(["1970-01-01T00:00:00.000Z", "5", "1m30s"]);
  const computed = [
    z.date().default(() => new Date()),
    z.number().default(Date.now),
    z.string().default(() => new Date().toISOString()),
    z.string().default(() => crypto.randomUUID()),
  ];
  for (const schema of computed) expect(input(schema)).not.toHaveProperty("default");
});

it("requires fields by direction", () => {
  const schema = z.object({
    id: z.int().meta({ readOnly: true }),
    secret: z.string().meta({ writeOnly: true }),
    role: z.string().default("member"),
    bio: z.string().optional(),
  });
  expect([input(schema).required, describe(schema, "output").schema.required]).toEqual([["secret"], ["id", "role"]]);
});

it("maps a discriminator to named members", () => {
  const Cat = z.object({ kind: z.enum(["cat", "kitten"]) }).meta({ id: "Cat" });
  const Dog = z.object({ kind: z.literal("dog") }).meta({ id: "Dog" });
  expect(input(z.discriminatedUnion("kind", [Cat, Dog]))).toEqual({
    oneOf: [ref("Cat"), ref("Dog")],
    discriminator: {
      propertyName: "kind",
      mapping: { cat: ref("Cat").$ref, kitten: ref("Cat").$ref, dog: ref("Dog").$ref },
    },
  });
  expect(input(z.discriminatedUnion("kind", [Cat, Dog.extend({})]))).not.toHaveProperty("discriminator");
});

suite("ids", () => {
  const User = z.object({ name: z.string() }).meta({ id: "User", description: "A user" });
  const identities = (schema: z.ZodType | mini.ZodMiniType) =>
    new Set([...namedSchemas(schema)].map(([, of]) => of)).size;

  it("refers to a component from its copies", () => {
    expect(input(User)).toEqual(ref("User"));
    expect(input(User.describe("The owner").refine(Boolean))).toEqual({ ...ref("User"), description: "The owner" });
  });

  it("gives copies one identity, and other schemas another", () => {
    expect(identities(z.tuple([User, User.describe("x"), User.meta({ id: "User" }), User.refine(Boolean)]))).toBe(1);
    expect(identities(z.tuple([User, z.object({}).meta({ id: "User" })]))).toBe(2);
    const Name = mini.string().check(mini.meta({ id: "Name" }));
    expect(identities(mini.tuple([Name, Name.check(mini.describe("x"))]))).toBe(1);
  });

  it("refuses an id that cannot name a component", () => {
    expect(() => namedSchemas(z.array(z.int().meta({ id: "A user" })))).toThrow('"A user" cannot name');
  });

  it("names anonymous recursion by its content", () => {
    const tree = (leaf: z.ZodType) => {
      const node: z.ZodType = z.lazy(() => z.union([leaf, z.array(node)]));
      return node;
    };
    const { schemas } = componentsOf([tree(z.int()), z.object({ at: tree(z.int()) }), tree(z.string())]);
    expect(Object.keys(schemas)).toHaveLength(2);
    for (const [name, schema] of Object.entries(schemas)) expect(schema.anyOf?.[1]).toMatchObject({ items: ref(name) });
  });
});

suite("components", () => {
  it("shares one between directions, with one-way fields marked and not required", () => {
    const User = z
      .strictObject({
        at: z.date(),
        id: z.int().default(0).meta({ readOnly: true }),
        secret: z.string().meta({ writeOnly: true }),
      })
      .meta({ id: "User" });
    const { schemas } = componentsOf([User]);
    expect(Object.keys(schemas)).toEqual(["User"]);
    expect(schemas.User?.required).toEqual(["at"]);
    expect(schemas.User?.properties).toMatchObject({ at: date, id: { readOnly: true }, secret: { writeOnly: true } });
  });

  const Role = z.object({ name: z.string().default("member") }).meta({ id: "Role" });

  it("splits those that differ, and those that reach one through a cycle", () => {
    const Team = z
      .object({
        get members() {
          return z.array(Member);
        },
      })
      .meta({ id: "Team" });
    const Member: z.ZodType = z.object({ team: Team, role: Role }).meta({ id: "Member" });
    const { schemas, resolve } = componentsOf([Team]);
    expect(Object.keys(schemas)).toEqual(["Member", "MemberInput", "Role", "RoleInput", "Team", "TeamInput"]);
    expect(schemas.MemberInput?.properties).toEqual({ team: ref("TeamInput"), role: ref("RoleInput") });
    expect([resolve(describe(Team, "input")), resolve(describe(Team, "output"))]).toEqual([
      ref("TeamInput"),
      ref("Team"),
    ]);
  });

  it("does not split over a one-way field, or a schema used in one direction", () => {
    const { schemas } = componentsOf([z.object({ role: Role.meta({ readOnly: true }) }).meta({ id: "User" })]);
    expect(Object.keys(schemas)).toEqual(["Role", "User"]);
    expect(Object.keys(componentsOf([Role], ["input"]).schemas)).toEqual(["Role"]);
  });

  it("does not split over additionalProperties", () => {
    const use = (direction: "input" | "output", A: JsonSchema) => ({ direction, schema: ref("A"), definitions: { A } });
    const uses = [use("output", { type: "object", additionalProperties: false }), use("input", { type: "object" })];
    expect(collectComponents(uses).schemas).toEqual({ A: { type: "object" } });
  });

  it("names both schemas when the input's name is taken", () => {
    expect(() => componentsOf([Role, z.int().meta({ id: "RoleInput" })])).toThrow(/"Role".*"RoleInput"/);
  });

  it("emits only what is reached", () => {
    const description = describe(z.object({ role: Role }).meta({ id: "Query" }), "input");
    expect(Object.keys(collectComponents([{ ...description, schema: ref("Role") }]).schemas)).toEqual(["Role"]);
  });

  it("strips hints, but not fields with their names or marks of the inexpressible", () => {
    const schema = z.object({ style: z.date().meta({ style: "form", explode: true }), other: z.symbol() });
    expect(componentsOf([schema]).resolve(describe(schema, "input")).properties).toEqual({
      style: date,
      other: { [NOT_EXPRESSIBLE]: expect.stringContaining("Symbol") },
    });
  });
});
