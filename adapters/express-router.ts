// Express has no public way to ask about its routes. All that is read of its insides is read here.
import type { IRouter, Request } from "express";
import { countSegments, splitTarget } from "./host-routes.js";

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

function stackOf(app: object): readonly Layer[] {
  const internals = app as Internals;
  return internals.stack ?? (internals._router ?? internals.router).stack;
}

/** What is left of `path` for the layers inside `layer`, or undefined if it does not match. */
function restAfter(layer: Layer, path: string): string | undefined {
  const match = layer.match(path);
  if (!match) return undefined;
  return path.slice(((match === true ? layer.path : match.path) ?? "").length) || "/";
}

/** Whether a route that was added after `handler` takes this request. */
export function hostHasRoute(app: IRouter, handler: unknown, { path, method }: Request): boolean {
  const stack = stackOf(app);
  // Tracing libraries wrap handlers, but keep their names.
  const own = stack.findIndex((layer) => layer.handle === handler);
  const from = own === -1 ? stack.findIndex((layer) => layer.name === (handler as () => void).name) : own;
  return anyTakes(stack.slice(from + 1), path, method.toLowerCase());
}

function anyTakes(stack: readonly Layer[], path: string, method: string): boolean {
  return stack.some((layer) => {
    const rest = restAfter(layer, path);
    if (rest === undefined) return false;
    const methods = layer.route?.methods;
    if (methods !== undefined) return methods._all || methods[method] || (method === "head" && methods.get);
    // The routes of an app within the app cannot be seen, so it gets its chance.
    return layer.name === "mounted_app" || anyTakes(layer.handle.stack ?? [], rest, method);
  });
}

/** Whether a route or middleware, from the outermost app down to `router`, matches the path `usual` but not `spelled`. */
export function someLayerMatchesOnly(usual: string, spelled: string, req: Request, router: IRouter): boolean {
  // An app cannot see the layers of an app within it, so each is searched from the depth that it is mounted at.
  const starts: [owner: object, depth: number][] = [[router, countSegments(req.baseUrl)]];
  for (let app: Request["app"] | undefined = req.app; app; app = (app as { parent?: Request["app"] }).parent) {
    const depths = Array.from({ length: "parent" in app ? countSegments(req.baseUrl) + 1 : 1 }, (_, depth) => depth);
    for (const depth of depths) starts.push([app, depth]);
  }
  return starts.some(([owner, depth]) =>
    anyMatchesOnly(stackOf(owner), splitTarget(usual, depth)[1], splitTarget(spelled, depth)[1]),
  );
}

function anyMatchesOnly(stack: readonly Layer[], usual: string, spelled: string): boolean {
  return stack.some((layer) => {
    const usualRest = restAfter(layer, usual);
    if (usualRest === undefined) return false;
    const spelledRest = restAfter(layer, spelled);
    return spelledRest === undefined || anyMatchesOnly(layer.handle.stack ?? [], usualRest, spelledRest);
  });
}
