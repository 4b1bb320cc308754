import { warnOfUnknownKeys } from "../base/options.js";
import type { Context } from "../exchange/context.js";
import type { Schema } from "../schema/contract.js";
import type { EnvelopedSchema } from "../schema/enveloped.js";

/**
 * Changes a response body after the output schema has encoded it. Problems, bytes and streams are not transformed.
 *
 * @example
 * const redact: Transformer = (body, ctx) => (isSupport(ctx.principal) ? maskEmails(body) : body);
 */
export interface Transformer<Envelope extends Schema | undefined = Schema | undefined> {
  (body: unknown, ctx: Context): unknown;
  readonly schema?: (body: EnvelopedSchema) => Envelope;
}

/**
 * Makes a transformer that changes the shape of a body. `schema` says how, for the document and the client's types.
 *
 * @example
 * const envelope = transformer((data) => ({ data }), { schema: (body) => z.object({ data: body }) });
 */
export function transformer<Envelope extends Schema>(
  transform: (body: unknown, ctx: Context) => unknown,
  options: { readonly schema: (body: EnvelopedSchema) => Envelope },
): Transformer<Envelope> {
  const schema = options?.schema;
  if (typeof transform !== "function" || typeof schema !== "function") {
    throw new Error(
      "transformer takes a function and { schema: (body) => … }. To keep the shape, use the bare function.",
    );
  }
  warnOfUnknownKeys("transformer", options, ["schema"]);
  return Object.assign((body: unknown, ctx: Context) => transform(body, ctx), { schema });
}

/** The schemas that a list of transformers declares, in order. Those that keep the shape add nothing. */
export type Envelopes<List> = List extends readonly [infer First, ...infer Rest]
  ? First extends { readonly schema?: (body: EnvelopedSchema) => infer Envelope extends Schema }
    ? Schema extends Envelope
      ? Envelopes<Rest>
      : [Envelope, ...Envelopes<Rest>]
    : Envelopes<Rest>
  : [];
