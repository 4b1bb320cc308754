import { type } from "arktype";
import * as v from "valibot";
import { describe, expect, it } from "vitest";
import { z } from "zod/v3";
import { fromZod3 } from "zornica/zod3";
import { captureWarnings, documented, sent } from "../support.js";
import { documentOf, post, readQuery, respond, valibot } from "./support.js";

let calls = 0;
const next = () => ++calls;
const zod3Tree = (value) => z.object({ value, kids: z.array(z.lazy(() => zod3Tree(value))) });
const valibotTree = (value) => v.object({ value, kids: v.array(v.lazy(() => valibotTree(value))) });

const libraries = [
  {
    name: "Zod 3",
    field: (x) => fromZod3(z.object({ x })),
    nothing: [z.void(), z.undefined()].map((schema) => fromZod3(schema)),
    date: z.date(),
    bytes: z.instanceof(Uint8Array),
    buffer: z.instanceof(Buffer),
    matching: (regex) => z.string().regex(regex),
    anyObject: z.object({}).passthrough(),
    unknown: z.unknown(),
    gaps: z.array(z.string().optional()),
    strictLists: z.union([
      z.array(z.object({ a: z.string() }).strict()),
      z.array(z.object({ a: z.string(), b: z.string() }).strict()),
    ]),
    withDefault: (value) => z.number().default(value),
  },
  {
    name: "Valibot",
    field: (x) => valibot(v.object({ x })),
    nothing: [v.void(), v.undefined()].map(valibot),
    date: v.date(),
    bytes: v.instance(Uint8Array),
    buffer: v.instance(Buffer),
    matching: (regex) => v.pipe(v.string(), v.regex(regex)),
    anyObject: v.looseObject({}),
    unknown: v.unknown(),
    gaps: v.array(v.optional(v.string())),
    strictLists: v.union([
      v.array(v.strictObject({ a: v.string() })),
      v.array(v.strictObject({ a: v.string(), b: v.string() })),
    ]),
    withDefault: (value) => v.optional(v.number(), value),
  },
  {
    name: "ArkType",
    field: (x) => type({ x }),
    nothing: [type("undefined")],
    date: "Date",
    bytes: "TypedArray.Uint8",
    buffer: type.instanceOf(Buffer),
    matching: (regex) => regex,
    anyObject: "object",
    unknown: "unknown",
    gaps: "(string | undefined)[]",
    strictLists: type({ "+": "reject", a: "string" })
      .array()
      .or(type({ "+": "reject", a: "string", b: "string" }).array()),
    withDefault: (value) => ["number", "=", value],
  },
];

describe.each(libraries)("$name", ({ field, ...types }) => {
  it("answers 204 for an output that takes only undefined", async () => {
    for (const output of types.nothing) expect(await respond(output, undefined)).toMatchObject({ status: 204 });
  });

  it.each(["2026-03-01T09:30Z", "2026-03-01T09:30:00.000+0000"])("reads the date %s", async (x) => {
    const expected = { x: new Date("2026-03-01T09:30:00Z") };
    expect((await post(field(types.date), { x })).received).toEqual(expected);
    expect(await readQuery(field(types.date), new URLSearchParams({ x }))).toEqual(expected);
  });

  it.each([
    ["bytes", Uint8Array],
    ["buffer", Buffer],
  ])("carries %s as base64, both ways", async (kind, Class) => {
    const [schema, x] = [field(types[kind]), Class.from([1, 2, 255])];
    expect((await respond(schema, { x })).body).toEqual({ x: "AQL/" });
    expect((await post(schema, { x: "AQL/" })).received).toStrictEqual({ x });
    expect((await post(schema, { x: "not base64" })).status).toBe(422);
    expect(documentOf(schema).request.properties.x).toMatchObject({ type: "string", contentEncoding: "base64" });
  });

  it("sends a Buffer as base64 where any bytes are declared", async () => {
    expect((await respond(field(types.bytes), { x: Buffer.from([1, 2, 255]) })).body).toEqual({ x: "AQL/" });
  });

  it("documents a pattern that ignores case", () => {
    const isValid = documented(field(types.matching(/^[a-f]+$/i)), "output");
    expect(["abc", "ABC", "xyz"].map((x) => isValid({ x }))).toEqual([true, true, false]);
  });

  it("leaves out a pattern that JSON Schema cannot state, and warns", () => {
    const warnings = captureWarnings();
    expect(documentOf(field(types.matching(/^(a)\1$/i))).request.properties.x).toEqual({ type: "string" });
    expect(warnings).toEqual([expect.stringMatching(/at x: The document leaves out the pattern/)]);
  });

  it("sends the fields of an object that takes any", async () => {
    expect(await sent(field(types.anyObject), { x: { a: { b: 1n } } })).toEqual({ x: { a: { b: "1" } } });
  });

  it("sends undefined as the document allows", async () => {
    expect(await sent(field(types.unknown), { x: undefined })).toEqual({});
    expect(await sent(field(types.gaps), { x: ["a", undefined] })).toEqual({ x: ["a", null] });
  });

  it("sends the strict branch that the value fits", async () => {
    const schema = field(types.strictLists);
    expect(await sent(schema, { x: [{ a: "a", b: "b" }] })).toEqual({ x: [{ a: "a", b: "b" }] });
    expect(await sent(schema, { x: [{ a: "a", c: "c" }] })).toEqual({ x: [{ a: "a" }] });
  });

  it.each([
    ["a counter", next],
    ["the clock", () => Date.now()],
    ["the process", () => process.pid],
  ])("keeps a default that comes from %s out of the document", async (_source, compute) => {
    const schema = field(types.withDefault(compute));
    expect(documentOf(schema).request.properties.x).toEqual({ type: "number" });
    expect((await post(schema, {})).received).toEqual({ x: expect.any(Number) });
  });

  it.each([20, 2_000_000_000])("documents the constant default %d", (value) => {
    expect(documentOf(field(types.withDefault(value))).request.properties.x.default).toBe(value);
  });
});

it.each([
  ["Zod 3", fromZod3(zod3Tree(z.string()))],
  ["Valibot", valibot(valibotTree(v.string()))],
])("names a recursion that never ends in %s", (_library, schema) => {
  expect(() => documentOf(schema)).toThrow(/recursion that never ends/);
});

it("reads dates by the branch that a strict object does not rule out", async () => {
  const schema = fromZod3(z.union([z.object({ a: z.string().optional() }).strict(), z.object({ at: z.date() })]));
  expect((await post(schema, { at: "1970-01-01" })).received).toEqual({ at: new Date(0) });
});

it("reads dates by the branch whose required keys are all there", async () => {
  const schema = valibot(v.union([v.object({ data: v.unknown() }), v.object({ at: v.date() })]));
  expect((await post(schema, { at: "1970-01-01" })).received).toEqual({ at: new Date(0) });
});

it("sends an ArkType union whose branches merge once a default is filled in", async () => {
  const schema = type({ size: "number = 3" }).or({ size: { width: "number" } });
  expect((await respond(schema, { size: { width: 1, depth: 2 } })).body).toEqual({ size: { width: 1 } });
});

it("sends the lists in ArkType's object.json as lists", async () => {
  expect(await sent(type({ x: "object.json" }), { x: { list: [1, [2]] } })).toEqual({ x: { list: [1, [2]] } });
});

describe("Valibot", () => {
  it("documents a named schema that is reused with a description as a reference", () => {
    const Address = v.pipe(v.object({ city: v.string() }), v.metadata({ id: "Address" }));
    const order = valibot(v.object({ home: Address, work: v.pipe(Address, v.description("Where to send bills")) }));
    const { request, schemas } = documentOf(order, valibot(v.pipe(Address, v.description("The new address"))));
    const $ref = "#/components/schemas/Address";
    expect(request.properties).toEqual({ home: { $ref }, work: { $ref, description: "Where to send bills" } });
    expect(schemas.Address).toEqual({ type: "object", properties: { city: { type: "string" } }, required: ["city"] });
  });

  it("documents that a tuple may end before an optional item, behind a reference too", () => {
    const last = v.optional(v.string());
    expect(documentOf(valibot(v.tuple([v.string(), v.lazy(() => last)]))).request.minItems).toBe(1);
  });

  it("does not state the length of bytes as that of their base64", () => {
    const schema = valibot(v.object({ x: v.pipe(v.instance(Uint8Array), v.maxLength(3)) }));
    expect(documented(schema, "input")({ x: "AQID" })).toBe(true);
  });

  it("takes metadata that is meant for a form", () => {
    const text = v.pipe(v.string(), v.metadata({ required: true }));
    expect(documentOf(valibot(v.object({ text }))).request.properties).toEqual({ text: { type: "string" } });
  });

  it("warns of a rule in metadata, unless a check stands beside it", () => {
    const warnings = captureWarnings();
    const tags = v.pipe(v.array(v.string()), v.metadata({ uniqueItems: true }));
    const areUnique = v.check((items: string[]) => new Set(items).size === items.length);
    const schema = valibot(v.object({ unchecked: tags, checked: v.pipe(tags, areUnique) }));
    documentOf(schema, schema);
    expect(warnings).toEqual([expect.stringMatching(/at unchecked: .*uniqueItems, which Valibot does not enforce/)]);
  });

  it.each([
    [v.set(v.string()), "v.array()"],
    [v.map(v.string(), v.string()), "v.record()"],
    [v.required(v.object({ a: v.optional(v.string()) })), "without v.optional()"],
  ])("names what to write for a schema that its converter refuses: %#", (schema, remedy) => {
    expect(() => documentOf(valibot(schema))).toThrow(remedy);
  });
});

it("does not document a rule that ArkType was only configured with, and so does not enforce", () => {
  const tags = type("string[]").configure({ uniqueItems: true } as never);
  expect(documentOf(tags).request).toEqual({ type: "array", items: { type: "string" } });
});

it("does not let bytes that were read for one branch pass for another branch's object", async () => {
  const listOf = (a) => v.array(v.object({ a }));
  const body = valibot(v.union([listOf(v.instance(Uint8Array)), listOf(v.object({}))]));
  expect((await post(body, [{ a: "AQI=" }])).status).toBe(204);
  expect((await post(body, [{ a: [] }, { a: "AQI=" }])).status).toBe(422);
});
