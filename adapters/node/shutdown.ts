import type { Server } from "node:http";
import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import type { Traffic } from "./traffic.js";

export interface ShutdownHooks {
  /** Runs while requests are still served, as the place to fail a readiness check. The deadline starts after it. */
  readonly beforeClose?: () => unknown;
  /** Runs when the last request has ended, as the place to close a database. `unfinished` counts those that were cut. */
  readonly afterClose?: (outcome: { readonly unfinished: number }) => unknown;
}

/** A client may be about to use an idle connection, or its request may be on the way. This is how long it gets. */
const IDLE_GRACE_MS = 250;
const POLL_MS = 10;
/** The longest time spent accepting the connections that wait in the system's queue, if new ones keep coming. */
const BACKLOG_MS = 1000;

/** Shuts one server down. It runs once, however often `close` is called. */
export class Shutdown {
  #done: Promise<number> | undefined;
  #draining = false;
  #allowedMs = Infinity;
  #cutAt = Infinity;

  constructor(
    private readonly server: Server,
    private readonly traffic: Traffic,
    private readonly hooks: ShutdownHooks,
  ) {}

  /** Gives the number of requests that the deadline cut. A later call can bring the deadline forward. */
  close(deadline: number): Promise<number> {
    if (this.#draining) this.#cutAt = Math.min(this.#cutAt, performance.now() + deadline);
    else this.#allowedMs = Math.min(this.#allowedMs, deadline);
    this.#done ??= this.#run();
    return this.#done;
  }

  /** A hook that fails must not leave the server running, or the other hook out. */
  async #run(): Promise<number> {
    let unfinished = 0;
    try {
      await Promise.resolve().then(this.hooks.beforeClose);
    } finally {
      unfinished = await this.#drain();
      await this.hooks.afterClose?.({ unfinished });
    }
    return unfinished;
  }

  async #drain(): Promise<number> {
    const { traffic } = this;
    this.#draining = true;
    this.#cutAt = performance.now() + this.#allowedMs;
    await this.#stopListening();
    traffic.windDown();

    let sweepAt = 0;
    while (!traffic.finished && performance.now() < this.#cutAt) {
      if (performance.now() >= sweepAt) {
        traffic.closeIdle();
        sweepAt = performance.now() + IDLE_GRACE_MS;
      }
      await sleep(POLL_MS);
      // Timers run before the sockets are read, and a connection whose request is waiting there is not idle.
      await setImmediate();
    }
    const unfinished = traffic.cut();
    this.server.closeAllConnections();
    // Wait a turn, so that the cut handlers see their sockets close before `afterClose` runs.
    if (unfinished > 0) await sleep(POLL_MS);
    return unfinished;
  }

  /**
   * Closing the listener makes the system reset the connections that wait in its queue, and Node accepts only one in
   * each turn. So accept them first. Nothing is answered meanwhile, or those clients would connect again.
   */
  async #stopListening(): Promise<void> {
    const { server, traffic } = this;
    const until = Math.min(this.#cutAt, performance.now() + BACKLOG_MS);
    traffic.hold();
    await setImmediate();
    for (let seen = -1; seen !== traffic.accepted && performance.now() < until; await setImmediate()) {
      seen = traffic.accepted;
    }
    // `close` would call this, and Node counts a connection as idle while the end of a large reply is still unsent.
    server.closeIdleConnections = () => {};
    server.close();
  }
}
