import { Validator } from "@seriousme/openapi-schema-validator";
import { Ajv2020 } from "ajv/dist/2020.js";
import AjvDraft04 from "ajv-draft-04";
import fc from "fast-check";
import { expect, test } from "vitest";
import { diffDocuments } from "../../openapi/diff/index.js";
import { downlevel } from "../../openapi/downlevel/index.js";
import { seeded } from "../support/property.js";
import { schemas, value } from "./arbitraries.js";

const documents = fc.record({ S: schemas(2, true), Other: schemas(1, false) }).map((components) => {
  const content = { "application/json": { schema: { $ref: "#/components/schemas/S" } } };
  return {
    openapi: "3.1.0",
    info: { title: "Test", version: "1" },
    paths: { "/a": { post: { requestBody: { content }, responses: { 200: { description: "OK", content } } } } },
    components: { schemas: components },
  };
});

test("the 3.0 schema accepts all that the 3.1 schema does, and no more unless a loss is reported", async () => {
  const validator = new Validator();
  // Draft 4 has the boolean exclusive bounds of 3.0, and Ajv reads `nullable` as 3.0.3 does: only beside a `type`.
  const [ajv31, ajv30] = [new Ajv2020({ strict: false }), new AjvDraft04({ strict: false })];
  const $ref = "#/components/schemas/S";
  let exact = 0;
  const property = fc.asyncProperty(
    documents,
    fc.array(value, { minLength: 40, maxLength: 40 }),
    async (source, values) => {
      const { document, warnings } = downlevel(source);
      expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
      const accepts31 = ajv31.compile({ allOf: [{ $ref }], components: source.components });
      const accepts30 = ajv30.compile({ allOf: [{ $ref }], components: document.components });
      const isExact = warnings.every(({ code }) => code === "const-to-enum");
      if (isExact) exact++;
      for (const candidate of values) {
        if (isExact || accepts31(candidate)) {
          expect(accepts30(candidate), JSON.stringify(candidate)).toBe(accepts31(candidate));
        }
      }
    },
  );
  await fc.assert(property, seeded(400));
  expect(exact).toBeGreaterThan(150);
}, 120_000);

test("the diff finds no change in a copy, nor in a 3.0 export that reports no loss", () => {
  const property = fc.property(documents, (source) => {
    const { document, warnings } = downlevel(source);
    expect(diffDocuments(source, structuredClone(source)).changes).toEqual([]);
    if (warnings.some(({ code }) => code !== "const-to-enum")) return;
    expect(diffDocuments(source, document).changes).toEqual([]);
    expect(diffDocuments(document, source).changes).toEqual([]);
  });
  fc.assert(property, seeded(1000));
}, 120_000);
