import type { Schema } from "../../schema/contract.js";

/** What the client needs of an `Operation`. Comparing with the whole interface would cost far more. */
export interface Declared {
  readonly method: string;
  readonly path: string;
  readonly hidden: boolean;
  readonly "~types"?: unknown;
}

export type TypesOf<Op> = Op extends Declared ? NonNullable<Op["~types"]> : never;

/** Every form of `output`, as a union of responses. */
export type Responses<Out> = Out extends undefined
  ? { status: 204 }
  : Out extends Schema | { readonly kind: string }
    ? { body: Out }
    : Out extends readonly (infer Member)[]
      ? Member
      : Out;

/** The ways to take a body as it is. */
export interface Reads {
  text: string;
  blob: Blob;
  stream: ReadableStream<Uint8Array>;
}
