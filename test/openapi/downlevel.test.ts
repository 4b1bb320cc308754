import { readFileSync } from "node:fs";
import { Validator } from "@seriousme/openapi-schema-validator";
import { describe, expect, test } from "vitest";
import { WARNING_CATEGORIES, warning } from "../../openapi/diagnostics.js";
import { deprecationWarnings, downlevel } from "../../openapi/downlevel/index.js";

const info = { title: "Test", version: "1" };
const ok = { 200: { description: "OK" } };
const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const [string, number, NULL] = [{ type: "string" }, { type: "number" }, { type: "null" }];
const onlyNull = { type: "object", nullable: true, enum: [null] };

/** Converts, and checks what must hold of every conversion: the input is untouched and the output is valid. */
async function convert(fields: object) {
  const source = { openapi: "3.1.0", info, ...fields };
  const before = structuredClone(source);
  const { document, warnings } = downlevel(source);
  expect(source).toEqual(before);
  const validator = new Validator();
  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
  expect(validator.version).toBe("3.0");
  return { document, warnings: warnings.map(({ code, path }) => `${code} ${path}`) };
}

describe("schemas", () => {
  const tagged = (tag: string) => ({ type: "object", required: ["t"], properties: { t: { enum: [tag] } } });
  // biome-ignore format: one case a line
  const cases: [string, unknown, unknown, ...string[]][] = [
    ["a nullable type", { type: ["string", "null"] }, { type: "string", nullable: true }],
    ["null alone", NULL, onlyNull],
    ["several types", { type: ["string", "array", "null"] }, { anyOf: [{ ...string, nullable: true }, { type: "array", items: {} }] }],
    ["a union with null", { description: "d", anyOf: [string, NULL] }, { description: "d", ...string, nullable: true }],
    ["an enum or null", { anyOf: [{ ...string, enum: ["a"] }, NULL] }, { ...string, nullable: true, enum: ["a", null] }],
    ["a reference or null", { anyOf: [ref("Other"), NULL] }, { anyOf: [ref("Other"), onlyNull] }],
    ["exclusive bounds", { exclusiveMinimum: 0, exclusiveMaximum: 9 }, { minimum: 0, exclusiveMinimum: true, maximum: 9, exclusiveMaximum: true }],
    ["a tighter inclusive bound", { minimum: 5, exclusiveMinimum: 0 }, { minimum: 5 }],
    ["siblings of a reference", { ...ref("Other"), maxLength: 3 }, { allOf: [ref("Other")], maxLength: 3 }],
    ["boolean schemas", { properties: { a: true, b: false }, required: [] }, { properties: { a: {}, b: { not: {} } } }],
    ["a record", { propertyNames: string, additionalProperties: number }, { additionalProperties: number }],
    ["one example", { examples: [1] }, { example: 1 }],
    ["data that looks like a schema", { default: { const: 1 }, properties: { const: string } }, { default: { const: 1 }, properties: { const: string } }],
    ["several examples", { examples: [1, 2] }, { example: 1 }, "examples-to-example /examples"],
    ["const", { items: { const: null } }, { items: { enum: [null] } }, "const-to-enum /items/const"],
    ["patterns in a closed object", { patternProperties: { "^a": string }, additionalProperties: false }, { additionalProperties: string }, "pattern-properties-removed /patternProperties"],
    ["property names", { propertyNames: { maxLength: 2 } }, {}, "property-names-removed /propertyNames"],
    ["unevaluated properties alone", { unevaluatedProperties: false }, { additionalProperties: false }, "unevaluated-properties-removed /unevaluatedProperties"],
    ["unevaluated properties over allOf", { allOf: [ref("Other")], unevaluatedProperties: false }, { allOf: [ref("Other")] }, "unevaluated-properties-removed /unevaluatedProperties"],
    ["unevaluated items", { unevaluatedItems: string }, { items: string }, "unevaluated-items-removed /unevaluatedItems"],
    ["base64", { ...string, contentEncoding: "base64" }, { ...string, format: "byte" }, "content-encoding-removed /contentEncoding"],
    ["a file", { contentMediaType: "image/png" }, { ...string, format: "binary" }, "content-media-type-removed /contentMediaType"],
    ["JSON in a string", { ...string, contentMediaType: "application/json", contentSchema: number }, string, "content-schema-removed /contentSchema", "content-media-type-removed /contentMediaType"],
    ["a closed tuple", { prefixItems: [string, number], items: false }, { items: { anyOf: [string, number] }, maxItems: 2 }, "tuple-to-array /prefixItems"],
    ["an open tuple", { prefixItems: [string] }, { items: {} }, "tuple-to-array /prefixItems"],
    ["contains", { contains: { const: 1 } }, {}, "contains-removed /contains"],
    ["a conditional", { if: string, else: number }, {}, "conditional-removed /if", "conditional-removed /else"],
    ["dependencies", { dependentRequired: { a: ["b"] } }, {}, "dependencies-removed /dependentRequired"],
    ["unknown keywords", { $comment: "c", "x-kept": 1 }, { "x-kept": 1 }, "keyword-removed /$comment"],
    ["not over a loss", { not: { contains: string } }, {}, "contains-removed /not/contains", "composition-loosened /not"],
    ["oneOf over a loss", { oneOf: [{ contains: string }, number] }, { anyOf: [{}, number] }, "contains-removed /oneOf/0/contains", "composition-loosened /oneOf"],
    ["a tagged oneOf over a loss", { oneOf: [{ ...tagged("a"), if: string }, tagged("b")] }, { oneOf: [tagged("a"), tagged("b")] }, "conditional-removed /oneOf/0/if"],
    ["a dangling reference", ref("Missing"), {}, "reference-target-removed /$ref"],
  ];

  test.each(cases)("%s", async (_, schema, expected, ...expectedWarnings) => {
    const { document, warnings } = await convert({ components: { schemas: { S: schema, Other: string } } });
    expect(document.components?.schemas?.S).toEqual(expected);
    expect(warnings.map((line) => line.replace("/components/schemas/S", ""))).toEqual(expectedWarnings);
  });

  test("definitions move to components under free names", async () => {
    const S = { items: ref("S/$defs/Node"), $defs: { Node: { items: ref("S/$defs/Node") }, Unused: string } };
    const { document, warnings } = await convert({ components: { schemas: { S, Node: string } } });
    const moved = { items: ref("Node_2") };
    expect(document.components?.schemas).toEqual({ S: moved, Node: string, Node_2: moved });
    expect(warnings).toEqual(["definitions-moved /components/schemas/S/$defs"]);
  });
});

describe("documents", () => {
  test("the fields that 3.1 added are removed", async () => {
    const { document, warnings } = await convert({
      info: { ...info, summary: "s", license: { name: "MIT", identifier: "MIT" } },
      jsonSchemaDialect: "https://json-schema.org/draft/2020-12/schema",
      webhooks: { ping: { post: { responses: ok } } },
    });
    expect(document).toEqual({ openapi: "3.0.3", info: { ...info, license: { name: "MIT" } }, paths: {} });
    expect(warnings).toEqual([
      "webhooks-removed /webhooks",
      "schema-dialect-removed /jsonSchemaDialect",
      "info-summary-removed /info/summary",
      "license-identifier-removed /info/license/identifier",
    ]);
  });

  test("security keeps what 3.0 can say", async () => {
    const key = { type: "apiKey", in: "header", name: "key" };
    const oidc = { type: "openIdConnect", openIdConnectUrl: "https://example.com/oidc" };
    const { document, warnings } = await convert({
      security: [{ cert: [], key: ["admin"] }, { oidc: ["read"] }],
      components: { securitySchemes: { cert: { type: "mutualTLS" }, key, oidc } },
    });
    expect(document.security).toEqual([{ key: [] }, { oidc: ["read"] }]);
    expect(document.components?.securitySchemes).toEqual({ key, oidc });
    expect(warnings).toEqual([
      "mutual-tls-removed /security/0/cert",
      "security-roles-removed /security/0/key",
      "mutual-tls-removed /components/securitySchemes/cert",
    ]);
  });

  test("shared path items are inlined, even one that is its own callback", async () => {
    const shared = { $ref: "#/components/pathItems/Shared" };
    const { document, warnings } = await convert({
      paths: { "/a": { ...shared, summary: "A" }, "/b": shared },
      components: { pathItems: { Shared: { post: { responses: ok, callbacks: { again: { "{$url}": shared } } } } } },
    });
    const post = { responses: ok, callbacks: { again: { "{$url}": {} } } };
    expect(document.paths).toEqual({ "/a": { summary: "A", post }, "/b": { post } });
    expect(warnings).toEqual([
      "reference-target-removed /components/pathItems/Shared/post/callbacks/again/{$url}/$ref",
      "path-items-inlined /components/pathItems",
    ]);
  });

  test("operations", async () => {
    const $ref = "#/components/parameters/q";
    const { document, warnings } = await convert({
      paths: { "/a": { delete: { parameters: [{ $ref, description: "d" }], requestBody: { content: {} } } } },
      components: { parameters: { q: { name: "q", in: "query", schema: { type: ["string", "null"] } } } },
    });
    expect(document.paths["/a"]?.delete?.parameters).toEqual([{ $ref }]);
    expect(warnings).toEqual([
      "request-body-ignored /paths/~1a/delete/requestBody",
      "responses-added /paths/~1a/delete",
      "reference-override-removed /paths/~1a/delete/parameters/0/description",
    ]);
  });
});

describe("diagnostics", () => {
  test("a singular example is deprecated in a schema and nowhere else", () => {
    const schema = { example: { example: 1 }, properties: { example: { example: null } } };
    const parameters = [{ name: "q", in: "query" as const, example: 1, schema }];
    const warnings = deprecationWarnings({ openapi: "3.1.0", info, paths: { "/a": { parameters } } });
    expect(warnings.map(({ category, path }) => `${category} ${path}`)).toEqual([
      "deprecation /paths/~1a/parameters/0/schema/example",
      "deprecation /paths/~1a/parameters/0/schema/properties/example/example",
    ]);
  });

  test("a warning takes its category from its code", () => {
    expect(warning("paths-ambiguous", "/paths", "m").category).toBe("paths");
  });

  test("the manual lists every code", () => {
    const manual = readFileSync(new URL("../../docs/openapi-3.0.md", import.meta.url), "utf8");
    expect(Object.keys(WARNING_CATEGORIES).filter((code) => !manual.includes(`\`${code}\``))).toEqual([]);
  });
});
