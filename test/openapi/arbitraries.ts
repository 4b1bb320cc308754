import fc from "fast-check";

const small = fc.integer({ min: 0, max: 2 });
const scalar = fc.constantFrom(null, true, 0, 1, 1.5, 2, "", "a", "ab");
const name = fc.constantFrom("a", "b");
const type = fc.constantFrom("null", "boolean", "integer", "number", "string", "array", "object");
export const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    scalar,
    fc.array(tie("value"), { maxLength: 3 }),
    fc.dictionary(name, tie("value"), { noNullPrototype: true }),
  ),
}));

type ExtraKeywords = (subschema: fc.Arbitrary<unknown>) => Record<string, fc.Arbitrary<unknown>>;

/** JSON Schemas over so few names and numbers that a random `value` often satisfies one, and often just fails. */
export function schemas(
  depth: number,
  withReference: boolean,
  extra: ExtraKeywords = () => ({}),
): fc.Arbitrary<unknown> {
  const keywords: Record<string, fc.Arbitrary<unknown>> = {
    type: fc.oneof(type, fc.uniqueArray(type, { minLength: 1, maxLength: 3 })),
    enum: fc.uniqueArray(scalar, { minLength: 1 }),
    const: scalar,
    minimum: small,
    maximum: small,
    exclusiveMinimum: small,
    exclusiveMaximum: small,
    maxItems: small,
    required: fc.uniqueArray(name),
    ...(withReference && { $ref: fc.constant("#/components/schemas/Other") }),
  };
  if (depth > 0) {
    const sub = schemas(depth - 1, withReference, extra);
    const list = fc.array(sub, { minLength: 1, maxLength: 2 });
    const orNull = fc.oneof(list, fc.tuple(sub, fc.constant({ type: "null" })));
    const map = fc.dictionary(name, sub, { noNullPrototype: true });
    Object.assign(keywords, { allOf: list, anyOf: orNull, oneOf: orNull, not: sub, items: sub, prefixItems: list });
    Object.assign(keywords, { properties: map, patternProperties: map, additionalProperties: sub }, extra(sub));
  }
  const entries = Object.entries(keywords).map(([keyword, values]) => fc.tuple(fc.constant(keyword), values));
  const entry = fc.oneof(...entries, entries[0], entries[0]);
  const object = fc.array(entry, { minLength: 1, maxLength: 3 }).map(Object.fromEntries);
  return fc.oneof({ weight: 12, arbitrary: object }, { weight: 1, arbitrary: fc.boolean() });
}
