import { Ajv2020 } from "ajv/dist/2020.js";
import { fullFormats } from "ajv-formats/dist/formats.js";
import fc from "fast-check";
import { expect, it } from "vitest";
import { type JsonSchema, mapReferences, mapSchema } from "../../openapi/json-schema.js";
import type { Direction } from "../../openapi/schema-description.js";
import { Refusal, type Schema } from "../../src/schema/contract.js";
import { describe } from "../../src/schema/index.js";
import { seeded } from "../support/property.js";
import { SECRET, samples } from "./samples.js";
import { componentsOf, encode, parse } from "./support.js";

const ajv = new Ajv2020({ strict: false, validateSchema: false, formats: fullFormats });

/** A validator for what a document with these uses of `schema` says of one direction. */
function documented(schema: Schema, direction: Direction, uses: Direction[], adjust = (node: JsonSchema) => node) {
  const { schemas, resolve } = componentsOf([schema], uses);
  const document = mapSchema({ ...resolve(describe(schema, direction)), $defs: schemas }, adjust);
  return ajv.compile(mapReferences(document, (target) => target.replace("components/schemas", "$defs")));
}

/** Adds what the server accepts on purpose beyond its document; docs/schemas.md lists the same. */
function withLeniencies({ uniqueItems: _duplicatesCollapse, ...node }: JsonSchema): JsonSchema {
  if (node.readOnly) return {};
  if (node.format === "date-time") return { anyOf: [node, { type: "string", format: "date" }] };
  return node.format === "int64" ? { anyOf: [node, { type: "integer" }] } : node;
}

const cases = (side: "sent" | "returned") =>
  samples().chain((of) => fc.tuple(fc.constant(of.schema), fc.array(of[side], { minLength: 12, maxLength: 12 })));

it("accepts what the document allows, and beyond that only the listed leniencies", () => {
  const verdicts = { accepted: 0, refused: 0 };
  fc.assert(
    fc.property(cases("sent"), ([schema, values]) => {
      const allowed = documented(schema, "input", ["input"]);
      const tolerated = documented(schema, "input", ["input"], withLeniencies);
      const toleratedWhenShared = documented(schema, "input", ["input", "output"], withLeniencies);
      for (const value of values) {
        const isAccepted = !(parse(schema, value, 1) instanceof Refusal);
        verdicts[isAccepted ? "accepted" : "refused"]++;
        expect(isAccepted).toBe(tolerated(value));
        if (allowed(value)) expect(isAccepted).toBe(true);
        if (isAccepted) expect(toleratedWhenShared(value)).toBe(true);
      }
    }),
    seeded(),
  );
  expect(Math.min(verdicts.accepted, verdicts.refused)).toBeGreaterThan(300);
});

it("sends only plain data that the document describes", () => {
  fc.assert(
    fc.property(cases("returned"), ([schema, values]) => {
      const validators = [documented(schema, "output", ["output"]), documented(schema, "output", ["input", "output"])];
      for (const value of values) {
        const sent = encode(schema, value);
        expect(sent).not.toBeInstanceOf(Refusal);
        const text = JSON.stringify(sent);
        expect(text).not.toContain(SECRET);
        expect(JSON.parse(text)).toEqual(sent);
        for (const isValid of validators) expect(isValid(sent) || isValid.errors).toBe(true);
      }
    }),
    seeded(),
  );
});

it("gives the same result compiled as interpreted", () => {
  fc.assert(
    fc.property(cases("sent"), ([schema, values]) => {
      // A callback anywhere keeps a schema from being compiled.
      const interpreted = schema.refine(() => true);
      for (const value of values) expect(parse(schema, value)).toStrictEqual(parse(interpreted, value));
    }),
    seeded(),
  );
});
