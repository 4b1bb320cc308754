import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { z as old } from "zod-4.1";
import { patchOf } from "zornica";
import { describe as describeSchema } from "../../src/schema/index.js";
import { testApi } from "../support/server.js";
import { captureWarnings, encode, faults, parse, received, sent } from "./support.js";

const secret = z.string().meta({ writeOnly: true });
const assigned = z.string().meta({ readOnly: true });
const User = z.object({ name: z.string(), role: assigned, password: secret });
const Unmarked = z.object({ name: z.string(), role: z.string(), password: z.string() });
const ana = () => ({ name: "Ana", role: "admin", password: "hunter2" });
const same = { decode: (value) => value, encode: (value) => value };
const register = (spec) => testApi().api.post("/", spec, () => {});

const Chain = z.object({
  ...User.shape,
  get next() {
    return Chain.optional();
  },
});
const LooseChain = z.looseObject({
  get next() {
    return LooseChain.optional();
  },
});

describe.each(
  Object.entries({
    "a pipe into a loose object": User.pipe(z.looseObject({ name: z.string() })),
    "a pipe into an object without the marks": User.pipe(Unmarked),
    "a pipe from an object without the marks": Unmarked.pipe(User),
    "a pipe into a record": User.pipe(z.record(z.string(), z.string())),
    "a pipe into a record with enum keys": User.pipe(z.partialRecord(z.enum(["name", "role", "password"]), z.string())),
    "a pipe from a union": z.union([z.null(), User]).pipe(z.looseObject({})),
    "a pipe from a pipe": z.looseObject({}).pipe(User).optional().pipe(z.looseObject({})),
    "a pipe into a pipe": User.pipe(z.looseObject({}).pipe(z.looseObject({}))),
    "a pipe into a custom schema": User.pipe(z.custom(() => true)),
    "a pipe of recursive objects": Chain.pipe(LooseChain),
    "a codec that marks its wire side": z.codec(User, Unmarked, same),
    "a codec that marks its decoded side": z.codec(Unmarked, User, same),
    "an intersection that declares them again": Unmarked.and(User),
    "a lazy schema": z.lazy(() => User),
    "a catch": User.catch(ana()),
    "a prefault": User.prefault(ana()),
    "Zod Mini": mini.pipe(mini.object(User.shape), mini.looseObject({})),
    "an older copy of Zod": old.object({
      name: old.string(),
      role: old.string().meta({ readOnly: true }),
      password: old.string().meta({ writeOnly: true }).nullable(),
    }),
    "fields from an older copy of Zod": z.object({
      name: old.string(),
      role: old.string().meta({ readOnly: true }).optional(),
      password: old.string().meta({ writeOnly: true }),
    }),
  }),
)("through %s", (_, schema) => {
  it("no writeOnly or undeclared value leaves", async () => {
    captureWarnings();
    const user = { ...ana(), hash: "x" };
    expect(await sent(schema, user)).toEqual({ name: "Ana", role: "admin" });
    expect(await sent(z.object({ all: z.array(schema) }), { all: [{ name: "Ana", role: "admin" }] })).toEqual({
      all: [{ name: "Ana", role: "admin" }],
    });
    expect(user).toEqual({ ...ana(), hash: "x" });
  });

  it("no readOnly value enters, and none is required", () => {
    captureWarnings();
    expect(received(schema, ana())).toEqual({ name: "Ana", password: "hunter2" });
    expect(received(schema, { name: "Ana", password: "hunter2" })).toEqual({ name: "Ana", password: "hunter2" });
  });
});

it.each(
  Object.entries({
    "a loose object": User.loose(),
    "a loose object around it": z.looseObject({ user: User }),
    "an intersection with a record": z.object({ user: User }).and(z.record(z.string(), z.any())),
  }),
)("a toJSON method cannot put a secret back through %s", async (_, schema) => {
  const entity = { name: "Ana", role: "admin", user: { name: "Ana", role: "admin" }, toJSON: ana };
  expect(await sent(schema, entity)).toEqual({ name: "Ana", role: "admin", user: { name: "Ana", role: "admin" } });
});

describe("a pipe", () => {
  it("filters at every depth of what its second side passes through", async () => {
    const team = z.object({ lead: User, all: z.array(User), at: z.date() }).pipe(z.looseObject({ lead: z.unknown() }));
    const user = { name: "Ana", role: "admin" };
    expect(await sent(team, { lead: ana(), all: [ana()], at: new Date(0) })).toEqual({
      lead: user,
      all: [user],
      at: "1970-01-01T00:00:00.000Z",
    });
    expect(await sent(Chain.pipe(LooseChain), { ...ana(), next: { ...ana(), hash: "x" } })).toEqual({
      ...user,
      next: user,
    });
  });

  it("sends the second side's types, and not the fields that it dropped", async () => {
    const schema = z
      .object({ n: z.string(), on: z.stringbool(), gone: z.string() })
      .pipe(z.object({ n: z.coerce.number(), on: z.boolean() }));
    expect(await sent(schema, { n: 1, on: true })).toEqual({ n: 1, on: "true" });
  });

  it("lets its second side give a readOnly field a default", () => {
    const schema = User.pipe(z.object({ role: z.string().default("member") }));
    expect(parse(schema, ana())).toEqual({ role: "member" });
  });
});

describe("an intersection with a loose side", () => {
  it("does not put back what a transformed side dropped", () => {
    const schema = User.transform((user) => ({ ...user })).and(z.looseObject({}));
    expect(parse(schema, ana())).toEqual({ name: "Ana", password: "hunter2" });
  });

  it("does not put back the members of maps, or those under a marked catchall", async () => {
    const maps = z.map(z.string(), z.unknown()).and(z.map(z.string(), User));
    expect(await sent(maps, new Map([["a", ana()]]))).toEqual({ a: { name: "Ana", role: "admin" } });
    expect(parse(maps, { a: ana() })).toEqual(new Map([["a", { name: "Ana", password: "hunter2" }]]));
    const rest = z.object({ name: z.string() }).catchall(secret).and(z.looseObject({}));
    expect(await sent(rest, ana())).toEqual({ name: "Ana" });
  });

  it("keeps a field that only another branch of a union marks", () => {
    const branches = [
      z.object({ kind: z.literal("made"), id: assigned }),
      z.object({ kind: z.literal("given"), id: z.string() }),
    ];
    const schema = z.union(branches).and(z.object({ at: z.int() }));
    expect(parse(schema, { kind: "given", id: "a", at: 1 })).toEqual({ kind: "given", id: "a", at: 1 });
    expect(parse(schema, { kind: "made", id: "a", at: 1 })).toEqual({ kind: "made", at: 1 });
  });
});

describe("a codec whose wire side has no field of the marked name", () => {
  const asText = () => z.codec(z.string(), User, { decode: JSON.parse, encode: JSON.stringify });

  it("cannot write a secret into text", async () => {
    expect(await sent(asText(), ana())).toBe('{"name":"Ana","role":"admin"}');
  });

  it("warns that decode decides what a readOnly field holds", () => {
    const warnings = captureWarnings();
    register({ input: { body: z.object({ user: asText() }) } });
    expect(warnings).toEqual([
      expect.stringMatching(/POST \/: .*codec at user whose decoded side marks "role" readOnly/),
    ]);
  });

  it("warns that a renamed secret is withheld from encode", () => {
    const warnings = captureWarnings();
    register({ output: z.codec(z.object({ pw: z.string().optional() }), z.object({ password: secret }), same) });
    expect(warnings).toEqual([expect.stringContaining("removed before encode is called")]);
  });

  it("is silent where decode must have made the field itself", () => {
    const warnings = captureWarnings();
    const Made = z.object({ name: z.string(), role: assigned });
    const schema = z.codec(z.object({ name: z.string() }), Made, {
      ...same,
      decode: (user) => ({ ...user, role: "member" }),
    });
    expect(parse(schema, ana())).toEqual({ name: "Ana", role: "member" });
    expect(warnings).toEqual([]);
  });
});

describe("a mark on something that is no field", () => {
  it.each([
    ["an array", z.array(assigned), ["a"]],
    ["a set", z.set(assigned), ["a"]],
    ["a record", z.record(z.string(), assigned), { k: "a" }],
    ["a map", z.map(z.string(), assigned), { k: "a" }],
    ["a tuple", z.tuple([assigned]), ["a"]],
  ])("drops %s of readOnly values, with a warning", (_, roles, value) => {
    const warnings = captureWarnings();
    expect(parse(z.object({ roles }), { roles: value })).toEqual({});
    expect(warnings).toEqual([
      expect.stringContaining("drops the field roles, because its members are marked readOnly"),
    ]);
  });

  it("reads a list that is itself marked readOnly: false, and a record whose keys are marked", () => {
    const schema = z.object({ ids: z.array(assigned).meta({ readOnly: false }), scores: z.record(assigned, z.int()) });
    expect(parse(schema, { ids: ["a"], scores: { a: 1 } })).toEqual({ ids: ["a"], scores: { a: 1 } });
  });

  it("drops the other fields of an object whose catchall is readOnly", () => {
    expect(parse(z.object({ name: z.string() }).catchall(assigned), ana())).toEqual({ name: "Ana" });
  });

  it.each([
    ["the whole body", z.array(assigned), "the whole value"],
    ["one item of a tuple", z.object({ pair: z.tuple([assigned, z.int()]) }), "an item of the tuple at pair"],
  ])("warns that readOnly cannot hold on %s", (_, body, place) => {
    const warnings = captureWarnings();
    register({ input: { body } });
    expect(warnings).toEqual([expect.stringContaining(`readOnly mark on ${place}`)]);
  });

  it("withholds a union of which any branch is writeOnly", async () => {
    const pin = z.union([z.int().meta({ writeOnly: false }), secret]);
    expect(await sent(z.object({ pin }), { pin: "1234" })).toEqual({});
  });

  it("withholds a template literal that is made from a secret", async () => {
    expect(await sent(z.object({ key: z.templateLiteral(["sk_", secret]) }), { key: "sk_1" })).toEqual({});
  });

  it("chooses a branch by a writeOnly tag without sending the tag", async () => {
    const kind = (name) => z.literal(name).meta({ writeOnly: true });
    const Key = z.discriminatedUnion("kind", [
      z.object({ kind: kind("public"), key: z.string() }),
      z.object({ kind: kind("private"), key: secret }),
    ]);
    expect([await sent(Key, { kind: "private", key: "k" }), await sent(Key, { kind: "public", key: "k" })]).toEqual([
      {},
      { key: "k" },
    ]);
  });
});

describe("a union whose branches have marked fields", () => {
  it("takes the branch that Zod takes, where the first fits only because its field is withheld", async () => {
    const Token = z.object({ token: z.string() });
    expect(await sent(z.union([z.object({ password: secret }), Token]), { token: "t" })).toEqual({ token: "t" });
    expect(await sent(z.union([z.object({ password: secret }), Token]), { token: "t", password: "p" })).toEqual({});
    expect(received(z.union([z.object({ role: assigned }), Token]), { token: "t" })).toEqual({ token: "t" });
  });

  it("keeps the first branch where a later one declares no more", () => {
    const schema = z.union([User, z.object({ name: z.string() })]);
    expect(received(schema, { name: "Ana", password: "p" })).toEqual({ name: "Ana", password: "p" });
  });

  it("does not send a secret by a branch that its writeOnly literal rules out", async () => {
    const kind = (name) => z.literal(name).meta({ writeOnly: true });
    const Key = z.union([
      z.object({ kind: kind("public"), key: z.string() }).optional(),
      z.strictObject({ kind: kind("private"), key: secret }),
    ]);
    expect(await sent(Key, { kind: "private", key: "k" })).toEqual({});
    expect(await sent(Key, { kind: "private", key: "k", other: 1 })).toEqual({});
    expect(await sent(Key, { kind: "public", key: "k" })).toEqual({ key: "k" });
  });

  it.each([
    ["a loose object", z.union([z.looseObject({ name: z.string() }), User])],
    ["anything", z.union([User, z.unknown()])],
    ["a list of records", z.union([z.array(User), z.array(z.record(z.string(), z.string()))])],
  ])("warns in each direction where another branch is %s", (_, schema) => {
    const warnings = captureWarnings();
    register({ input: { body: schema }, output: schema });
    expect(warnings.toSorted()).toEqual([
      expect.stringContaining('Where that branch is chosen, "role" is read'),
      expect.stringContaining('Where that branch is chosen, "password" is sent'),
    ]);
  });

  it("is silent where a literal tells the branches apart, or both declare the fields", () => {
    const warnings = captureWarnings();
    const tagged = z.union([User.extend({ kind: z.literal("user") }), z.looseObject({ kind: z.literal("other") })]);
    for (const schema of [tagged, z.union([User, User.loose()])]) register({ input: { body: schema }, output: schema });
    expect(warnings).toEqual([]);
  });

  it("warns where z.xor() needs a withheld field to tell its branches apart", () => {
    const warnings = captureWarnings();
    register({ output: z.xor([z.object({ password: secret }), z.object({ token: z.string() })]) });
    expect(warnings).toEqual([expect.stringMatching(/z\.xor\(\) .* "password"/)]);
  });
});

describe("the document shows no secret", () => {
  it.each(
    Object.entries({
      "in an object's default": User.default(ana()),
      "in a prefault": User.prefault(ana()),
      "in the default of a list of records": z.array(z.record(z.string(), User)).default([{ a: ana() }]),
      "in the default of a set": z.set(User).default(new Set([ana()])),
      "in a default given as metadata": User.meta({ default: ana() }),
      "in a catch": User.catch(ana()),
      "in examples": z.array(User).meta({ examples: [[ana()]], example: [ana()] }),
      "in the examples of a component": User.meta({ id: "Exemplary", examples: [ana()] }),
      "in the default of the field": secret.default("hunter2"),
      "in a default below the field": z.object({ key: z.string().default("hunter2") }).meta({ writeOnly: true }),
      "in a field of a default that only another branch declares": z
        .union([z.object({ name: z.string() }), z.object({ password: z.string() })])
        .default(ana()),
      "in an undeclared field of a default": z.object({ name: z.string() }).default(ana()),
    }),
  )("%s", (_, field) => {
    const uses = ["input", "output"].map((direction) => describeSchema(z.object({ field }), direction));
    expect(JSON.stringify(uses)).not.toContain("hunter2");
  });

  it("but keeps the rest of an example", () => {
    expect(describeSchema(User.meta({ examples: [ana()] }), "output").schema.examples).toEqual([
      { name: "Ana", role: "admin" },
    ]);
  });
});

describe("a schema from an older copy of Zod", () => {
  const Account = old.object({ at: old.date(), plan: old.string().default("free") }).meta({ id: "Account" });

  it("keeps its id, and can be patched", () => {
    captureWarnings();
    expect(Object.keys(describeSchema(old.array(Account), "output").definitions)).toEqual(["Account"]);
    expect(received(Account, { at: "1970-01-01T00:00:00Z" })).toEqual({ at: new Date(0), plan: "free" });
    expect(parse(patchOf(Account), {})).toEqual({});
  });

  it("is warned about once, because that version can lose a mark", async () => {
    // The warning is given once in a process, so this test loads the framework anew.
    vi.resetModules();
    const { parserOf } = await import("../../src/schema/index.js");
    const warnings = captureWarnings();
    for (const schema of [Account, old.string()]) parserOf(schema);
    expect(old.string().meta({ writeOnly: true }).min(8).meta()).toBeUndefined();
    expect(warnings).toEqual([expect.stringContaining("a second copy of Zod, 4.1.12")]);
  });
});

describe("a refinement that reads a readOnly field", () => {
  const reads = (user) => user.role.length > 0;

  it.each(
    Object.entries({
      "of its object": User.refine(reads),
      "asynchronously, twice": User.refine(async (user) => user.role.length).refine(async (u) => u?.role.length),
      "by destructuring": User.refine(({ role: given }) => given.length > 0),
      "of a frozen object": User.readonly().refine(reads),
      "of an intersection": User.and(z.object({})).refine(reads),
    }),
  )("%s, and nothing else, is skipped, and registration says so", async (_, schema) => {
    const warnings = captureWarnings();
    register({ input: { body: schema } });
    expect(warnings).toEqual([expect.stringContaining("If it throws on that, it is skipped")]);
    expect(await parse(schema, ana())).toStrictEqual({ name: "Ana", password: "hunter2" });
    expect(warnings).toHaveLength(1);
  });

  const isLong = (user) => user.password.length > 20;
  it.each(
    Object.entries({
      "before it checks a client's field": User.refine((user) => user.role.length > 0 && user.password.length > 20),
      "before a client's field makes it throw": User.refine((user) => user.role !== "x" && new URL(user.name).host),
      "before it hands the value on": User.refine((user) => user.role.length > 0 && isLong(user)),
      "before it spreads the value": User.refine((user) => user.role.length > 0 && isLong({ ...user })),
      "beside the rest of the value": User.refine(({ role, ...rest }) => role.length > 0 && isLong(rest)),
      "before it reads its arguments": User.refine(function (user) {
        // biome-ignore lint/complexity/noArguments: a way to reach the value without its name
        return user.role.length > 0 && isLong(arguments[0]);
      }),
      "in superRefine": User.superRefine((user, context) => reads(user) && context.addIssue("Too short")),
      "that another branch takes from the client": z
        .union([z.object({ role: z.string().optional(), name: z.string() }), User])
        .refine(reads),
    }),
  )("%s fails the request, and the cause is logged once", async (_, schema) => {
    const warnings = captureWarnings();
    for (const _request of [1, 2]) {
      await expect(async () => parse(schema, { name: "Ana", password: "hunter2" })).rejects.toThrow(TypeError);
    }
    expect(warnings.filter((warning) => warning.includes("If it reads a readOnly field (role)"))).toHaveLength(1);
  });

  it("is not skipped where a codec has filled the field from the request", () => {
    captureWarnings();
    const decoded = z.object({ role: assigned }).refine((user) => new URL(user.role).host === "example.com");
    const schema = z.codec(z.string(), decoded, { decode: (role) => ({ role }), encode: ({ role }) => role });
    expect(() => parse(schema, "no address")).toThrow(TypeError);
  });

  it("is told from one that reads a kept field of the same name", () => {
    const warnings = captureWarnings();
    const Order = z.object({ id: assigned, items: z.array(z.object({ id: z.string() })) });
    register({ input: { body: Order.refine((order) => order.items.every((item) => item.id !== "")) } });
    expect(warnings).toEqual([]);
    register({ input: { body: Order.refine((order) => order.items.every((item) => item.id !== order.id)) } });
    expect(warnings).toEqual([expect.stringMatching(/"id", .* the request gets a 500/)]);
  });

  it("is named at registration, with what it sees, and so is a transform", () => {
    const warnings = captureWarnings();
    register({ input: { body: User.refine(reads) } });
    register({ input: { body: User.transform(({ role }) => role) } });
    register({ input: { body: User.overwrite((user) => ({ ...user, name: user.role })) } });
    register({ input: { body: User.refine((user) => user.name !== user.password) } });
    expect(warnings).toEqual([
      expect.stringMatching(/POST \/: .*refinement .* "role", which is undefined in a request/),
      expect.stringMatching(/transform .* "role", which is undefined in a request/),
      expect.stringMatching(/transform .* "role", which is undefined in a request/),
    ]);
  });

  it("still refuses, and does not stop the next refinement from refusing", () => {
    captureWarnings();
    expect(
      faults(
        parse(
          User.refine((user) => user.role !== undefined),
          ana(),
        ),
      ),
    ).toEqual(["custom"]);
    expect(
      faults(
        parse(
          User.refine(reads).refine(() => false),
          ana(),
        ),
      ),
    ).toEqual(["custom"]);
  });

  it("still runs on a response", () => {
    expect(faults(encode(User.refine(reads), { ...ana(), role: "" }))).toEqual(["custom"]);
  });

  it("is not skipped for an error that has another cause", async () => {
    captureWarnings();
    expect(() =>
      parse(
        User.refine((user) => user.nickname.length > 0),
        ana(),
      ),
    ).toThrow(TypeError);
    const lookUp = (user) => Promise.reject(new Error(`No database for ${user.role}`));
    await expect(parse(User.refine(lookUp), ana())).rejects.toThrow("No database");
  });
});

describe("registration warns of a mark that is undone by", () => {
  const tagged = (tag) => [z.looseObject({ kind: tag("open") }), User.extend({ kind: tag("user") })];
  const marked = (mark) => (kind) => z.literal(kind).meta({ [mark]: true });
  const body = (schema) => ({ input: { body: schema } });

  it.each([
    ["a catch that returns its input", body(User.catch((context) => context.input)), /\.catch\(\) .* "role"/],
    ["a catch around a list", body(z.array(User).catch(({ value }) => value)), /\.catch\(\) .* "role"/],
    ["z.property() in a body", body(z.looseObject({}).check(z.property("role", assigned))), /readOnly mark has no/],
    ["z.property() in an output", { output: z.any().check(z.property("user", User)) }, /writeOnly mark has no/],
    ["z.property() on the dropped field", body(User.check(z.property("role", z.string()))), /so it is refused/],
    ["an open branch, where tags are readOnly", body(z.union(tagged(marked("readOnly")))), /"role" is read/],
    [
      "an open branch, where discriminators are writeOnly",
      { output: z.discriminatedUnion("kind", tagged(marked("writeOnly"))) },
      /"password" is sent/,
    ],
    [
      "an open branch, where tags have defaults",
      body(z.union(tagged((kind) => z.literal(kind).default(kind)))),
      /"role" is read/,
    ],
  ])("%s", (_, spec, message) => {
    const warnings = captureWarnings();
    register(spec);
    expect(warnings).toEqual([expect.stringMatching(message)]);
  });

  it("nothing else", () => {
    const warnings = captureWarnings();
    register(body(User.catch(({ issues }) => ({ ...ana(), name: issues[0].code }))));
    register(body(Unmarked.catch((context) => context.input)));
    register({ ...body(z.union(tagged(z.literal))), output: User.check(z.property("password", secret)) });
    register(body(z.object({ user: User }).check(z.property("user", User.partial()))));
    expect(warnings).toEqual([]);
  });
});

describe("a codec whose two sides have the same mark", () => {
  const encode = (user) => ({ ...user, password: user.password.toUpperCase() });

  it.each([
    ["alike", User.extend({})],
    ["one schema", User],
  ])("lets encode read the writeOnly field, and withholds it, where the sides are %s", async (_, decoded) => {
    expect(await sent(z.codec(User, decoded, { ...same, encode }), ana())).toEqual({ name: "Ana", role: "admin" });
  });

  it("does not require a readOnly field that it renames", () => {
    captureWarnings();
    const schema = z.codec(z.object({ user_id: assigned }), z.object({ userId: assigned }), {
      decode: (wire) => ({ userId: wire.user_id }),
      encode: (user) => ({ user_id: user.userId }),
    });
    expect(received(schema, { user_id: "7" })).toEqual({});
  });
});
