import type { OperationObject } from "openapi3-ts/oas31";
import type { Awaitable } from "../base/step.js";
import type { Context } from "../exchange/context.js";
import type { Method } from "../exchange/operation-info.js";
import type { Limits } from "../http/limits.js";
import type { FieldError } from "../http/problem.js";
import type { InputSpec } from "../input/spec.js";
import type { DeclaredError } from "../output/problem-type.js";
import type { OutputSpec } from "../output/spec.js";
import type { Transformer } from "../output/transformer.js";
import type { Constraint } from "../routing/constraints.js";
import type { Schema } from "../schema/contract.js";
import type { Security } from "../security/requirement.js";
import type { Use } from "./middleware.js";

/** Fields of an OpenAPI object, at any depth and all optional, where a schema may stand for its JSON Schema. */
export type OpenApiFields<T> = unknown extends T
  ? unknown
  : T extends readonly (infer Member)[]
    ? readonly OpenApiFields<Member>[]
    : T extends object
      ? { readonly [Key in keyof T]?: OpenApiFields<T[Key]> } | Schema
      : T;

/** What the API, a group and an operation can each declare. Inner declarations add to outer ones. */
export interface SharedOptions {
  /** Statuses and problem types that handlers throw, for the document. The framework adds its own. */
  readonly errors?: readonly DeclaredError[];
  readonly limits?: Partial<Limits>;
  /** Answers 422 to a query parameter that is not declared. */
  readonly strictQuery?: boolean;
  /** Answers 422 to a field of the request body, at any depth, that is not declared. */
  readonly strictBody?: boolean;
}

/** What a group and an operation can each declare. */
export interface RouteOptions<Names extends string = string> extends SharedOptions {
  readonly tags?: readonly string[];
  /** What path parameters must look like for the route to match. */
  readonly where?: { readonly [Name in Names]?: Constraint };
  /** Leaves the operation out of the document. It is still served. */
  readonly hidden?: boolean;
  readonly deprecated?: boolean;
}

/** The part of an operation's declaration that its types do not depend on. */
export interface OperationOptions<Names extends string = string> extends RouteOptions<Names> {
  /** Also the route's name. Default: derived from the method and the path, as in `getUsersById`. */
  readonly operationId?: string;
  readonly summary?: string;
  readonly description?: string;
  /** Documents the conditional headers, such as If-Match, with 304 and 412, and allows `ctx.checkPreconditions`. */
  readonly conditional?: boolean;
  /** Matches only paths that no other route has, and adds nothing to Allow, as static files need. It is hidden. */
  readonly fallback?: boolean;
  /** Any other field of the Operation Object, merged over what is generated. */
  readonly openapi?: OpenApiFields<Omit<OperationObject, "security" | "operationId">>;
}

/** Checks what a schema cannot. It runs on input that the schemas accept, and any errors that it gives are a 422. */
// biome-ignore lint/suspicious/noConfusingVoidType: a hook with no return statement returns void, not undefined
export type ValidateHook<Input, Ctx> = (input: Input, ctx: Ctx) => Awaitable<readonly FieldError[] | void>;

/** An operation's declaration, with its types erased. */
export interface OperationSpec extends OperationOptions {
  readonly input?: InputSpec;
  readonly output?: OutputSpec;
  readonly security?: Security;
  readonly use?: readonly Use[];
  readonly transform?: readonly Transformer[];
  readonly validate?: ValidateHook<never, never>;
}

export type Handler = (input: never, ctx: Context<never, never>) => unknown;

/**
 * An operation before it is compiled, as a group's `modify` sees it. `path` is the whole path.
 *
 * @example
 * const alsoAsPost = (draft: OperationDraft): OperationDraft[] => [
 *   draft,
 *   { method: "POST", path: `${draft.path}/delete`, spec: { ...draft.spec, operationId: undefined } },
 * ];
 */
export interface OperationDraft {
  readonly method: Method;
  readonly path: string;
  readonly spec: OperationSpec;
}

export type Modify = (draft: OperationDraft) => OperationDraft | readonly OperationDraft[] | null;

/** The part of a group's declaration that its types do not depend on. */
export interface GroupOptions<Names extends string = string> extends RouteOptions<Names> {
  /** Goes before the id of each operation: `admin` and `listUsers` make `adminListUsers`. */
  readonly operationIdPrefix?: string;
  /** The API versions that have these operations. Default: all. */
  readonly version?: string | readonly string[];
  /** Called with each operation. Return it, a changed copy, a list of several, or `null` to drop it. */
  readonly modify?: Modify;
}
