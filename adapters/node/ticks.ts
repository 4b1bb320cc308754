import { executionAsyncResource } from "node:async_hooks";

const kept: object[] = [];

/**
 * Holds on to one of the objects that `process.nextTick` makes. If a full garbage collection finds none alive, as on a
 * server that idles after it starts, V8 forgets their shape and builds each later one the slow way, for good. Node's
 * HTTP server makes several for each request.
 */
export function keepTicksFast(): void {
  if (kept.length === 0) process.nextTick(() => kept.push(executionAsyncResource()));
}
