import { type AsyncContext, captureContext } from "../base/async-context.js";
import { type Awaitable, contain } from "../base/step.js";
import { nextTurn, startTimer } from "../base/timer.js";
import type { Exchange } from "../exchange/exchange.js";
import { Problem } from "../http/problem.js";
import { type Producer, producerOf } from "../http/producer.js";
import type { Chunk } from "../http/reply.js";
import { isAbort } from "./problem-respond.js";

/** Boxed, since anything can be thrown, `undefined` included. */
export interface Failure {
  readonly error: unknown;
}

/** How a producer's items become the chunks of a body. */
export interface Framing {
  frame(item: unknown, index: number): Awaitable<Chunk>;
  /** What follows the last item. */
  trailer?(count: number): Chunk;
  /** What to send after `ms` of silence. */
  readonly heartbeat?: { readonly ms: number; readonly chunk: Chunk };
  /** The request was aborted before this stream began, and the stream is the answer to that. */
  readonly answersAbort?: boolean;
  /** Called once when the stream ends, with the failure if there was one. */
  onEnd?(failure: Failure | undefined): void;
}

/** How long a producer that never waits may keep the event loop. Some runtimes stop the clock, so items count too. */
const TURN = { ms: 10, items: 4096 };

const DONE: IteratorReturnResult<undefined> = { done: true, value: undefined };

/**
 * A response stream. It asks its producer for an item only when the last one has been taken, which is what keeps
 * memory flat. Unlike a generator it can be ended while it waits, and ending it early aborts `ctx.signal` and stops
 * the producer.
 */
export class ResponseStream implements AsyncIterableIterator<Chunk> {
  readonly #producer: Producer;
  readonly #framing: Framing;
  readonly #exchange: Exchange;
  /** The producer runs where it was made. Its reader runs outside all middleware, or in a socket event. */
  readonly #context: AsyncContext;
  #count = 0;
  #turnEnds = performance.now() + TURN.ms;
  #opening: Chunk | undefined;
  #pulling = false;
  #ready: Chunk | undefined;
  #ended = false;
  #failure: Failure | undefined;
  #wake: (() => void) | undefined;

  constructor(source: unknown, framing: Framing, exchange: Exchange) {
    this.#producer = producerOf(source);
    this.#framing = framing;
    this.#exchange = exchange;
    this.#context = source instanceof ResponseStream ? source.#context : captureContext();
    // An aborted stream fails, so that the client cannot take what it got for the whole.
    if (!framing.answersAbort) exchange.onAbort((error) => this.#cut({ error }));
    exchange.onFinish(() => this.#cut(undefined));
  }

  /** Waits up to `ms` for the first chunk. A failure before it throws here, while it can still become a problem. */
  async open(ms: number): Promise<this> {
    await this.#wait(ms);
    if (this.#failure !== undefined) throw this.#failure.error;
    // Some hosts and proxies hold the headers back until the body has begun.
    if (this.#ready === undefined && !this.#ended) this.#opening = this.#framing.heartbeat?.chunk;
    return this;
  }

  async next(): Promise<IteratorResult<Chunk>> {
    const opening = this.#opening;
    this.#opening = undefined;
    if (opening !== undefined) return { done: false, value: opening };

    const { heartbeat } = this.#framing;
    await this.#wait(heartbeat?.ms ?? Infinity);
    const chunk = this.#ready ?? (this.#ended ? undefined : heartbeat?.chunk);
    this.#ready = undefined;
    if (chunk !== undefined) return { done: false, value: chunk };
    if (this.#failure !== undefined) throw this.#failure.error;
    return DONE;
  }

  async return(): Promise<IteratorResult<Chunk>> {
    this.#cut(undefined);
    return DONE;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  #wait(ms: number): Promise<void> | undefined {
    if (this.#ready !== undefined || this.#ended) return undefined;
    return new Promise((resolve) => {
      const timer = startTimer(resolve, ms);
      this.#wake = () => {
        clearTimeout(timer);
        resolve();
      };
      if (!this.#pulling) void this.#context.runInAsyncScope(() => this.#pull());
    });
  }

  async #pull(): Promise<void> {
    this.#pulling = true;
    try {
      if (this.#hasHadItsTurn()) {
        await nextTurn();
        this.#turnEnds = performance.now() + TURN.ms;
        if (this.#ended) return;
      }
      const { done, value } = await this.#producer.next();
      if (this.#ended) return;
      const chunk = done ? this.#framing.trailer?.(this.#count) : this.#framing.frame(value, this.#count++);
      const ready = chunk instanceof Promise ? await chunk : chunk;
      if (this.#ended) return;
      this.#ready = ready;
      if (done) this.#end(undefined);
    } catch (error) {
      if (this.#ended) this.#reportLate(error);
      else this.#fail(error);
    } finally {
      this.#pulling = false;
      this.#wake?.();
    }
  }

  #hasHadItsTurn(): boolean {
    return this.#count > 0 && (this.#count % TURN.items === 0 || performance.now() > this.#turnEnds);
  }

  #fail(error: unknown): void {
    this.#end({ error });
    this.#stopProducer();
  }

  /** Ends the stream before its producer has. The signal aborts first, so that `onFinish` listeners can see it. */
  #cut(failure: Failure | undefined): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#ready = undefined;
    this.#context.runInAsyncScope(() => {
      this.#exchange.abort();
      this.#end(failure);
      this.#stopProducer();
    });
  }

  #end(failure: Failure | undefined): void {
    this.#ended = true;
    this.#failure = failure;
    this.#wake?.();
    this.#framing.onEnd?.(failure);
  }

  #stopProducer(): void {
    contain(
      () => this.#producer.stop(),
      (error) => this.#reportLate(error),
    );
  }

  /** Reports a failure that comes after the stream has ended, such as one from a generator's `finally`. */
  #reportLate(error: unknown): void {
    if (error === this.#failure?.error || isAbort(error, this.#exchange)) return;
    // These errors also only mean that the client left: a request body cut short, and a destroyed Node stream.
    if (error instanceof Problem && error.status < 500) return;
    if ((error as { code?: unknown } | undefined)?.code === "ERR_STREAM_PREMATURE_CLOSE") return;
    this.#exchange.report(error);
  }
}
