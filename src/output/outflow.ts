import { contain, type Exchange } from "../exchange/exchange.js";
import type { Chunk } from "../exchange/reply.js";
import type { Awaitable } from "../exchange/step.js";
import { startTimer } from "../exchange/timer.js";
import { isAbort } from "../problems/respond.js";

/** How a producer's items become the chunks of a body. */
export interface Framing {
  frame(item: unknown, index: number): Awaitable<Chunk>;
  /** What follows the last item. */
  trailer?(count: number): Chunk;
  /** What to send after `ms` of silence. */
  readonly heartbeat?: { readonly ms: number; readonly chunk: Chunk };
  /** Hears of the stream's end, however it came. */
  onEnd?(failure: { readonly error: unknown } | undefined): void;
}

interface Producer {
  next(): Awaitable<{ readonly done?: boolean | undefined; readonly value?: unknown }>;
  stop(): unknown;
}

const DONE: IteratorReturnResult<undefined> = { done: true, value: undefined };

/**
 * A response stream. It asks its producer for an item only when the last one has been taken, which is what keeps
 * memory flat. Unlike a generator it can be ended while it waits, and ending it early aborts `ctx.signal` and stops
 * the producer.
 */
export class Outflow implements AsyncIterableIterator<Chunk> {
  readonly #producer: Producer;
  readonly #framing: Framing;
  readonly #exchange: Exchange;
  #count = 0;
  #pulling = false;
  #ready: Chunk | undefined;
  #ended = false;
  #failure: { readonly error: unknown } | undefined;
  #wake: (() => void) | undefined;

  constructor(source: unknown, framing: Framing, exchange: Exchange) {
    this.#producer = producerOf(source);
    this.#framing = framing;
    this.#exchange = exchange;
    // An aborted stream fails, so that the client cannot take what it got for the whole.
    exchange.onAbort((error) => this.#cut({ error }));
    exchange.onFinish(() => this.#cut(undefined));
  }

  /** Waits up to `ms` for the first chunk. A failure before it throws here, while it can still become a problem. */
  async open(ms: number): Promise<this> {
    await this.#wait(ms);
    if (this.#failure !== undefined) throw this.#failure.error;
    return this;
  }

  async next(): Promise<IteratorResult<Chunk>> {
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
      if (!this.#pulling) void this.#pull();
    });
  }

  async #pull(): Promise<void> {
    this.#pulling = true;
    try {
      const { done, value } = await this.#producer.next();
      if (this.#ended) return;
      const chunk = done ? this.#framing.trailer?.(this.#count) : this.#framing.frame(value, this.#count++);
      this.#ready = chunk instanceof Promise ? await chunk : chunk;
      if (done) this.#end(undefined);
    } catch (error) {
      if (this.#ended) this.#reportLate(error);
      else this.#fail(error);
    } finally {
      this.#pulling = false;
      this.#wake?.();
    }
  }

  #fail(error: unknown): void {
    this.#end({ error });
    this.#stopProducer();
  }

  /** Ends the stream before its producer has. */
  #cut(failure: { readonly error: unknown } | undefined): void {
    if (this.#ended) return;
    this.#ready = undefined;
    this.#end(failure);
    this.#exchange.abort();
    this.#stopProducer();
  }

  #end(failure: { readonly error: unknown } | undefined): void {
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

  /** A failure that nobody is left to take, such as one from a generator's `finally`. */
  #reportLate(error: unknown): void {
    const expected =
      isAbort(error, this.#exchange) || (error as { code?: unknown })?.code === "ERR_STREAM_PREMATURE_CLOSE";
    if (!expected && error !== this.#failure?.error) this.#exchange.report(error);
  }
}

/** A stream's own iterator would queue `return()` behind a read that may never end, so streams are stopped directly. */
function producerOf(source: unknown): Producer {
  if (source instanceof ReadableStream) {
    const reader = source.getReader();
    return { next: () => reader.read(), stop: () => reader.cancel() };
  }
  const iterable = source as Partial<AsyncIterable<unknown> & Iterable<unknown> & { destroy(): void }> | null;
  const iterator =
    typeof iterable === "object"
      ? (iterable?.[Symbol.asyncIterator]?.() ?? iterable?.[Symbol.iterator]?.())
      : undefined;
  if (iterator === undefined) throw new TypeError("The handler must return an async iterable, such as a generator.");
  return { next: () => iterator.next(), stop: () => (iterable?.destroy ? iterable.destroy() : iterator.return?.()) };
}
