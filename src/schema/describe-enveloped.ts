import { z } from "zod";
import type { SchemaDescription } from "../../openapi/schema-description.js";
import type { Schema } from "./contract.js";
import type { EnvelopedSchema } from "./enveloped.js";
import { describe } from "./index.js";

type Wrap = (body: EnvelopedSchema) => Schema | undefined;

/** What `body` sends inside its envelopes, innermost first. An envelope is Zod's, so another library's body gets a stand-in. */
export function describeEnveloped(body: Schema, wraps: readonly Wrap[]): SchemaDescription {
  if (wraps.length === 0) return describe(body, "output");
  const foreign = "_zod" in body ? undefined : describe(body, "output");
  const inner: Schema = foreign ? z.unknown().nonoptional().meta(foreign.schema) : body;
  const whole = describe(
    wraps.reduce<Schema>((wrapped, wrap) => wrap(wrapped as EnvelopedSchema) ?? wrapped, inner),
    "output",
  );
  return { ...whole, definitions: { ...foreign?.definitions, ...whole.definitions } };
}
