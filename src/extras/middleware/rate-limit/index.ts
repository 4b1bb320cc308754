import { andThen } from "../../../base/step.js";
import { type Context, type Empty, type Middleware, type Problem, type Provider, provide } from "../../../index.js";
import { isPreflight } from "../cors.js";
import { exceptFor, withExclusion } from "../exclusion.js";
import { createLimiter, type RateLimitOptions } from "./limiter.js";

/**
 * Answers 429 to a client that has used up its allowance. It runs before authentication, so it counts failed attempts
 * too, and cannot see the principal; {@link principalRateLimit} can.
 *
 * @example
 * createApi({ title, version, use: [rateLimit({ limit: 100, windowMs: 60_000, redis })] });
 */
export function rateLimit(options: RateLimitOptions<Context>): Middleware {
  const { check, errors } = createLimiter("rateLimit", options);
  return exceptFor(
    options.exclude,
    (ctx, next) => {
      // A browser sends preflights by itself and they reach no handler, so they must not use up the allowance.
      if (ctx.operation === undefined && isPreflight(ctx)) return next();
      return andThen<Problem | undefined, Problem | Awaited<ReturnType<typeof next>>>(
        check(ctx),
        (refusal) => refusal ?? next(),
      );
    },
    { name: "rateLimit", errors },
  );
}

/**
 * A rate limit that runs after authentication, so that `key` can read `ctx.principal` and what providers before it
 * have put in `ctx.state`. A request that gets 401 never reaches it: keep a {@link rateLimit} in front for those.
 *
 * @example
 * api.group("/reports", {
 *   security: true,
 *   use: [principalRateLimit({ limit: 10, windowMs: 60_000, key: (ctx: Context<object, User>) => ctx.principal.id })],
 * });
 */
export function principalRateLimit<State = Empty, Principal = unknown>(
  options: RateLimitOptions<Context<State, Principal>> & { readonly key: unknown },
): Provider<Empty, State, Principal> {
  const { check, errors } = createLimiter("principalRateLimit", options as RateLimitOptions<Context>, ["key"]);
  return withExclusion(options.exclude, (isExcluded) =>
    provide<Empty, State, Principal>(
      (ctx) => (isExcluded(ctx as Context) ? {} : andThen(check(ctx as Context), admit)),
      { name: "principalRateLimit", errors },
    ),
  );
}

function admit(refusal: Problem | undefined): Empty {
  if (refusal !== undefined) throw refusal;
  return {};
}
