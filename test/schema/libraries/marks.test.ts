import { type } from "arktype";
import * as v from "valibot";
import { describe, expect, it } from "vitest";
import { captureWarnings } from "../support.js";
import { documentOf, post, READ_ONLY, readOnly, respond, same, valibot, WRITE_ONLY, writeOnly } from "./support.js";

const arkSecret = type("string").configure(WRITE_ONLY);
const valibotSecret = v.pipe(v.string(), writeOnly);
const inArkType = (field, name = "field") => type({ name: "string", [name]: field });
const inValibot = (field) => valibot(v.object({ name: v.string(), field }));

/** A Standard Schema of no known library, which accepts anything and has the given two sides. */
function ofAnotherLibrary(input, output) {
  const side = (field) => () => ({ type: "object", properties: { name: { type: "string" }, field } });
  const jsonSchema = { input: side(input), output: side(output) };
  return { "~standard": { version: 1, vendor: "other", validate: (value) => ({ value }), jsonSchema } };
}

describe("writeOnly", () => {
  it.each([
    ["an ArkType keyword that transforms", inArkType(type("string.trim").configure(WRITE_ONLY))],
    ["the start of an ArkType pipe", inArkType(arkSecret.pipe(same).to("string"))],
    ["the middle of an ArkType pipe", inArkType(type("string").pipe(same).to(arkSecret).pipe(same).to("string"))],
    ["the end of an ArkType pipe", inArkType(type("string").pipe(same).to(arkSecret))],
    ["the start of a Valibot pipe", inValibot(v.pipe(valibotSecret, v.transform(same), v.string()))],
    ["the end of a Valibot pipe", inValibot(v.pipe(v.string(), v.transform(same), valibotSecret))],
    ["the input side in another library", ofAnotherLibrary({ type: "string", writeOnly: true }, { type: "string" })],
    ["the output side in another library", ofAnotherLibrary({ type: "string" }, { type: "string", writeOnly: true })],
  ])("on %s withholds the field, which is still read", async (_place, schema) => {
    const value = { name: "Ana", field: "hunter2" };
    expect((await respond(schema, value)).body).toEqual({ name: "Ana" });
    expect((await post(schema, value)).received).toEqual(value);
  });

  it.each([
    ["ArkType", inArkType(arkSecret).pipe(same).to({ name: "string", "[string]": "unknown" })],
    ["Valibot", valibot(v.pipe(v.object({ name: v.string(), field: valibotSecret }), v.looseObject({})))],
  ])("holds when %s pipes the object into a loose one", async (_library, schema) => {
    expect((await respond(schema, { name: "Ana", field: "hunter2", undeclared: 1 })).body).toEqual({ name: "Ana" });
  });

  it.each([
    ["ArkType", inArkType(["string", arkSecret])],
    ["Valibot", inValibot(v.tuple([v.string(), valibotSecret]))],
  ])("on an item of a tuple in %s withholds the tuple", async (_library, schema) => {
    expect((await respond(schema, { name: "Ana", field: ["a", "hunter2"] })).body).toEqual({ name: "Ana" });
  });

  it.each([
    ["an ArkType list", arkSecret.array()],
    ["a Valibot list", valibot(v.array(valibotSecret))],
    ["a Valibot string", valibot(valibotSecret)],
  ])("throws at registration where %s of secrets is the whole output", async (_kind, schema) => {
    await expect(respond(schema, [])).rejects.toThrow(/GET \/.*marked writeOnly/);
  });

  it("holds on an ArkType boolean that is joined with null", async () => {
    const schema = inArkType(type("boolean").configure(WRITE_ONLY).or("null"));
    expect((await respond(schema, { name: "Ana", field: true })).body).toEqual({ name: "Ana" });
  });

  it("holds in the middle of an ArkType pipe, in a branch that a bigint tells apart", async () => {
    const field = type("string").pipe(same).to(arkSecret).pipe(same).to("string");
    const schema = type({ version: "2n", field }).or({ name: "object", version: "number" });
    expect((await respond(schema, { version: 2n, field: "hunter2" })).body).toEqual({ version: "2" });
  });

  it("holds when the library picks a loose branch, whose default makes the value unfit for the other", async () => {
    const loose = v.looseObject({ role: v.optional(v.unknown(), 0) });
    const schema = valibot(v.array(v.union([loose, v.object({ role: v.optional(v.string()), pin: valibotSecret })])));
    expect((await respond(schema, [{ pin: "hunter2" }])).body).toEqual([{ role: 0 }]);
  });

  it("holds in the middle of an ArkType pipe, on every level of a recursive type", async () => {
    const field = type("string").pipe(same).to(arkSecret).pipe(same).to("string");
    const tree = type({ field, kids: "this[]" }).describe("a tree");
    const value = { field: "hunter2", kids: [{ field: "hunter2", kids: [] }] };
    expect((await respond(tree, value)).body).toEqual({ kids: [{ kids: [] }] });
    const { outer } = type.module({ outer: { "inner?": "inner" }, inner: { field, "outer?": "outer" } });
    expect((await respond(outer, { inner: { field: "hunter2" } })).body).toEqual({ inner: {} });
  });

  it("holds in the middle of an ArkType pipe, in a type that holds itself through a union", async () => {
    const warnings = captureWarnings();
    const field = type("string").pipe(same).to(arkSecret).pipe(same).to("string");
    const value = { field: "hunter2", next: { field: "hunter2", next: { field: "hunter2", next: null } } };
    expect((await respond(type({ field, next: "this | null" }), value)).body).toEqual({
      next: { next: { next: null } },
    });
    const { outer } = type.module({ outer: { field, "inner?": "inner" }, inner: { outer: "outer | null" } });
    const nested = { field: "hunter2", inner: { outer: { field: "hunter2" } } };
    expect((await respond(outer, nested)).body).toEqual({ inner: { outer: {} } });
    expect(warnings).toEqual([]);
  });

  it.each([
    ["first", arkSecret.pipe(same).to("string")],
    ["middle", type("string").pipe(same).to(arkSecret).pipe(same).to("string")],
  ])("on the %s stage of a pipe warns where ArkType merges its branch with another", async (_stage, field) => {
    const warnings = captureWarnings();
    const secret = type({ kind: "'secret'", field });
    const apart = secret.or({ kind: "'open'", field: "string", name: "string" });
    const open = { kind: "open", field: "text", name: "Ana" };
    expect((await respond(apart, open)).body).toEqual(open);
    expect(warnings).toEqual([]);
    const merged = secret.or({ kind: "'open'", field: "string" });
    expect((await respond(merged, { kind: "secret", field: "hunter2" })).body).toEqual({ kind: "secret" });
    expect(warnings).toEqual([expect.stringMatching(/at field: .*dropped from all of them/)]);
  });

  it("holds on a field that refers to its own ArkType type", async () => {
    const schema = type({ name: "string", "field?": ["this", "@", WRITE_ONLY] });
    expect((await respond(schema, { name: "Ana", field: { name: "hunter2" } })).body).toEqual({ name: "Ana" });
  });

  it("holds on every level of a recursive type that is the middle of an ArkType pipe", async () => {
    const list = type({ field: arkSecret, "next?": "this | null" });
    const schema = type("object").pipe(same).to(list).pipe(same).to("object");
    expect((await respond(schema, { field: "hunter2", next: { field: "hunter2" } })).body).toEqual({ next: {} });
  });

  it("holds when an ArkType intersection keeps the mark on one constraint only", async () => {
    const schema = inArkType(type("string > 3").and(type("string < 99").configure(WRITE_ONLY)));
    expect((await respond(schema, { name: "Ana", field: "hunter2" })).body).toEqual({ name: "Ana" });
  });

  it.each([
    ["no json", undefined],
    ["a mark in an unknown place", { steps: [{ domain: "string", meta: WRITE_ONLY }] }],
    ["a recursive type that cannot be followed", { sequence: "$ark.node", proto: "Array" }],
  ])("warns of an ArkType type with %s", async (_form, json) => {
    const warnings = captureWarnings();
    await respond({ "~standard": type("string")["~standard"], json }, "text");
    expect(warnings).toEqual([expect.stringMatching(/cannot read all of this ArkType type/)]);
  });

  it("holds where Valibot's converter copies no marks from metadata, as before its version 1.8", async () => {
    const standard = inValibot(valibotSecret)["~standard"];
    const side = (convert) => (options) => {
      const overrideAction = ({ jsonSchema: { writeOnly: _lost, ...jsonSchema }, ...context }) =>
        options.libraryOptions.overrideAction({ ...context, jsonSchema });
      return convert({ ...options, libraryOptions: { ...options.libraryOptions, overrideAction } });
    };
    const jsonSchema = { input: side(standard.jsonSchema.input), output: side(standard.jsonSchema.output) };
    const { body } = await respond({ "~standard": { ...standard, jsonSchema } }, { name: "Ana", field: "hunter2" });
    expect(body).toEqual({ name: "Ana" });
  });

  it("withholds every value of a record of secrets", async () => {
    expect((await respond(valibot(v.record(v.string(), valibotSecret)), { a: "hunter2" })).body).toEqual({});
  });

  it("withholds an optional field whose transform changes its type", async () => {
    const schema = inValibot(v.optional(v.pipe(valibotSecret, v.transform(Number))));
    expect((await respond(schema, { name: "Ana", field: 1234 })).body).toEqual({ name: "Ana" });
  });

  it("warns of a required field whose transform may change its type", async () => {
    const warnings = captureWarnings();
    const { body } = await respond(inArkType(arkSecret.pipe(same)), { name: "Ana", field: "hunter2" });
    expect(body).toEqual({ name: "Ana" });
    expect(warnings).toEqual([expect.stringMatching(/at field: .*transform of unknown result/)]);
  });

  const login = { user: "ana", password: "hunter2" };
  const arkLogin = type({ user: "string", password: arkSecret }).configure({ examples: [login] });
  const valibotLogin = v.pipe(v.object({ user: v.string(), password: valibotSecret }), v.examples([login]));

  it.each([
    ["ArkType", type({ login: arkLogin.default(() => login), pin: arkSecret.default("hunter2") })],
    [
      "Valibot",
      valibot(v.object({ login: v.optional(valibotLogin, login), pin: v.optional(valibotSecret, "hunter2") })),
    ],
  ])("keeps secrets out of the defaults and examples of %s", (_library, schema) => {
    const { text, request } = documentOf(schema, schema);
    expect(text).not.toContain("hunter2");
    expect(request.properties.login.examples).toEqual([{ user: "ana" }]);
  });

  it.each([
    ["ArkType", inArkType(arkSecret.configure({ examples: ["hunter2"] }))],
    ["Valibot", inValibot(v.pipe(valibotSecret, v.examples(["hunter2"])))],
  ])("shows an example that was written on the secret itself in %s", (_library, schema) => {
    expect(documentOf(schema).request.properties.field.examples).toEqual(["hunter2"]);
  });
});

describe("readOnly", () => {
  const forged = { name: "Ana", field: "admin" };

  it.each([
    ["after a Valibot transform", inValibot(v.optional(v.pipe(v.string(), v.transform(same), readOnly)))],
    ["before a Valibot transform", inValibot(v.optional(v.pipe(v.string(), readOnly, v.transform(same))))],
    ["on an ArkType keyword that transforms", inArkType(type("string.trim").configure(READ_ONLY), "field?")],
    ["on the output side in another library", ofAnotherLibrary({ type: "string" }, { type: "string", readOnly: true })],
  ])("%s drops the field", async (_place, schema) => {
    expect((await post(schema, forged)).received).toEqual({ name: "Ana" });
    expect(documentOf(schema).request.properties.field.readOnly).toBe(true);
  });

  it.each([
    ["Valibot", inValibot(v.pipe(v.string(), v.transform(same), readOnly))],
    ["ArkType", inArkType(type("string").pipe(same).to(type("string").configure(READ_ONLY)))],
  ])("drops a required field after a transform of %s, and warns that clients must send it", async (_name, schema) => {
    const warnings = captureWarnings();
    expect((await post(schema, forged)).received).toEqual({ name: "Ana" });
    expect(warnings).toEqual([expect.stringMatching(/at field: This readOnly field is required/)]);
  });

  it("does not drop an invalid field for the mark that another branch has on its name", async () => {
    const draft = v.object({ kind: v.literal("draft"), at: v.optional(v.pipe(v.string(), readOnly)) });
    const planned = v.object({ kind: v.literal("planned"), at: v.optional(v.date()) });
    expect((await post(valibot(v.variant("kind", [draft, planned])), { kind: "planned", at: 5 })).status).toBe(422);
  });

  it("does not drop an invalid optional literal for the mark that another branch has on its name", async () => {
    const draft = v.object({ kind: v.literal("draft"), live: v.optional(v.pipe(v.string(), readOnly)) });
    const planned = v.object({ kind: v.literal("planned"), live: v.optional(v.literal(true)) });
    expect((await post(valibot(v.variant("kind", [draft, planned])), { kind: "planned", live: 5 })).status).toBe(422);
  });

  const inText = v.pipe(v.string(), v.parseJson(), v.object({ id: v.optional(v.pipe(v.string(), readOnly)) }));

  it.each([
    ["an item of a list", inValibot(v.array(v.pipe(v.string(), readOnly))), /at field: .*Mark the list itself/],
    ["a field that is parsed from text", inValibot(inText), /at field: .*cannot be dropped/],
  ])("warns at registration that it cannot drop %s", (_what, schema, message) => {
    const warnings = captureWarnings();
    documentOf(schema);
    expect(warnings).toEqual([expect.stringMatching(message)]);
  });
});
