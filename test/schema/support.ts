import { Ajv2020 } from "ajv/dist/2020.js";
import { fullFormats } from "ajv-formats/dist/formats.js";
import { expect, onTestFinished, vi } from "vitest";
import { collectComponents } from "../../openapi/components.js";
import { type JsonSchema, mapReferences, mapSchema } from "../../openapi/json-schema.js";
import type { Direction } from "../../openapi/schema-description.js";
import { Refusal, type Schema } from "../../src/schema/contract.js";
import { describe, encoderOf, parserOf } from "../../src/schema/index.js";

export const parse = (schema: Schema, value: unknown, maxIssues = 100) => parserOf(schema)(value, maxIssues);

export const encode = (schema: Schema, value: unknown) => encoderOf(schema)(value);

export function issuesOf(result: unknown) {
  if (!(result instanceof Refusal)) throw new Error("Expected a refusal");
  return result.issues;
}

/** Each issue as `code path`. */
export const faults = (result: unknown) => issuesOf(result).map(({ code, path }) => `${code} ${path.join(".")}`.trim());

/** The components of a document that uses each schema in the given directions. */
export function componentsOf(schemas: Schema[], directions: Direction[] = ["input", "output"]) {
  return collectComponents(schemas.flatMap((schema) => directions.map((direction) => describe(schema, direction))));
}

/** Collects what is written to `console.warn` until the test ends. */
export function captureWarnings() {
  const warnings: string[] = [];
  const spy = vi.spyOn(console, "warn").mockImplementation((message) => warnings.push(message));
  onTestFinished(() => spy.mockRestore());
  return warnings;
}

/** Checks JSON against what the document says of `schema` in one direction. */
export function documented(
  schema: Schema,
  direction: Direction,
  uses = [direction],
  adjust = (node: JsonSchema) => node,
) {
  const { schemas, resolve } = componentsOf([schema], uses);
  const document = mapSchema({ ...resolve(describe(schema, direction)), $defs: schemas }, adjust);
  const ajv = new Ajv2020({
    strict: false,
    logger: false,
    meta: false,
    validateSchema: false,
    formats: fullFormats,
    code: { optimize: false },
  });
  return ajv.compile(mapReferences(document, (target) => target.replace("components/schemas", "$defs")));
}

/** What a client gets for `value`, once that is known to fit the document. */
export async function sent(schema: Schema, value: unknown) {
  const encoded = await encode(schema, value);
  expect(encoded).not.toBeInstanceOf(Refusal);
  const json = JSON.parse(JSON.stringify(encoded));
  const isValid = documented(schema, "output");
  expect(isValid(json) || isValid.errors).toBe(true);
  return json;
}

/** What a handler gets for `json`, once that is known to fit the document. */
export function received(schema: Schema, json: unknown) {
  const isValid = documented(schema, "input");
  expect(isValid(json) || isValid.errors).toBe(true);
  return parse(schema, json);
}
