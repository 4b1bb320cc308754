import { bindContext } from "../base/async-context.js";
import { contain } from "../base/step.js";

type Listener = EventListenerOrEventListenerObject;

/**
 * Makes each listener of `signal` run in the async context that added it, and sends its failure to `report`. On Node a
 * listener that throws would end the process, at a moment that the client picks.
 */
export function guardListeners(signal: AbortSignal, report: (error: unknown) => void): AbortSignal {
  const { addEventListener: add, removeEventListener: remove } = signal;
  const wrappers = new WeakMap<Listener, EventListener>();
  const wrap = (listener: Listener): EventListener => {
    const call = (event: Event) =>
      typeof listener === "function" ? listener.call(signal, event) : listener.handleEvent(event);
    const wrapper = bindContext((event: Event) => contain(() => call(event), report));
    wrappers.set(listener, wrapper);
    return wrapper;
  };
  const addEventListener = (type: string, listener: Listener, options?: AddEventListenerOptions): void =>
    add.call(signal, type, listener && (wrappers.get(listener) ?? wrap(listener)), options);
  const removeEventListener = (type: string, listener: Listener, options?: EventListenerOptions): void =>
    remove.call(signal, type, wrappers.get(listener) ?? listener, options);
  return Object.defineProperties(signal, {
    addEventListener: { value: addEventListener, writable: true, configurable: true },
    removeEventListener: { value: removeEventListener, writable: true, configurable: true },
  });
}
