import { bindContext } from "../base/async-context.js";
import { contain } from "../base/step.js";
import type { HostRequest } from "../http/host.js";
import { guardListeners } from "./signal.js";

/**
 * The listeners for a request's abort and finish. Each runs in the async context that added it. Most requests have
 * none, and never make one of these.
 */
export class Lifetime {
  aborted: { readonly reason: unknown } | undefined = undefined;
  readonly #request: HostRequest;
  readonly #report: (error: unknown) => void;
  #signal: AbortSignal | undefined;
  #abortListeners: ((reason: unknown) => void)[] | undefined;
  #finishListeners: (() => void)[] = [];

  constructor(request: HostRequest, report: (error: unknown) => void) {
    this.#request = request;
    this.#report = report;
  }

  get signal(): AbortSignal {
    if (this.#signal !== undefined) return this.#signal;
    const controller = new AbortController();
    this.#signal = guardListeners(controller.signal, this.#report);
    this.onAbort((reason) => controller.abort(reason));
    return this.#signal;
  }

  abort(reason: unknown = new DOMException("The request was aborted.", "AbortError")): void {
    if (this.aborted !== undefined) return;
    this.aborted = { reason };
    for (const listener of this.#abortListeners ?? []) listener(reason);
  }

  /** The host is asked to watch the connection only once someone listens. */
  onAbort(listener: (reason: unknown) => void): void {
    if (this.aborted !== undefined) listener(this.aborted.reason);
    else if (this.#abortListeners !== undefined) this.#abortListeners.push(bindContext(listener));
    else {
      this.#abortListeners = [bindContext(listener)];
      this.#request.onAbort(() => this.abort(new DOMException("The client has left.", "AbortError")));
    }
  }

  onFinish(listener: () => unknown): void {
    this.#finishListeners.push(bindContext(() => contain(listener, this.#report)));
  }

  /** Calls the listeners that have not been called yet. */
  finish(): void {
    for (const listener of this.#finishListeners.splice(0)) listener();
  }
}
