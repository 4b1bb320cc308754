import { A_FUNCTION, checkOptions } from "../../base/options.js";
import { andThen } from "../../base/step.js";
import type { Context, Middleware, Reply } from "../../index.js";
import { statusOfAbort } from "./abort-status.js";
import { AN_EXCLUSION, type Exclusion, exceptFor } from "./exclusion.js";

/** What {@link accessLog} records of a request. It holds no query, cookie, body or credential header. */
export interface AccessLogEntry {
  readonly method: string;
  readonly path: string;
  /** The template of the operation, where one matched. */
  readonly route: string | undefined;
  readonly operationId: string | undefined;
  readonly status: number;
  /** Until the reply was handed to the host or, for a stream, had ended. */
  readonly durationMs: number;
  readonly requestId: string | undefined;
  readonly clientIp: string | undefined;
  readonly userAgent: string | undefined;
  /** The reply took `slowMs` or longer to begin. */
  readonly slow?: true;
  /** A streamed body stopped before its end, because its producer failed, the client left or the server shut down. */
  readonly incomplete?: true;
}

const LEVELS = ["info", "warn", "error"] as const;
type Level = (typeof LEVELS)[number];
type Logger = Readonly<Record<Level, (entry: AccessLogEntry, message: string) => unknown>>;

interface AccessLogOptions {
  /** Called as pino is. The default, `console`, gets one line of JSON for each request. */
  readonly logger?: Logger;
  readonly exclude?: Exclusion;
  /** A reply that takes this long to begin is a warning. Default: none is. */
  readonly slowMs?: number;
  /** More fields, or other values for the standard ones. It runs last, so `ctx.principal` is known. */
  readonly fields?: (ctx: Context) => object | undefined;
}

/**
 * Logs each request once it is over: a 5xx as an error, a slow one as a warning, and the rest as information.
 *
 * @example
 * createApi({ title, version, use: [requestId(), accessLog({ logger: pino(), exclude: ["/health"], slowMs: 500 })] });
 */
export function accessLog(options: AccessLogOptions = {}): Middleware {
  checkOptions("accessLog", options, {
    logger: [
      "an object with the methods info, warn and error",
      (value) => LEVELS.every((level) => typeof (value as Logger | null)?.[level] === "function"),
    ],
    exclude: AN_EXCLUSION,
    slowMs: ["a number of milliseconds", (value) => typeof value === "number" && value >= 0],
    fields: A_FUNCTION,
  });
  const { logger = console, slowMs = Infinity, fields } = options;

  const write = (level: Level, entry: AccessLogEntry): unknown => {
    const message = `${entry.method} ${entry.route ?? entry.path} ${entry.status}`;
    if (logger !== console) return logger[level](entry, message);
    return console[level](JSON.stringify({ time: new Date(), level, message, ...entry }));
  };

  const log: Middleware = (ctx, next) => {
    const start = performance.now();
    // Read now: a socket that has closed no longer knows its peer.
    const { clientIp } = ctx;
    let reply: Reply | undefined;
    let repliedAt: number | undefined;
    let incomplete = false;

    const summarize = (): AccessLogEntry => {
      const end = performance.now();
      const slow = (repliedAt ?? end) - start >= slowMs;
      return {
        method: ctx.method,
        path: ctx.path,
        route: ctx.operation?.path,
        operationId: ctx.operation?.id,
        status: reply?.status ?? statusOfAbort(ctx),
        durationMs: Math.round((end - start) * 100) / 100,
        requestId: (ctx.state as { requestId?: string }).requestId,
        clientIp,
        userAgent: ctx.header("user-agent"),
        ...(slow && { slow }),
        ...(incomplete && { incomplete }),
      };
    };
    onFinishInContext(ctx, summarize, (entry) =>
      write(entry.status >= 500 ? "error" : entry.slow ? "warn" : "info", { ...entry, ...fields?.(ctx) }),
    );

    return andThen(next(), (ready) => {
      reply = ready;
      repliedAt = performance.now();
      if (ctx.method !== "HEAD" && isPlainIterable(ready.body)) {
        incomplete = true;
        ready.body = onCompletion(ready.body, () => {
          incomplete = false;
        });
      }
      return ready;
    });
  };
  return exceptFor(options.exclude, log, { name: "accessLog" });
}

/**
 * Takes a value as the request ends, and uses it in the caller's async context, such as its active span. A listener
 * runs in the context of whoever ends the request, but a promise's callback in the one where it was attached.
 */
function onFinishInContext<Value>(ctx: Context, take: () => Value, use: (value: Value) => unknown): void {
  let give: (value: Value) => void;
  const used = new Promise<Value>((resolve) => {
    give = resolve;
  }).then(use);
  ctx.onFinish(() => {
    give(take());
    return used;
  });
}

/** True for every handler's stream. A web or Node stream from middleware must stay unwrapped, or it cannot be cancelled. */
function isPlainIterable(body: Reply["body"]): body is AsyncIterable<string | Uint8Array> {
  return typeof body === "object" && Symbol.asyncIterator in body && !("getReader" in body || "destroy" in body);
}

/** Not a generator, whose `return()` would wait behind a read that may never end. */
function onCompletion<Item>(source: AsyncIterable<Item>, listener: () => void): AsyncIterable<Item> {
  return {
    [Symbol.asyncIterator]() {
      const iterator = source[Symbol.asyncIterator]();
      return {
        async next() {
          const result = await iterator.next();
          if (result.done) listener();
          return result;
        },
        return: async () => (await iterator.return?.()) ?? { done: true, value: undefined },
      };
    },
  };
}
