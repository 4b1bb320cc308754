import type { ZodType } from "zod";

declare const enveloped: unique symbol;

/**
 * Marks the place of an operation's own body in the type of an envelope, where the client's types fill it in.
 *
 * @example
 * const envelope: Transformer<z.ZodType<{ data: Enveloped }>> = transformer(wrap, { schema });
 */
export interface Enveloped {
  readonly [enveloped]: true;
}

/**
 * The schema of whichever body a transformer wraps.
 *
 * @example
 * const schema = (body: EnvelopedSchema) => z.object({ data: body });
 */
export type EnvelopedSchema = ZodType<Enveloped, Enveloped>;
