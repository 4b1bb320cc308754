import { A_DELAY, A_FUNCTION, checkOptions, oneOf, textLike, wholeNumber } from "../../../base/options.js";
import { andThen } from "../../../base/step.js";
import { type Context, type Problem, problem } from "../../../index.js";
import { AN_EXCLUSION, type Exclusion } from "../exclusion.js";
import { addressKey, ownKey } from "./keys.js";
import { memoryCounter, type Usage } from "./memory.js";
import { isRedisClient, PAUSE_MS, type RedisClient, redisCounter } from "./redis.js";

type Key = string | number | bigint | null | undefined;

export interface RateLimitOptions<Ctx> {
  /** How many requests one key may make in a window. */
  readonly limit: number;
  /** A key's window begins with its first request. */
  readonly windowMs: number;
  /** Whose allowance a request uses. Without one, or where it gives none, that of the client's address. */
  readonly key?: (ctx: Ctx) => Key | Promise<Key>;
  /** Names the limit in headers and in Redis, where limits of one name count together. Default: as in `100-per-60s`. */
  readonly name?: string;
  readonly exclude?: Exclusion;
  /** The leading bits that make IPv6 addresses one client. Default: 56. */
  readonly ipv6Prefix?: number;
  /** The most keys that are held in memory. Those that have been idle longest are forgotten. Default: 100,000. */
  readonly maxKeys?: number;
  /** Shares the counts with every process that uses the same Redis. */
  readonly redis?: RedisClient | undefined;
  /** While Redis is down or silent: count in each process (the default), allow every request, or answer 503. */
  readonly whenRedisFails?: "memory" | "allow" | "refuse";
  /** How long a request waits for Redis. Default: 500. */
  readonly redisTimeoutMs?: number;
}

interface Limiter<Ctx> {
  readonly errors: readonly number[];
  /** Counts the request and sets the headers. Gives a problem if it may not go on. */
  check(ctx: Ctx): Problem | undefined | Promise<Problem | undefined>;
}

/** The largest integer of a structured header field. */
const LARGEST = 999_999_999_999_999;

const RULES = {
  limit: wholeNumber(1, LARGEST),
  windowMs: wholeNumber(1, 366 * 86_400_000),
  key: A_FUNCTION,
  name: textLike(/^[\w.-]{1,64}$/, "up to 64 letters, digits, dots, dashes and underscores"),
  exclude: AN_EXCLUSION,
  ipv6Prefix: wholeNumber(1, 128),
  maxKeys: wholeNumber(2, 2 ** 24),
  redis: ["a Redis client, such as createClient() of the redis package gives", isRedisClient] as const,
  whenRedisFails: oneOf("memory", "allow", "refuse"),
  redisTimeoutMs: A_DELAY,
};

const UNAVAILABLE = problem(503, "The rate limit cannot be checked at the moment.", {
  headers: { "retry-after": String(PAUSE_MS / 1000) },
});

/** The limits that each request has passed. The headers list them all, and a context cannot append to a header. */
const announced = new WeakMap<Context, readonly [policies: string, states: string]>();

export function createLimiter<Ctx extends Context>(
  owner: string,
  options: RateLimitOptions<Ctx>,
  required: readonly "key"[] = [],
): Limiter<Ctx> {
  checkOptions(owner, options, RULES, ["limit", "windowMs", ...required]);
  const { limit, windowMs, key, name = `${limit}-per-${windowMs / 1000}s`, ipv6Prefix = 56 } = options;
  const { maxKeys = 100_000, redis, whenRedisFails = "memory", redisTimeoutMs = 500 } = options;
  const countHere = memoryCounter(windowMs, maxKeys);
  const countShared = redis && redisCounter(redis, windowMs, redisTimeoutMs);
  const policy = `"${name}";q=${limit};w=${Math.ceil(windowMs / 1000)}`;

  const identify = (ctx: Ctx): string | Promise<string> =>
    andThen(key?.(ctx), (own) =>
      own === undefined || own === null || own === ""
        ? addressKey(ctx.clientIp, ipv6Prefix)
        : ownKey(own, redis !== undefined),
    );

  const judge = (ctx: Ctx, { count, resetMs }: Usage): Problem | undefined => {
    const seconds = Math.max(1, Math.ceil(resetMs / 1000));
    announce(ctx, policy, `"${name}";r=${Math.max(0, limit - count)};t=${seconds}`);
    if (count <= limit) return undefined;
    const detail = `The limit is ${limit} in ${windowMs / 1000} s. Try again in ${seconds} s.`;
    return problem(429, detail, { headers: { "retry-after": String(seconds) } });
  };

  const count = (ctx: Ctx, id: string): ReturnType<Limiter<Ctx>["check"]> => {
    if (countShared === undefined) return judge(ctx, countHere(id));
    // Counted here all along, so that an outage does not hand everyone a fresh allowance.
    const here = whenRedisFails === "memory" ? countHere(id) : undefined;
    const onOutage = (cause: unknown): void =>
      ctx.report(
        new Error(`The rate limit "${name}" cannot use Redis, and falls back to "${whenRedisFails}".`, { cause }),
      );
    return countShared(`zornica:rate-limit:${name}:${id}`, onOutage).then((usage = here) => {
      if (usage !== undefined) return judge(ctx, usage);
      return whenRedisFails === "refuse" ? UNAVAILABLE : undefined;
    });
  };

  return {
    errors: redis !== undefined && whenRedisFails === "refuse" ? [429, 503] : [429],
    check: (ctx) => andThen(identify(ctx), (id) => count(ctx, id)),
  };
}

/** The fields of the IETF draft "RateLimit header fields for HTTP". */
function announce(ctx: Context, policy: string, state: string): void {
  const earlier = announced.get(ctx);
  const all = earlier ? ([`${earlier[0]}, ${policy}`, `${earlier[1]}, ${state}`] as const) : ([policy, state] as const);
  announced.set(ctx, all);
  ctx.setHeader("ratelimit-policy", all[0]);
  ctx.setHeader("ratelimit", all[1]);
}
