// Express has no public way to ask about its routes. All that is read of its insides is read here.
import type { IRouter, Request } from "express";

interface Layer {
  readonly name: string;
  readonly handle: { readonly stack?: readonly Layer[] };
  readonly route?: { readonly methods: Readonly<Record<string, boolean>> };
  /** The part of the path that the last `match` took. Newer routers return it instead. */
  readonly path?: string;
  match(path: string): boolean | { readonly path: string };
}

interface Internals {
  readonly stack?: readonly Layer[];
  readonly router: { readonly stack: readonly Layer[] };
  readonly _router?: { readonly stack: readonly Layer[] };
}

export function isExpress4(app: object): boolean {
  return "lazyrouter" in app || "process_params" in app;
}

/** Whether a route that was added after `handler` takes this request. */
export function hostHasRoute(app: IRouter, handler: unknown, { path, method }: Request): boolean {
  const internals = app as unknown as Internals;
  const stack = internals.stack ?? (internals._router ?? internals.router).stack;
  // Tracing libraries wrap handlers, but keep their names.
  const own = stack.findIndex((layer) => layer.handle === handler);
  const from = own === -1 ? stack.findIndex((layer) => layer.name === (handler as () => void).name) : own;
  return anyTakes(stack.slice(from + 1), path, method.toLowerCase());
}

function anyTakes(stack: readonly Layer[], path: string, method: string): boolean {
  return stack.some((layer) => {
    const match = layer.match(path);
    if (!match) return false;
    const taken = (match === true ? layer.path : match.path) ?? "";
    const methods = layer.route?.methods;
    if (methods !== undefined) return methods._all || methods[method] || (method === "head" && methods.get);
    // The routes of an app within the app cannot be seen, so it gets its chance.
    return layer.name === "mounted_app" || anyTakes(layer.handle.stack ?? [], path.slice(taken.length) || "/", method);
  });
}
