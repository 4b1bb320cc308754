import { toStandardJsonSchema as standard } from "@valibot/to-json-schema";
import { type } from "arktype";
import { encode } from "cborg";
import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { z as z3 } from "zod/v3";
import { form, jsonArray, ndjson, patchOf } from "zornica";
import { fromZod3 } from "zornica/zod3";
import { testApi } from "../../support/server.js";
import { post } from "./support.js";

const json = (value) => post("application/json", JSON.stringify(value));
const A = z.object({ a: z.int() });
const B = z.object({ b: z.int() });
const Nested = z.object({ list: z.array(A) });

/** The locations of the errors that a strict API answers with: none for a success. Other codes than `unrecognized_keys` are named. */
async function faults(body, init, options = {}) {
  const { api, send } = testApi({ strictBody: true, ...options });
  api.post("/", { input: { body } }, async ({ body }) => {
    if (body?.[Symbol.asyncIterator]) for await (const _ of body);
  });
  const response = await send("/", init);
  if (response.status === 204) return [];
  expect(response.status).toBe(422);
  const { errors } = await response.json();
  return errors.map(({ code, location }) => (code === "unrecognized_keys" ? location : `${location}: ${code}`));
}

test("it is off by default, and the innermost setting wins", async () => {
  const statuses = async (options) => {
    const { api, send } = testApi(options);
    const input = { body: A };
    api.post("/inherits", { input }, () => {});
    api.post("/on", { input, strictBody: true }, () => {});
    const group = api.group("/group", { strictBody: !options.strictBody });
    group.post("/inherits", { input }, () => {});
    group.post("/off", { input, strictBody: false }, () => {});
    const paths = ["/inherits", "/on", "/group/inherits", "/group/off"];
    return Promise.all(paths.map(async (path) => (await send(path, json({ a: 1, x: 1 }))).status));
  };
  expect(await statuses({})).toEqual([204, 422, 422, 204]);
  expect(await statuses({ strictBody: true })).toEqual([422, 422, 204, 204]);
});

test("the document lists the 422, and components stay open for responses and other operations", () => {
  const documents = [true, false].map((strictBody) => {
    const { api } = testApi({ strictBody });
    const User = z.object({ id: z.int().meta({ readOnly: true }) }).meta({ id: "User" });
    api.patch("/", { input: { body: patchOf(User) }, output: User }, () => ({ id: 1 }));
    return api.openapi().document;
  });
  expect(documents[0].paths["/"].patch.responses).toHaveProperty("422");
  expect(documents[0].components.schemas.UserPatch).toEqual({ type: "object", properties: {} });
  expect(documents[0]).toEqual(documents[1]);
});

describe("in every format", () => {
  const value = { list: [{ a: 1, x: 1 }] };
  const multipart = (fields) => {
    const body = new FormData();
    for (const [name, field] of Object.entries(fields)) body.append(name, field);
    return { method: "POST", body };
  };
  const urlEncoded = (text) => post("application/x-www-form-urlencoded", text);

  test.each([
    ["JSON", Nested, json(value), "body.list[0].x"],
    ["CBOR", Nested, post("application/cbor", encode(value)), "body.list[0].x"],
    ["a form", form(Nested), urlEncoded("list[0][a]=1&x="), "body.x"],
    ["nested names", form(Nested), urlEncoded("list[0][a]=1&list[0][x]=1"), "body.list[0].x"],
    ["JSON in a field", form(Nested), multipart({ list: JSON.stringify(value.list) }), "body.list[0].x"],
    ["a file", form(A), multipart({ a: "1", _charset_: "utf-8", x: new File(["1"], "x") }), "body.x"],
    ["NDJSON", ndjson(A), post("application/x-ndjson", '{"a":1}\n{"a":1,"x":1}'), "body[1].x"],
    ["a streamed array", jsonArray(Nested), json([value]), "body[0].list[0].x"],
  ])("%s", async (_, body, init, location) => {
    expect(await faults(body, init)).toEqual([location]);
    expect(await faults(body, init, { strictBody: false })).toEqual([]);
  });

  test("a form may echo a readOnly field, to a patch too", async () => {
    const User = A.extend({ id: z.int().meta({ readOnly: true }) });
    for (const schema of [User, patchOf(User)]) expect(await faults(form(schema), urlEncoded("a=1&id=2"))).toEqual([]);
  });

  test("a file, and CBOR's dates and bytes, have no fields", async () => {
    expect(await faults(z.object({ f: z.file() }), multipart({ f: new File(["1"], "f") }))).toEqual([]);
    const body = encode({ bytes: new Uint8Array(2) });
    expect(await faults(z.object({ bytes: z.unknown() }), post("application/cbor", body))).toEqual([]);
  });
});

describe("in every kind of schema", () => {
  const Tree = z.object({
    get kids() {
      return z.array(Tree).optional();
    },
  });
  const tagged = (t, shape) => z.object({ t: z.literal(t), ...shape });
  const Tagged = z.discriminatedUnion("t", [tagged("a", A.shape), tagged("b", B.shape)]);
  const User = z.object({ a: z.int(), owner: B.meta({ readOnly: true }) });

  test.each([
    ["declared fields", A.extend({ b: z.int().optional() }), { a: 1, b: 1 }, []],
    ["a misspelled field", A, { A: 1 }, ["body.a: required", "body.A"]],
    ["names that every object inherits", A, { a: 1, toString: 1 }, ["body.toString"]],
    ["a strict object, named once", z.strictObject(A.shape), { a: 1, x: 1 }, ["body.x"]],
    ["a loose object", z.looseObject({ in: A }), { in: { a: 1, x: 1 }, y: { z: 1 } }, ["body.in.x"]],
    ["a catchall", z.object({}).catchall(A), { any: { a: 1, x: 1 } }, ["body.any.x"]],
    ["a record", z.record(z.string(), A), { any: { a: 1, x: 1 } }, ["body.any.x"]],
    ["a loose record", z.looseRecord(z.string().regex(/^k/), A), { k: { a: 1, x: 1 }, y: { z: 1 } }, ["body.k.x"]],
    ["a loose record with listed keys", z.looseRecord(z.enum(["k"]), z.int()), { k: 1, y: 1 }, []],
    ["a map and a set", z.map(z.string(), z.set(A)), { any: [{ a: 1, x: 1 }] }, ["body.any[0].x"]],
    ["a tuple", z.tuple([A], B), [{ a: 1, b: 1 }, { b: 1 }], ["body[0].b"]],
    ["unknown and JSON", z.object({ u: z.unknown(), j: z.json() }), { u: { x: 1 }, j: { x: [{ y: 1 }] } }, []],
    ["recursion", Tree, { kids: [{ kids: [{ x: 1 }] }] }, ["body.kids[0].kids[0].x"]],
    ["wrappers", A.meta({ id: "A" }).readonly().nullable().default(null), { a: 1, x: 1 }, ["body.x"]],
    ["a catch", A.catch({ a: 0 }), { a: 1, x: 1 }, ["body.x"]],
    ["a transform", A.transform(async ({ a }) => ({ x: a })), { a: 1, x: 1 }, ["body.x"]],
    ["a preprocessor", z.preprocess((sent) => sent, A), { a: 1, x: 1 }, ["body.x"]],
    ["a union's second member", z.union([A, B]), { b: 1 }, []],
    ["a union's members mixed", z.union([A, B]), { a: 1, b: 1 }, ["body.b"]],
    ["a union's wider member", z.union([A.extend(B.shape), A]), { a: 1, b: 1 }, []],
    ["a field that only a refusing member declares", z.union([A.extend(B.shape), A]), { a: 1, b: "1" }, ["body.b"]],
    ["a union of lists", z.union([z.array(A), z.array(B)]), [{ b: 1, x: 1 }], ["body[0].x"]],
    [
      "a union told apart by a date",
      z.union([z.object({ at: z.date(), a: z.int() }), z.object({ at: z.string() })]),
      { at: "soon", a: 1 },
      ["body.a"],
    ],
    ["a field of another tag", Tagged, { t: "b", a: 1, b: 1 }, ["body.a"]],
    ["an intersection", A.meta({ id: "A" }).and(B), { a: 1, b: 1, x: 1 }, ["body.x"]],
    [
      "an intersection inside",
      z.object({ l: z.array(A) }).and(z.object({ l: z.array(B) })),
      { l: [{ a: 1, b: 1, x: 1 }] },
      ["body.l[0].x"],
    ],
    ["an intersection with a union", Tagged.and(z.object({ c: z.int() })), { t: "a", a: 1, b: 1, c: 1 }, ["body.b"]],
    ["an intersection with a loose side", A.and(z.looseObject({})), { a: 1, x: 1 }, []],
    ["an echoed readOnly field", User, { a: 1, owner: { b: 1, added: 1 } }, []],
    ["a readOnly field echoed to a patch", patchOf(User), { owner: { b: 1 }, x: 1 }, ["body.x"]],
  ])("%s", async (_, schema, value, expected) => {
    expect(await faults(schema, json(value))).toEqual(expected);
  });

  const inner = { in: v.object({ a: v.number() }) };
  const inner3 = z3.object({ in: z3.object({ a: z3.number() }) });
  const innerArk = { in: { a: "number" } };

  test.each([
    ["Valibot's object", standard(v.object(inner)), ["body.in.x", "body.y"]],
    ["Valibot's looseObject", standard(v.looseObject(inner)), ["body.in.x"]],
    ["Valibot's objectWithRest", standard(v.objectWithRest(inner, v.number())), ["body.in.x"]],
    ["ArkType's object", type(innerArk), ["body.in.x", "body.y"]],
    ["ArkType's deleting object", type({ ...innerArk, "+": "delete" }), ["body.in.x", "body.y"]],
    ["ArkType's rejecting object", type({ ...innerArk, "+": "reject" }), ["body.in.x", "body.y"]],
    ["ArkType's index signature", type({ ...innerArk, "[string]": "unknown" }), ["body.in.x"]],
    ["ArkType's any object", type("object"), []],
    ["Zod 3's object", fromZod3(inner3), ["body.in.x", "body.y"]],
    ["Zod 3's passthrough", fromZod3(inner3.passthrough()), ["body.in.x"]],
  ])("%s", async (_, schema, expected) => {
    expect(await faults(schema, json({ in: { a: 1, x: 1 }, y: 1 }))).toEqual(expected);
  });
});

test("no more than limits.errors fields are listed", async () => {
  const value = Object.fromEntries(Array.from({ length: 1000 }, (_, at) => [`k${at}`, 1]));
  expect(await faults(z.object({}), json(value), { limits: { errors: 2 } })).toEqual(["body.k0", "body.k1"]);
});

test("unions nested to the depth limit are searched without trying every combination", async () => {
  const member = (t) => z.object({ t: z.literal(t), next: z.lazy(() => Chain).optional() });
  const Chain = z.discriminatedUnion("t", [member(1), member(2), member(3)]);
  const value = Array.from({ length: 60 }).reduce((next) => ({ t: 3, next }), { t: 3, x: 1 });
  expect(await faults(Chain, json(value))).toEqual([`body${".next".repeat(60)}.x`]);
});
