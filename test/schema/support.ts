import { collectComponents } from "../../openapi/components.js";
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
