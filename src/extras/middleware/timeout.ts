import { A_DELAY, checkOptions, oneOf } from "../../base/options.js";
import { nextTurn } from "../../base/timer.js";
import { type Context, type Middleware, type Problem, problem, Reply } from "../../index.js";
import { AN_EXCLUSION, type Exclusion, exceptFor } from "./exclusion.js";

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
  const tooSlow = problem(status, `The request was not answered within ${ms} ms.`);

  const limit: Middleware = (ctx, next) => {
    const deadline = performance.now() + ms;
    const pending = next();
    return pending instanceof Reply ? pending : replyBy(deadline, pending, tooSlow, ctx);
  };
  return exceptFor(options.exclude, limit, { name: "timeout", errors: [status] });
}

function replyBy(deadline: number, pending: Promise<Reply>, tooSlow: Problem, ctx: Context): Promise<Reply | Problem> {
  return new Promise((resolve, reject) => {
    let waiting = true;
    const expire = async (): Promise<void> => {
      // After a busy spell, timers run before the I/O that arrived meanwhile. That I/O may complete the reply.
      await nextTurn();
      if (!waiting) return;
      resolve(tooSlow);
      // This also stops the handler's stream, even one that it returns later.
      ctx.abort(tooSlow);
    };
    const timer = setTimeout(expire, Math.max(0, Math.ceil(deadline - performance.now())));
    const stop = (): void => {
      waiting = false;
      clearTimeout(timer);
    };
    pending.then(resolve, reject);
    pending.then(stop, stop);
    // Outer middleware, such as a shorter timeout, may answer while the handler still runs.
    ctx.onFinish(stop);

    // Once the client has left, the timer still ends a handler that hangs, but must not keep the process alive.
    const release = (): void => void (timer as { unref?(): void }).unref?.();
    if (ctx.signal.aborted) release();
    else ctx.signal.addEventListener("abort", release);
  });
}
