import type { FieldError } from "../../http/problem.js";
import type { NoBody, StatusOf } from "../../output/spec.js";
import type { OutputOf, Schema } from "../../schema/contract.js";
import type { Declared, Reads, Responses, TypesOf } from "./declaration.js";
import type { Received } from "./wire.js";

/** An RFC 9457 problem. Where a failure's body is not one, the client makes an `about:blank` one from the status. */
export interface ProblemDetails<Type extends string = string> {
  readonly type: Type;
  readonly title: string;
  readonly status: number;
  readonly detail?: string;
  readonly instance?: string;
  readonly errors?: readonly FieldError[];
}

/** A result whose status is 2xx. `Names` are the headers that it always has. */
export interface Success<Status = number, Body = unknown, Names = never> {
  readonly ok: true;
  readonly status: Status;
  readonly body: Body;
  readonly problem?: undefined;
  readonly headers: ResponseHeaders<Names>;
  readonly response: Response;
}

/**
 * A result with any other status.
 *
 * @example
 * const report = ({ status, problem }: Failure) => console.error(status, problem.detail ?? problem.title);
 */
export interface Failure<Status = number, Problem = ProblemDetails, Body = unknown, Names = never> {
  readonly ok: false;
  readonly status: Status;
  /** Parsed if it is JSON, otherwise text, and `undefined` if there is none. */
  readonly body: Body;
  readonly problem: Problem;
  readonly headers: ResponseHeaders<Names>;
  readonly response: Response;
}

interface ResponseHeaders<Names> extends Headers {
  get(name: Names): string;
  get(name: string): string | null;
}

/**
 * What a call to one operation gives.
 *
 * @example
 * type User = Extract<Result<typeof getUser>, { ok: true }>["body"];
 */
export type Result<Op extends Declared, Read extends keyof Reads = never> = Outcome<
  TypesOf<Op>,
  Reading<Read>,
  unknown
>;

/** The body that `read` gives, boxed so that it can be told from none. */
export type Reading<Read extends keyof Reads> = [Read] extends [never] ? undefined : [Reads[Read]];

/** A member for each response in `output`, one for each status with a problem type, and one for all other failures. */
export type Outcome<Types, Override, ErrorBody> = Types extends {
  output: infer Out;
  errors: infer Errors;
  envelopes: infer Envelopes;
}
  ?
      | Answer<Responses<Out>, Envelopes, Override, ProblemTypes<Errors>>
      | Failures<ProblemTypes<Errors>, StatusOf<Responses<Out>>, ErrorBody>
  : never;

type Answer<Spec, Envelopes, Override, Typed> = Spec extends unknown
  ? StatusOf<Spec> extends FailureStatus
    ? StatusOf<Spec> extends Redirection
      ? Failure<StatusOf<Spec>, ProblemDetails, FailureBody<Spec, Envelopes>, HeaderNames<Spec>>
      : // The framework or a proxy may use this status too, with a body of its own.
        Failure<StatusOf<Spec>, ProblemAt<StatusOf<Spec>, Typed>, FailureBody<Spec, Envelopes> | Foreign>
    : Success<StatusOf<Spec>, Override extends [infer Body] ? Body : BodyOf<Spec, Envelopes>, HeaderNames<Spec>>
  : never;

type Foreign = ProblemDetails | string | undefined;

type FailureBody<Spec, Envelopes> = Spec extends { readonly body: { readonly kind: string } }
  ? unknown
  : BodyOf<Spec, Envelopes>;

type BodyOf<Spec, Envelopes> = Spec extends { readonly body: infer Body }
  ? Body extends Schema
    ? Body extends NoBody
      ? undefined
      : Wrapped<Received<Body>, Envelopes>
    : Body extends { readonly kind: infer Kind; readonly item: infer Item }
      ? Kind extends "ndjson"
        ? AsyncIterable<Received<Item>>
        : Received<Item>[]
      : Body extends { readonly events: infer Events }
        ? AsyncIterable<EventOf<Events>>
        : unknown
  : undefined;

/** A group of unknown origin may have any envelopes, so its bodies are unknown. */
type Wrapped<Body, Envelopes> = Envelopes extends readonly []
  ? Body
  : Envelopes extends readonly [infer First, ...infer Rest]
    ? Wrapped<Received<First, Body>, Rest>
    : unknown;

type EventOf<Events> = {
  [Name in keyof Events]: { event: Name; data: Received<Events[Name]>; id?: string; retry?: number };
}[keyof Events];

/** The headers that are always sent, as declared and in lower case. */
type HeaderNames<Spec> = Spec extends { readonly headers: infer S extends Schema } ? Present<OutputOf<S>> : never;

type Present<T> = {
  [Key in keyof T & string]: string extends Key
    ? never
    : T[Key] extends NonNullable<unknown>
      ? Key | Lowercase<Key>
      : never;
}[keyof T & string];

interface Definition {
  readonly type: string;
  readonly status: number;
  readonly extensions?: unknown;
}

type ProblemTypes<Errors> = Errors extends readonly (infer Member)[] ? Extract<Member, Definition> : never;

type Failures<Typed extends Definition, Answered, Body> =
  | TypedFailure<Exclude<Typed["status"], Answered>, Typed, Body>
  | Failure<Exclude<FailureStatus, Typed["status"] | Answered>, ProblemDetails, Body>;

type TypedFailure<Status, Typed, Body> = Status extends unknown
  ? Failure<Status, ProblemAt<Status, Typed>, Body>
  : never;

/** The plain problem is always possible, so a caller must look at `type` before reading an extension. */
type ProblemAt<Status, Typed> = [Extract<Typed, { status: Status }>] extends [never]
  ? ProblemDetails
  : TypedProblem<Extract<Typed, { status: Status }>> | ProblemDetails<"about:blank">;

type TypedProblem<T> = T extends Definition
  ? ProblemDetails<T["type"]> & ([Received<T["extensions"]>] extends [never] ? unknown : Received<T["extensions"]>)
  : never;

// Spelled out, because `number` would keep `status === 200` from narrowing. 0 is a browser's unfollowed redirect.
type FailureStatus = 0 | Redirection | Hundred<4 | 5>;
type Redirection = Hundred<3>;
type Hundred<First extends number> = ToNumber<`${First}${Digit}${Digit}`>;
type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type ToNumber<Text> = Text extends `${infer Value extends number}` ? Value : never;
