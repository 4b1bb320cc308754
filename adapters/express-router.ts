// Express has no public way to ask about its routes. All that is read of its insides is read here.
import type { EventEmitter } from "node:events";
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
  const starts = [{ owner: router as object, depth: countSegments(req.baseUrl) }];
  for (const app of appsOf(req)) for (const depth of depthsOf(app, req)) starts.push({ owner: app, depth });
  return starts.some(({ owner, depth }) =>
    anyMatchesOnly(stackOf(owner), splitTarget(usual, depth)[1], splitTarget(spelled, depth)[1]),
  );
}

/** Whether `path` may have passed an app whose layers cannot be read: one beside the API's, or one around it. */
export function hasHiddenLayers(path: string, req: Request): boolean {
  const apps = appsOf(req);
  // An app that is mounted on a Router is not told its parent.
  const listeners = (req.socket as { server?: EventEmitter } | undefined)?.server?.listeners("request");
  if (req.baseUrl !== "" && !listeners?.includes(apps.at(-1) as never)) return true;
  // Each app but the innermost holds the next one.
  return apps.some((app, at) =>
    depthsOf(app, req).some((depth) => countApps(stackOf(app), splitTarget(path, depth)[1]) > Math.min(at, 1)),
  );
}

/** The app that has the request now, and those around it. */
function appsOf(req: Request): object[] {
  const apps: object[] = [];
  for (let app: object | undefined = req.app; app; app = (app as { parent?: object }).parent) apps.push(app);
  return apps;
}

/** How many segments of the path may lie before `app`. An inner app does not know, so each number is tried. */
function depthsOf(app: object, req: Request): number[] {
  return Array.from({ length: "parent" in app ? countSegments(req.baseUrl) + 1 : 1 }, (_, depth) => depth);
}

function countApps(stack: readonly Layer[], path: string): number {
  return stack.reduce((count, layer) => {
    const rest = restAfter(layer, path);
    if (rest === undefined) return count;
    const isApp = layer.name === "mounted_app" || "defaultConfiguration" in layer.handle;
    return count + (isApp ? 1 : countApps(layer.handle.stack ?? [], rest));
  }, 0);
}

function anyMatchesOnly(stack: readonly Layer[], usual: string, spelled: string): boolean {
  return stack.some((layer) => {
    const usualRest = restAfter(layer, usual);
    if (usualRest === undefined) return false;
    const spelledRest = restAfter(layer, spelled);
    return spelledRest === undefined || anyMatchesOnly(layer.handle.stack ?? [], usualRest, spelledRest);
  });
}
