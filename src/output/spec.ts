import type { Flat } from "../base/types.js";
import type { ResponseBodySpec } from "../bodies/kinds.js";
import type { ReturnedBody } from "../bodies/values.js";
import type { OutputOf, Schema } from "../schema/contract.js";

/** One response in full. */
export interface ResponseSpec {
  /** Default: 200, or 204 where there is no body. */
  readonly status?: number;
  /** An object schema. */
  readonly headers?: Schema<unknown, object>;
  readonly body?: ResponseBodySpec;
  readonly description?: string;
}

export type OutputSpec = ResponseBodySpec | ResponseSpec | readonly ResponseSpec[];

/** What a handler returns for an `output`. */
export type Returned<Spec> = Spec extends undefined
  ? Nothing | { "no output is declared, so return nothing": never }
  : Spec extends ResponseBodySpec
    ? ReturnedBody<Spec>
    : Spec extends readonly (infer Member)[]
      ? WithStatus<Member>
      : object extends Parts<Spec>
        ? Parts<Spec> | Nothing
        : Parts<Spec>;

// biome-ignore lint/suspicious/noConfusingVoidType: a handler with no return statement returns void, not undefined
type Nothing = void;

export type StatusOf<Response> = Response extends { readonly status: infer Status }
  ? Status
  : Response extends { readonly body: unknown }
    ? 200
    : 204;

type WithStatus<Response> = Response extends unknown ? Flat<{ status: StatusOf<Response> } & Parts<Response>> : never;

type Parts<Response> = Flat<HeadersPart<Response> & BodyPart<Response>>;

/** `headers` may be left out where every header may. */
type HeadersPart<Response> = Response extends { readonly headers: infer S extends Schema }
  ? object extends OutputOf<S>
    ? { headers?: OutputOf<S> }
    : { headers: OutputOf<S> }
  : { headers?: never };

type BodyPart<Response> = Response extends { readonly body: infer Body }
  ? { body: ReturnedBody<Body> }
  : { body?: never };
