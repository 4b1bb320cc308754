import { Ajv2020 } from "ajv/dist/2020.js";
import fc from "fast-check";
import { expect, test } from "vitest";
import { type Change, diffDocuments } from "../../openapi/diff/index.js";
import { isRecord, mapSchema } from "../../openapi/json-schema.js";
import { seeded } from "../support/property.js";
import { schemas, value } from "./arbitraries.js";

const small = fc.integer({ min: 0, max: 2 });
const $ref = "#/components/schemas/S";
const more = (sub: fc.Arbitrary<unknown>) => ({
  minLength: small,
  maxLength: small,
  minItems: small,
  minProperties: small,
  maxProperties: small,
  multipleOf: fc.constantFrom(0.5, 1, 2),
  pattern: fc.constantFrom("^a", "b$"),
  uniqueItems: fc.boolean(),
  propertyNames: sub,
  dependentRequired: fc.constantFrom({ a: ["b"] }, { b: ["a"] }),
  items: fc.oneof(sub, fc.constant({ $ref })),
  properties: fc.dictionary(fc.constantFrom("a", "b"), fc.oneof(sub, fc.constant({ $ref })), { noNullPrototype: true }),
});

/** Two unrelated schemas nearly always break, which proves nothing. So the new one is the old with one edit. */
const versions = fc
  .record({
    old: fc.record({ S: schemas(2, true, more), Other: schemas(1, false) }),
    place: fc.nat(),
    edit: fc.constantFrom("add", "drop", "replace", "anyOf", "oneOf", "reverse"),
    patch: schemas(1, false, more),
    isUndone: fc.boolean(),
  })
  .map(({ old, place, edit, patch, isUndone }) => {
    const edited: typeof old = JSON.parse(JSON.stringify(old));
    let count = 0;
    const visit = (change: Parameters<typeof mapSchema>[1]) => mapSchema({ properties: edited } as object, change);
    visit((schema) => {
      count++;
      return schema;
    });
    let countdown = place % Math.max(count - 1, 1);
    const { properties } = visit((schema) => {
      if (countdown-- !== 0 || count === 1) return schema;
      const entries = Object.entries(schema);
      if (edit === "drop") return Object.fromEntries(entries.slice(1));
      if (edit === "reverse") return Object.fromEntries(entries.map(([key, one]) => [key, reversed(one)]));
      if (edit === "anyOf" || edit === "oneOf") return { [edit]: [schema, patch] };
      return { ...(edit === "add" && schema), ...(isRecord(patch) && patch) };
    });
    return isUndone ? [properties, old] : [old, properties];
  });

function reversed(one: unknown): unknown {
  return Array.isArray(one) ? one.toReversed() : one;
}

function documentOf(components: unknown, direction: "request" | "response") {
  const content = { "application/json": { schema: { $ref } } };
  const post = direction === "request" ? { requestBody: { content } } : { responses: { 200: { content } } };
  return { openapi: "3.1.0", paths: { "/a": { post } }, components: { schemas: components } };
}

/** The one deliberate leniency: a sender is taken not to have used the name of a property that it does not declare. */
function usesUndeclaredName(candidate: unknown, changes: readonly Change[]): boolean {
  const added = changes.filter(({ code }) => code === "property-added").map(({ location }) => location.at(-1));
  return added.some((name) => JSON.stringify(candidate).includes(`"${name}":`));
}

test.each(["request", "response"] as const)(
  "where every change to a %s is compatible, what the sender's schema allows the receiver's accepts",
  (direction) => {
    const ajv = new Ajv2020({ strict: false, validateSchema: false });
    // No schema here has an `unevaluated` keyword, and the bookkeeping for them crashes Ajv on some that it does.
    ajv.opts.unevaluated = false;
    let witnessed = 0;
    const property = fc.property(versions, fc.array(value, { minLength: 60, maxLength: 60 }), (pair, values) => {
      const { changes } = diffDocuments(documentOf(pair[0], direction), documentOf(pair[1], direction));
      if (changes.some(({ severity }) => severity !== "compatible")) return;
      const [old, current] = pair.map((schemas) => ajv.compile({ allOf: [{ $ref }], components: { schemas } }));
      const [sends, accepts] = direction === "request" ? [old, current] : [current, old];
      const sent = values.filter(
        (one) => sends?.(one) && (direction === "response" || !usesUndeclaredName(one, changes)),
      );
      expect(sent.filter((one) => !accepts?.(one))).toEqual([]);
      if (changes.length === 0) expect(values.filter((one) => accepts?.(one))).toEqual(sent);
      else if (sent.length > 0) witnessed++;
      ajv.removeSchema();
    });
    fc.assert(property, seeded(1500));
    expect(witnessed).toBeGreaterThan(100);
  },
  600_000,
);
