import type { Flat } from "../base/types.js";
import type { ResponseBodySpec } from "../bodies/kinds.js";
import type { ReturnedBody, UnlessZod, ZodLike } from "../bodies/values.js";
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
export type Returned<Spec> = Spec extends ZodLike
  ? Spec["_zod"]["output"] | NothingFor<Spec>
  : UnlessZod<Spec, ReturnedOther<Spec>>;

type ReturnedOther<Spec> = Spec extends undefined
  ? Nothing | { "no output is declared, so return nothing": never }
  : Spec extends Schema | { readonly kind: string }
    ? ReturnedBody<Spec>
    : Spec extends readonly (infer Member)[]
      ? WithStatus<Member> | WithStatus<WithoutBody<Member>>
      : Whole<Spec> | Whole<WithoutBody<Spec>>;

type Whole<Response> = Response extends unknown
  ? object extends Parts<Response>
    ? Parts<Response> | Nothing
    : Parts<Response> | Open<Parts<Response>>
  : never;

/**
 * Takes nothing that `Result` does not. The compiler explains a mismatch only by a member of the union that shares a key
 * with the value, and a bare body shares none with `{ body }`. This shares every key, so the error names what is missing.
 */
type Open<Result> = Result & Record<string, unknown>;

/** `z.void()` or `z.undefined()`, which declare that there is no body. */
export type NoBody = { _zod: { def: { type: "void" | "undefined" } } };

type NothingFor<Spec> = Spec extends NoBody ? Nothing : never;

/** A response whose body is {@link NoBody}, as if it had none. `never` for any other. */
type WithoutBody<Response> = Response extends { readonly body: NoBody } ? Omit<Response, "body"> : never;

// biome-ignore lint/suspicious/noConfusingVoidType: a handler with no return statement returns void, not undefined
type Nothing = void;

export type StatusOf<Response> = Response extends { readonly status: infer Status }
  ? Status
  : Response extends { readonly body: infer Body }
    ? { none: 204; some: 200 }[Body extends NoBody ? "none" : "some"]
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
