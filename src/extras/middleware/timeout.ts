import { A_DELAY, checkOptions, oneOf } from "../../base/options.js";
import { type Middleware, middleware, type Problem, problem, Reply } from "../../index.js";
import type { Exclusion } from "./exclusion.js";
import { AN_EXCLUSION, toExclusionTest } from "./exclusion.js";

interface TimeoutOptions {
  /** How long a reply may take to begin. A stream that has begun may go on for any time. */
  readonly ms: number;
  /** Default: 503. */
  readonly status?: 503 | 504;
  readonly exclude?: Exclusion;
}

/**
 * Answers with a problem when a reply takes too long, and aborts `ctx.signal` so that the work can stop.
 *
 * @example
 * createApi({ title, version, use: [timeout({ ms: 10_000, exclude: ["/uploads"] })] });
 */
export function timeout(options: TimeoutOptions): Middleware {
  checkOptions("timeout", options, { ms: A_DELAY, status: oneOf(503, 504), exclude: AN_EXCLUSION }, ["ms"]);
  const { ms, status = 503 } = options;
  const isExcluded = toExclusionTest(options.exclude);
  const tooSlow = problem(status, `The request was not answered within ${ms} ms.`);

  return middleware(
    (ctx, next) => {
      if (isExcluded(ctx)) return next();
      const deadline = performance.now() + ms;
      const pending = next();
      if (pending instanceof Reply) return pending;

      return new Promise<Reply | Problem>((resolve, reject) => {
        const expire = (): void => {
          resolve(tooSlow);
          // The core stops a handler's stream on this too, even one that is returned later.
          ctx.abort(tooSlow);
        };
        const timer = setTimeout(expire, Math.max(0, Math.ceil(deadline - performance.now())));
        pending.then(resolve, reject).finally(() => clearTimeout(timer));
      });
    },
    { name: "timeout", errors: [status] },
  );
}
