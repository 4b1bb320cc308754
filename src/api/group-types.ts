import type { Awaitable } from "../base/step.js";
import type { CheckedUse, StateAfter, Use } from "../declaration/middleware.js";
import type { Operation } from "../declaration/operation.js";
import type { GroupOptions, OperationOptions, ValidateHook } from "../declaration/spec.js";
import type { Context, Empty } from "../exchange/context.js";
import type { Method } from "../exchange/operation-info.js";
import type { CheckedInput, Input, InputSpec } from "../input/spec.js";
import type { DeclaredError } from "../output/problem-type.js";
import type { OutputSpec, Returned } from "../output/spec.js";
import type { Envelopes, Transformer } from "../output/transformer.js";
import type { ParameterNames } from "../routing/template.js";
import type { KeysOf, PrincipalUnder, Security, SecurityKey } from "../security/requirement.js";

/** `Path` below `Prefix`. The path "/" of a group is the prefix itself. */
type Joined<Prefix extends string, Path extends string> = Prefix extends "" | "/"
  ? Path extends ""
    ? "/"
    : Path
  : Path extends "/"
    ? Prefix
    : `${Prefix extends `${infer Base}/` ? Base : Prefix}${Path}`;

/** The parameters that every prefix of a group has, or any name where the prefix is not known. */
type NamesIn<Prefix extends string, Path extends string> = string extends Prefix
  ? string
  : ParameterNames<Prefix | Path>;

/** The options that change the type of `ctx` or of the response. An API, a group and an operation all take them. */
export interface Pipeline<State, Principal, Uses, Declared extends SecurityKey, Transformers, ResourceInput> {
  /** Middleware and providers, outermost first. */
  readonly use?: Uses & NoInfer<CheckedUse<State, PrincipalUnder<Principal, Declared>, Uses>>;
  /** What callers must be or have, on top of what outer levels ask. */
  readonly security?: KeysOf<Declared> & Security<NoInfer<ResourceInput>>;
  readonly transform?: Transformers;
}

/** The `spec` of an operation. Each type parameter after `Path` is inferred from the member of the same name. */
interface Spec<
  State,
  Principal,
  Prefix extends string,
  Path extends string,
  In extends InputSpec,
  Out,
  Errors,
  Uses,
  Declared extends SecurityKey,
  Transformers,
> extends OperationOptions<NoInfer<NamesIn<Prefix, Path>>>,
    Pipeline<State, Principal, Uses, Declared, Transformers, Input<Known<Prefix> | Path, In>> {
  readonly input?: In & NoInfer<CheckedInput<Prefix, Path, In>>;
  readonly output?: Out;
  readonly errors?: Errors & readonly DeclaredError[];
  readonly validate?: NoInfer<
    ValidateHook<Input<Known<Prefix> | Path, In>, Context<StateAfter<State, Uses>, PrincipalUnder<Principal, Declared>>>
  >;
}

/** Not exported, so that a user's declaration files spell it out and need no name for it. */
type Declaration<In, Out, Errors, Wrappers> = {
  readonly input: In;
  readonly output: Out;
  readonly errors: Errors;
  readonly envelopes: Wrappers;
};

/** A prefix that is not known adds no parameters, and must not swallow the path's own in a union with it. */
type Known<Prefix extends string> = string extends Prefix ? "" : Prefix;

/**
 * The type of `get`, `post` and the other methods. The handler is `NoInfer`, or literals that it returns would widen.
 */
type Declare<M extends Method, State, Principal, Prefix extends string, Outer extends readonly unknown[]> = <
  const Path extends string,
  const In extends InputSpec = Empty,
  const Out extends OutputSpec | undefined = undefined,
  const Errors = [],
  const Uses extends readonly Use<State, Principal>[] = Use[],
  Declared extends SecurityKey = never,
  const Transformers extends readonly Transformer[] = Transformer[],
>(
  path: Path,
  spec: Spec<State, Principal, Prefix, Path, In, Out, Errors, Uses, Declared, Transformers>,
  handler: NoInfer<
    (
      input: Input<Known<Prefix> | Path, In>,
      ctx: Context<StateAfter<State, Uses>, PrincipalUnder<Principal, Declared>>,
    ) => Awaitable<Returned<Out>>
  >,
) => Operation<M, Joined<Prefix, Path>, Declaration<In, Out, Errors, [...Envelopes<Transformers>, ...Outer]>>;

/**
 * A place to add operations, with what they share. It is immutable, and its type does not grow as they are added.
 *
 * @example
 * export function addOrders(group: Group<{ tenant: Tenant }, User>) {
 *   return group.get("/orders", { output: z.array(Order) }, (_, ctx) => orders.of(ctx.state.tenant, ctx.principal));
 * }
 */
export interface Group<
  out State = Empty,
  out Principal = unknown,
  Prefix extends string = string,
  out Outer extends readonly unknown[] = readonly unknown[],
> {
  readonly get: Declare<"GET", State, Principal, Prefix, Outer>;
  readonly post: Declare<"POST", State, Principal, Prefix, Outer>;
  readonly put: Declare<"PUT", State, Principal, Prefix, Outer>;
  readonly patch: Declare<"PATCH", State, Principal, Prefix, Outer>;
  readonly delete: Declare<"DELETE", State, Principal, Prefix, Outer>;
  readonly head: Declare<"HEAD", State, Principal, Prefix, Outer>;
  readonly options: Declare<"OPTIONS", State, Principal, Prefix, Outer>;

  /** Adds an operation for any method. `get`, `post` and the others are shorthands for this. */
  route<
    const M extends Method | Lowercase<Method>,
    const Path extends string,
    const In extends InputSpec = Empty,
    const Out extends OutputSpec | undefined = undefined,
    const Errors = [],
    const Uses extends readonly Use<State, Principal>[] = Use[],
    Declared extends SecurityKey = never,
    const Transformers extends readonly Transformer[] = Transformer[],
  >(
    method: M,
    path: Path,
    spec: Spec<State, Principal, Prefix, Path, In, Out, Errors, Uses, Declared, Transformers>,
    handler: NoInfer<
      (
        input: Input<Known<Prefix> | Path, In>,
        ctx: Context<StateAfter<State, Uses>, PrincipalUnder<Principal, Declared>>,
      ) => Awaitable<Returned<Out>>
    >,
  ): Operation<
    Uppercase<M>,
    Joined<Prefix, Path>,
    Declaration<In, Out, Errors, [...Envelopes<Transformers>, ...Outer]>
  >;

  /** A group within this one. Given several prefixes, it registers each operation under all of them. */
  group<
    const Inner extends string,
    const Uses extends readonly Use<State, Principal>[] = Use[],
    Declared extends SecurityKey = never,
    const Transformers extends readonly Transformer[] = Transformer[],
  >(
    prefix: Inner | readonly Inner[],
    options?: GroupOptions<NoInfer<NamesIn<Prefix, Inner>>> &
      Pipeline<State, Principal, Uses, Declared, Transformers, GroupInput<NamesIn<Prefix, Inner>>>,
  ): Group<
    StateAfter<State, Uses>,
    PrincipalUnder<Principal, Declared>,
    Joined<Prefix, Inner>,
    [...Envelopes<Transformers>, ...Outer]
  >;
}

/** What a group's `resource` function sees. Each operation decides what types its path parameters have. */
export interface GroupInput<Names extends string> {
  readonly path: Readonly<Record<Names, unknown>>;
}
