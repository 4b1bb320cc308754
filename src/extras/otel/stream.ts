import { context, type Context as TraceContext } from "@opentelemetry/api";
import type { Reply } from "../../index.js";

/**
 * Makes `active` the context of a streamed body's producer, which would otherwise resume in that of the host that
 * reads it, and tells `onFailure` if it throws.
 */
export function traceBody(
  body: Reply["body"],
  active: TraceContext,
  onFailure: (error: unknown) => void,
): Reply["body"] {
  // Every handler's stream is a plain iterable. A web or Node stream from middleware is left, so that it can be cancelled.
  if (typeof body !== "object" || !(Symbol.asyncIterator in body) || "getReader" in body || "destroy" in body) {
    return body;
  }
  return {
    // Not a generator, whose `return()` would wait behind a read that may never end.
    [Symbol.asyncIterator]() {
      const iterator = body[Symbol.asyncIterator]();
      return {
        async next() {
          try {
            return await context.with(active, () => iterator.next());
          } catch (error) {
            onFailure(error);
            throw error;
          }
        },
        return: async () => (await context.with(active, () => iterator.return?.())) ?? { done: true, value: undefined },
      };
    },
  };
}
