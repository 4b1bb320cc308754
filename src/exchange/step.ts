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
