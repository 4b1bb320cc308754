export type Awaitable<T> = T | Promise<T>;

/** User code may return any thenable, such as a query builder. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as { then?: unknown } | null | undefined)?.then === "function";
}

/** Calls `use` with `value` at once, or when it resolves. `subject` is passed along so that no closure is needed. */
export function whenReady<Value, Subject, Result>(
  value: Value | PromiseLike<Value>,
  subject: Subject,
  use: (value: Value, subject: Subject) => Awaitable<Result>,
): Awaitable<Result> {
  if (!isThenable(value)) return use(value, subject);
  return Promise.resolve(value).then((ready) => use(ready as Value, subject));
}

/**
 * Calls `use` at once unless `value` is a promise. Unlike {@link whenReady} it is for values that we made ourselves,
 * so data that happens to have a `then` member is left alone.
 */
export function andThen<Value, Result>(
  value: Awaitable<Value>,
  use: (value: Value) => Awaitable<Result>,
): Awaitable<Result> {
  return value instanceof Promise ? value.then(use) : use(value);
}

/** Runs a callback whose failure, thrown or promised, must not disturb the request. */
export function contain(callback: () => unknown, onFailure: (error: unknown) => void): void {
  try {
    const result = callback();
    if (isThenable(result)) result.then(undefined, onFailure);
  } catch (error) {
    onFailure(error);
  }
}

/** For a promise that user code may drop: a client could make it reject, and so end the process. */
export function mayBeDropped<T>(promise: Promise<T>): Promise<T> {
  promise.catch(ignore);
  return promise;
}

export function ignore(): void {}
