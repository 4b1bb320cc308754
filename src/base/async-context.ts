/** A captured `AsyncLocalStorage` context. Node's `AsyncResource` is one. */
export interface AsyncContext {
  runInAsyncScope<Result>(callback: () => Result): Result;
}

type ResourceClass = new (type: string) => AsyncContext;

interface Runtime {
  readonly process?: { getBuiltinModule?(name: string): { AsyncResource?: ResourceClass } | undefined };
}

/** For a runtime with no `AsyncLocalStorage`, where there is nothing to lose. */
class NoContext implements AsyncContext {
  runInAsyncScope<Result>(callback: () => Result): Result {
    return callback();
  }
}

let Resource: ResourceClass | undefined;

/**
 * The current async context, for user code that is called later from a socket event or a timer. Called there directly,
 * it would see no store, or that of another request.
 */
export function captureContext(): AsyncContext {
  // Not an import, which would break bundles for runtimes that lack the module.
  Resource ??= (globalThis as Runtime).process?.getBuiltinModule?.("node:async_hooks")?.AsyncResource ?? NoContext;
  return new Resource("zornica");
}

/** Lets the Node adapters supply the class, since `process.getBuiltinModule` needs Node 20.16. */
export function useAsyncResource(resource: ResourceClass): void {
  Resource = resource;
}

/** `callback`, to be run in the current async context whoever calls it. */
export function bindContext<Args extends unknown[], Result>(
  callback: (...args: Args) => Result,
): (...args: Args) => Result {
  const context = captureContext();
  return (...args) => context.runInAsyncScope(() => callback(...args));
}
