import { describe, expect, test } from "vitest";
import { diffDocuments } from "../../openapi/diff/index.js";

const [string, number, integer, NULL] = ["string", "number", "integer", "null"].map((type) => ({ type }));
const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const object = (properties: object, ...required: string[]) => ({ type: "object", properties, required });
const closed = (properties: object) => ({ ...object(properties), additionalProperties: false });
const array = (items: unknown) => ({ type: "array", items });
const tagged = (tag: string, more = {}) => object({ kind: { const: tag }, ...more }, "kind");

/** A document whose one operation takes and returns the component `S`. */
function documentOf(schemas: object, openapi = "3.1.0") {
  const content = { "application/json": { schema: ref("S") } };
  const post = { requestBody: { content }, responses: { 200: { content } } };
  return { openapi, paths: { "/a": { post } }, components: { schemas } };
}

function diff(before: object, after: object) {
  const lines = diffDocuments(before, after).changes.map((one) => `${one.severity} ${one.code} ${one.location}`);
  return {
    request: lines.filter((line) => !line.includes("response")).join("; "),
    response: lines
      .filter((line) => line.includes("response"))
      .join("; ")
      .replaceAll("response 200 ", ""),
  };
}

const diffOf = (before: object, after: object) => diff(documentOf(before), documentOf(after));
const same = { request: "", response: "" };

// biome-ignore format: one case a line
test.each<[string, unknown, unknown, string, string, string]>([
  ["a new enum value", { enum: ["a"] }, { enum: ["a", "b"] }, "enum-value-added body", "compatible", "breaking"],
  ["a lost enum value", { enum: [1, 2] }, { const: 1 }, "enum-value-removed body", "breaking", "compatible"],
  ["a new enum", string, { enum: ["a"] }, "constraint-tightened body", "breaking", "compatible"],
  ["now nullable", string, { type: ["string", "null"] }, "type-added body", "compatible", "breaking"],
  ["number to integer", number, integer, "type-removed body", "breaking", "compatible"],
  ["a lower maximum", { ...number, maximum: 2 }, { ...number, exclusiveMaximum: 2 }, "constraint-tightened body", "breaking", "compatible"],
  ["a longer string", { ...string, maxLength: 2 }, { ...string, maxLength: 3 }, "constraint-loosened body", "compatible", "breaking"],
  ["a coarser step", { ...number, multipleOf: 0.1 }, { ...number, multipleOf: 0.3 }, "constraint-tightened body", "breaking", "compatible"],
  ["a wider format", { ...integer, format: "int32" }, { ...integer, format: "int64" }, "constraint-loosened body", "compatible", "breaking"],
  ["another format", { ...string, format: "date" }, { ...string, format: "date-time" }, "constraint-changed body", "breaking", "breaking"],
  ["another pattern", { ...string, pattern: "a" }, { ...string, pattern: "b" }, "constraint-changed body", "unjudged", "unjudged"],
  ["a required property", object({}), object({ a: string }, "a"), "property-added body.a", "breaking", "compatible"],
  ["an optional property", object({}), object({ constructor: string }), "property-added body.constructor", "compatible", "compatible"],
  ["a property in a closed object", closed({}), closed({ a: string }), "property-added body.a", "compatible", "breaking"],
  ["a lost property", object({ "a.b": string }), object({}), 'property-removed body["a.b"]', "unjudged", "breaking"],
  ["a lost property of a closed object", closed({ a: string }), closed({}), "property-removed body.a", "breaking", "breaking"],
  ["now required", object({ a: string }), object({ a: string }, "a"), "became-required body.a", "breaking", "compatible"],
  ["now closed", object({}), closed({}), "constraint-tightened body", "breaking", "compatible"],
  ["the values of a map", { additionalProperties: number }, { additionalProperties: integer }, "type-removed body.*", "breaking", "compatible"],
  ["the keys of a map", { propertyNames: { enum: ["a"] } }, { propertyNames: { enum: ["a", "b"] } }, "enum-value-added body.(names)", "compatible", "breaking"],
  ["items", array(object({ a: integer })), array(object({ a: number })), "type-added body[].a", "compatible", "breaking"],
  ["a tuple", { prefixItems: [string, integer] }, { prefixItems: [string, number] }, "type-added body[1]", "compatible", "breaking"],
  ["a member of allOf", { allOf: [object({ a: string })] }, { allOf: [object({ a: string }), { required: ["a"] }] }, "became-required body.a", "breaking", "compatible"],
  ["a new variant", { oneOf: [tagged("a"), tagged("b")] }, { oneOf: [tagged("c"), tagged("b"), tagged("a")] }, "variant-added body", "compatible", "breaking"],
  ["a lost untagged variant", { anyOf: [object({ a: string }, "a"), object({ b: string }, "b")] }, object({ b: string }, "b"), "variant-removed body", "breaking", "compatible"],
  ["inside a moved variant", { oneOf: [tagged("a", { n: number }), tagged("b")] }, { oneOf: [tagged("b"), tagged("a", { n: integer })] }, "type-removed body.n", "breaking", "compatible"],
  ["anyOf to an overlapping oneOf", { anyOf: [number, integer] }, { oneOf: [number, integer] }, "constraint-tightened body", "unjudged", "compatible"],
  ["inside not", { not: { enum: [1] } }, { not: { enum: [1, 2] } }, "constraint-changed body", "unjudged", "unjudged"],
  ["inside if", { if: string, else: number }, { if: string, else: integer }, "constraint-changed body", "unjudged", "unjudged"],
  ["a new contains", array(true), { ...array(true), contains: string }, "constraint-tightened body", "unjudged", "compatible"],
  ["an external reference, although the same", { $ref: "x.yaml#/A" }, { $ref: "x.yaml#/A" }, "reference-unresolved body", "unjudged", "unjudged"],
  ["a reference to nothing", string, ref("Gone"), "reference-unresolved body", "unjudged", "unjudged"],
])("%s", (_, before, after, change, request, response) => {
  expect(diffOf({ S: before }, { S: after })).toEqual({ request: `${request} ${change}`, response: `${response} ${change}` });
});

test("the same change to two properties is listed for both", () => {
  const both = (type: string) => ({ S: object({ a: { type }, b: { type } }) });
  const { request } = diffOf(both("number"), both("integer"));
  expect(request).toBe("breaking type-removed body.a; breaking type-removed body.b");
});

test("a default matters to the client that leaves the value out", () => {
  const changes = diffOf({ S: { default: 1 } }, { S: { default: 2 } });
  expect(changes).toEqual({ request: "unjudged default-changed body", response: "" });
});

test("what is unevaluated is not judged once its surroundings change", () => {
  const sealed = (properties: object) => ({ S: { allOf: [object(properties)], unevaluatedProperties: false } });
  expect(diffOf(sealed({ a: string }), sealed({ a: string }))).toEqual(same);
  expect(diffOf(sealed({}), sealed({ a: string })).response).toContain("unjudged constraint-changed body");
});

describe("the same values, written in another way", () => {
  // biome-ignore format: one case a line
  test.each<[string, unknown, unknown]>([
    ["nullable", { ...string, nullable: true }, { anyOf: [string, NULL] }],
    ["a nullable reference", { nullable: true, allOf: [ref("T")] }, { oneOf: [NULL, ref("T")] }],
    ["an exclusive bound", { ...number, minimum: 0, exclusiveMinimum: true }, { ...number, exclusiveMinimum: 0 }],
    ["a bound on integers", { ...integer, minimum: 1 }, { ...integer, exclusiveMinimum: 0 }],
    ["constants", { ...string, enum: ["a", "b"] }, { oneOf: [{ const: "b" }, { const: "a" }] }],
    ["base64", { ...string, format: "byte" }, { ...string, contentEncoding: "base64" }],
    ["a file", { ...string, format: "binary" }, { contentMediaType: "image/png" }],
    ["allOf", { allOf: [ref("T"), object({ b: string }, "b")] }, object({ b: string, a: string }, "b")],
    ["what 3.0 ignores beside a reference", { ...ref("T"), maxProperties: 0 }, ref("T")],
    ["prose", { ...string, description: "a", example: "a" }, { ...string, title: "b", "x-b": 1 }],
  ])("%s", (_, as30, as31) => {
    const T = object({ a: string });
    const [old, current] = [documentOf({ S: as30, T }, "3.0.3"), documentOf({ S: as31, T })];
    expect([diff(old, current), diff(current, old)]).toEqual([same, same]);
  });
});

describe("readOnly and writeOnly", () => {
  const withMark = (mark: string) => ({ S: object({ a: { ...string, [mark]: true } }, "a") });

  test("a property counts only in its own direction", () => {
    const none = { S: object({}) };
    expect(diffOf(none, withMark("readOnly"))).toEqual({ request: "", response: "compatible property-added body.a" });
    expect(diffOf(withMark("writeOnly"), none)).toEqual({ request: "unjudged property-removed body.a", response: "" });
  });

  test("a new mark takes the property out of one direction", () => {
    const [plain, removed] = [withMark("x-none"), "breaking property-removed body.a"];
    expect(diffOf(plain, withMark("readOnly"))).toEqual({ request: removed, response: "" });
    expect(diffOf(plain, withMark("writeOnly"))).toEqual({ request: "", response: removed });
  });
});

describe("components", () => {
  const ring = (prefix: string, size: number, last: unknown) => {
    const link = (index: number) => ref(`${prefix}${index % size}`);
    const members = Array.from({ length: size }, (_, index) => [
      `${prefix}${index}`,
      object({ left: link(index + 1), right: link(index + 1), value: index === size - 1 ? last : string }),
    ]);
    return { S: link(0), ...Object.fromEntries(members) };
  };

  test("can be renamed, also in a cycle", () => {
    expect(diffOf(ring("A", 3, string), ring("B", 3, string))).toEqual(same);
  });

  test("show a change once, by the shortest way", () => {
    expect(diffOf(ring("A", 2, number), ring("B", 2, integer)).request).toBe("breaking type-removed body.left.value");
  });

  test("can be nested deeper than the stack, with more ways through than can be counted", () => {
    const { request } = diffOf(ring("A", 10_000, number), ring("B", 10_000, integer));
    expect(request).toMatch(/^breaking type-removed body(\.left)+…\.value$/);
  });

  test("in a oneOf whose members overlap can be renamed and reordered", () => {
    const [a, b] = [object({ a: string }), object({ b: string })];
    const before = { S: { oneOf: [ref("A"), ref("B")] }, A: a, B: b };
    expect(diffOf(before, { S: { oneOf: [ref("D"), ref("C")] }, C: a, D: b })).toEqual(same);
  });

  test("can include themselves", () => {
    const circular = (leaf: unknown) => ({ S: { allOf: [ref("S"), ref("T"), leaf] }, T: ref("U"), U: ref("T") });
    expect(diffOf(circular(number), circular(integer)).request).toBe("breaking type-removed body");
  });

  test("a long list of changes is cut, and never at the cost of a worse one", () => {
    const many = Object.fromEntries(Array.from({ length: 60 }, (_, index) => [`p${index}`, string]));
    const { request } = diffOf({ S: object({ z: number }) }, { S: object({ ...many, z: integer }) });
    expect(request).toMatch(/^breaking type-removed body\.z; .*body\.p24; compatible changes-omitted body$/);
  });

  test("unions with too many combinations are the same or unjudged", () => {
    const product = (last: unknown) => {
      const unions = Array.from({ length: 30 }, (_, index) => ({ anyOf: [{ required: [`a${index}`] }, last] }));
      return { S: { type: "object", allOf: unions } };
    };
    expect(diffOf(product({ minProperties: 1 }), product({ minProperties: 1 }))).toEqual(same);
    const { request } = diffOf(product({ minProperties: 1 }), product({ minProperties: 2 }));
    expect(request).toBe("unjudged constraint-changed body");
  });
});

describe("discriminators", () => {
  const pets = (cat: string, mapping?: object, age: unknown = number) => ({
    S: { ...object({ kind: string }, "kind"), discriminator: { propertyName: "kind", mapping } },
    [cat]: { allOf: [ref("S"), object({ age })] },
    Dog: { allOf: [ref("S")] },
  });

  test("lead from a base to its subtypes", () => {
    expect(diffOf(pets("Cat"), pets("Cat", undefined, integer)).request).toBe("breaking type-removed body.age");
  });

  test("put the name of a component on the wire, unless it is mapped", () => {
    expect(diffOf(pets("Cat"), pets("Feline")).request).toContain("breaking variant-removed body");
    expect(diffOf(pets("Cat"), pets("Feline", { Cat: ref("Feline").$ref }))).toEqual(same);
  });

  test("say nothing new of members that fix their own tags", () => {
    const members = { A: tagged("a"), B: tagged("b") };
    const S = { oneOf: [ref("A"), ref("B")] };
    const discriminator = { propertyName: "kind" };
    expect(diffOf({ S, ...members }, { S: { ...S, discriminator }, ...members })).toEqual(same);
  });
});
