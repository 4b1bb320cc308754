import { warnOfUnknownKeys } from "../base/options.js";
import type { Awaitable } from "../base/step.js";
import type { Context, Empty } from "../exchange/context.js";
import type { Problem } from "../http/problem.js";
import type { Reply } from "../http/reply.js";
import type { DeclaredError } from "../output/problem-type.js";

/** What middleware may answer with. */
export type Answer = Reply | Response | Problem;

type Wrapper<State> = (ctx: Context<State>, next: () => Awaitable<Reply>) => Awaitable<Answer>;

interface Traits {
  /** For `api.operations`. Default: the function's name. */
  readonly name?: string;
  /** What it may answer with, for the document. */
  readonly errors?: readonly DeclaredError[];
}

/**
 * Wraps what comes after it. `next()` never throws: a failure further in arrives as a problem reply. Middleware runs
 * before authentication, so it has no principal until `next()` is done.
 *
 * @example
 * const timing: Middleware = async (ctx, next) => {
 *   const start = performance.now();
 *   const reply = await next();
 *   reply.headers.set("server-timing", `app;dur=${performance.now() - start}`);
 *   return reply;
 * };
 */
export interface Middleware<Provides = Empty> extends Wrapper<Empty> {
  readonly errors?: readonly DeclaredError[];
  readonly preflight?: boolean;
  /** For the compiler only. */
  readonly "~provides"?: Provides;
}

/**
 * Gives middleware a name, errors for the document, or state that it sets. With `preflight`, it also wraps the CORS
 * preflight of the operations that use it, as API middleware does anyway.
 *
 * @example
 * const started = middleware<{ startedAt: number }>((ctx, next) => {
 *   ctx.state.startedAt = Date.now();
 *   return next();
 * }, { name: "started" });
 */
export function middleware<Provides extends object = Empty>(
  wrap: Wrapper<Partial<NoInfer<Provides>>>,
  options: Traits & { readonly preflight?: boolean } = {},
): Middleware<NoInfer<Provides>> {
  if (typeof wrap !== "function") throw new Error("middleware takes a function: (ctx, next) => reply.");
  checkNotConnectStyle(wrap);
  warnOfUnknownKeys("middleware", options, ["name", "errors", "preflight"]);
  const { name = wrap.name, errors, preflight } = options;
  const named: Middleware = (ctx, next) => wrap(ctx, next);
  return Object.assign(Object.defineProperty(named, "name", { value: name }), { errors, preflight }) as never;
}

/**
 * Throws for `(req, res, next)` middleware, which would fail on every request. A function of ours may declare a third
 * parameter that it never gets, and is recognized by having `next` in second place.
 */
export function checkNotConnectStyle(candidate: (...args: never[]) => unknown): void {
  if (candidate.length < 3 || /^[^(]*\((?:\{[^}]*\}|[^,]*),\s*next\b/.test(String(candidate))) return;
  throw new Error(
    `${candidate.name || "A function in use"} takes (req, res, next), as Express middleware does. Write it as ` +
      "(ctx, next) => next(), or add it to an Express app with app.use() and mount the API there.",
  );
}

/** A provider with its type parameters erased. */
export interface AnyProvider {
  readonly kind: "provider";
  readonly name: string;
  readonly errors: readonly DeclaredError[] | undefined;
}

/** What {@link provide} returns: it adds `Provides` to the state, and needs `State` and `Principal`. */
export interface Provider<Provides = Empty, State = Empty, Principal = unknown> extends AnyProvider {
  readonly resolve: (ctx: Context<State, Principal>) => Awaitable<Provides>;
  /** For the compiler only. */
  readonly "~provides"?: Provides;
}

/**
 * Runs after authentication and merges its result into `ctx.state`, typed. It may throw a problem.
 *
 * @example
 * const tenants = api.group("/t", { use: [provide((ctx) => ({ tenant: tenantOf(ctx) }), { errors: [404] })] });
 */
export function provide<Provides extends object, State = Empty, Principal = unknown>(
  resolve: (ctx: Context<State, Principal>) => Awaitable<Provides>,
  options: Traits = {},
): Provider<Provides, State, Principal> {
  if (typeof resolve !== "function") throw new Error("provide takes a function: (ctx) => values.");
  warnOfUnknownKeys("provide", options, ["name", "errors"]);
  const { name = resolve.name, errors } = options;
  return { kind: "provider", name, errors, resolve };
}

/**
 * A member of `use`. The second type of the union gives an inline provider the types of the state and the principal.
 */
export type Use<State = Empty, Principal = unknown> = Middleware | Provider<object, State, Principal> | AnyProvider;

/** The state after a `use` list. */
export type StateAfter<State, List> = List extends readonly [infer First, ...infer Rest]
  ? StateAfter<State & ProvidedBy<First>, Rest>
  : State;

type ProvidedBy<Member> = Member extends { readonly "~provides"?: infer Provides } ? Provides : unknown;

/** Checks that each provider in a `use` list needs only the state that earlier members provide. */
export type CheckedUse<State, Principal, List> = List extends readonly [infer First, ...infer Rest]
  ? readonly [
      First extends AnyProvider ? Provider<object, State, Principal> : unknown,
      ...CheckedUse<State & ProvidedBy<First>, Principal, Rest>,
    ]
  : readonly unknown[];
