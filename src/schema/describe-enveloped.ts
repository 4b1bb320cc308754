import { z } from "zod";
import type { SchemaDescription } from "../../openapi/schema-description.js";
import type { Schema } from "./contract.js";
import type { EnvelopedSchema } from "./enveloped.js";
import { describe } from "./index.js";
import { isZodSchema } from "./zod/internals.js";

type Wrap = (body: EnvelopedSchema) => Schema | undefined;

/**
 * Describes `body` inside its envelopes, innermost first. Envelopes are Zod schemas, so a body from another library is
 * replaced by a Zod schema that carries its JSON Schema.
 */
export function describeEnveloped(body: Schema, wraps: readonly Wrap[]): SchemaDescription {
  if (wraps.length === 0) return describe(body, "output");
  const foreign = isZodSchema(body) ? undefined : describe(body, "output");
  const inner: Schema = foreign ? z.unknown().nonoptional().meta(foreign.schema) : body;
  const whole = describe(
    wraps.reduce<Schema>((wrapped, wrap) => wrap(wrapped as EnvelopedSchema) ?? wrapped, inner),
    "output",
  );
  return { ...whole, definitions: { ...foreign?.definitions, ...whole.definitions } };
}
