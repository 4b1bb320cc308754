// User code can reach Node's request and response through `ctx.raw`. This keeps what it does there inside its own
// request: its listeners keep their async context, a bad write is reported, and a pipe counts as its answer.
import { bindContext } from "../base/async-context.js";
import type { Raw } from "./host.js";
import { type Emitter, honoBindingsOf, type ResponseLike } from "./node-response.js";
import type { Delivery } from "./reply.js";

type Listener = ((...args: unknown[]) => unknown) & { listener?: unknown };
type Register = (event: string, listener: Listener) => unknown;

const ADDING = ["on", "addListener", "prependListener"] as const;
const REMOVING = ["off", "removeListener"] as const;

/** How many streams are piped into each response that user code has seen. */
const pipes = new WeakMap<ResponseLike, number>();
const reporting = new WeakSet<ResponseLike>();

/** Call it before `raw` goes to user code. */
export function prepareForUserCode(raw: Raw, delivery: Delivery): void {
  const { node } = (raw ?? {}) as { node?: { req: Emitter; res: ResponseLike } };
  const hono = honoBindingsOf(raw);
  const res = node?.res ?? hono?.outgoing;
  if (res === undefined || pipes.has(res)) return;
  const count = (change: number) => () => pipes.set(res, (pipes.get(res) ?? 0) + change);
  pipes.set(res, 0);
  res.on("pipe", count(1));
  res.on("unpipe", count(-1));
  reportErrors(res, delivery);
  for (const emitter of [node?.req ?? hono?.incoming, res]) if (emitter !== undefined) bindListeners(emitter);
}

/** Whether user code is piping a stream into `res`, which will then end it. */
export function isPipedInto(res: ResponseLike): boolean {
  return (pipes.get(res) ?? 0) > 0;
}

/** A write after the end emits "error", which ends the process if nobody listens. */
export function reportErrors(res: ResponseLike, delivery: Delivery): void {
  if (reporting.has(res)) return;
  reporting.add(res);
  res.on("error", (error) => delivery.report(error));
}

/** Node calls listeners in the connection's async context. From now on each runs in the one that added it. */
function bindListeners(emitter: Emitter): void {
  const methods = emitter as unknown as Record<(typeof ADDING | typeof REMOVING)[number], Register>;
  const byEvent = new Map<string, WeakMap<Listener, Listener>>();
  const wrapperOf = (event: string, listener: Listener): Listener | undefined => byEvent.get(event)?.get(listener);
  const wrap = (event: string, listener: Listener): Listener => {
    const wrapper: Listener = bindContext((...args: unknown[]) => listener.apply(emitter, args));
    // `once` adds a wrapper of its own through `on`. Node finds the user's function by this member when it is removed.
    wrapper.listener = listener.listener ?? listener;
    byEvent.set(event, (byEvent.get(event) ?? new WeakMap()).set(listener, wrapper));
    return wrapper;
  };
  for (const name of ADDING) {
    const add = methods[name];
    const addWrapped: Register = (event, listener) =>
      add.call(emitter, event, wrapperOf(event, listener) ?? wrap(event, listener));
    methods[name] = addWrapped;
  }
  for (const name of REMOVING) {
    const remove = methods[name];
    const removeWrapped: Register = (event, listener) =>
      remove.call(emitter, event, wrapperOf(event, listener) ?? listener);
    methods[name] = removeWrapped;
  }
}
