import { type Awaitable, ignore } from "../base/step.js";

/** What a handler returned for a streamed body, whatever its kind. */
export interface Producer<Item = unknown> {
  next(): Awaitable<{ readonly done?: boolean | undefined; readonly value?: Item | undefined }>;
  stop(): unknown;
}

interface NodeStream {
  pipe: unknown;
  readonly readableFlowing: boolean | null;
  on(event: "error", listener: () => void): unknown;
  destroy(): unknown;
}

/** A stream's own iterator would queue `return()` behind a read that may never end, so streams are stopped directly. */
export function producerOf<Item>(source: AsyncIterable<Item>): Producer<Item>;
export function producerOf(source: unknown): Producer;
export function producerOf(source: unknown): Producer {
  if (source instanceof ReadableStream) {
    const reader = source.getReader();
    return { next: () => reader.read(), stop: () => reader.cancel() };
  }
  const iterable = (typeof source === "object" ? source : null) as Partial<
    AsyncIterable<unknown> & Iterable<unknown>
  > | null;
  const iterator = iterable?.[Symbol.asyncIterator]?.() ?? iterable?.[Symbol.iterator]?.();
  if (iterator === undefined) throw new TypeError("The handler must return an async iterable, such as a generator.");
  if (!isNodeStream(source)) return { next: () => iterator.next(), stop: () => iterator.return?.() };
  // One that is stopped before its first read has no listener yet, and its error would end the process.
  source.on("error", ignore);
  return { next: () => iterator.next(), stop: () => source.destroy() };
}

/** Testing for `destroy` alone is not safe: a database model has one too, which deletes the row. */
export function isNodeStream(source: unknown): source is NodeStream {
  const { pipe, on, destroy } = source as Partial<NodeStream>;
  return typeof pipe === "function" && typeof on === "function" && typeof destroy === "function";
}
