import { Validator } from "@seriousme/openapi-schema-validator";
import { expect } from "vitest";

/** Holds a document to the official schema of its version, and follows every reference in it. */
export async function expectValidDocument(document) {
  const { valid, errors } = await new Validator().validate(structuredClone(document));
  expect(errors).toBeUndefined();
  expect(valid).toBe(true);
  for (const [, pointer] of JSON.stringify(document).matchAll(/"#\/(components\/[^"]+)"/g)) {
    expect(
      pointer.split("/").reduce((part, key) => part?.[key], document),
      pointer,
    ).toBeDefined();
  }
}
