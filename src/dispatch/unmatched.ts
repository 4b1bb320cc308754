import { whenReady } from "../base/step.js";
import { adopt } from "../exchange/adopt.js";
import type { Exchange, Responder } from "../exchange/exchange.js";
import { METHODS } from "../exchange/operation-info.js";
import { problem } from "../http/problem.js";
import { Reply } from "../http/reply.js";
import { respondToThrow } from "../output/problem-respond.js";
import { acceptAnswer, sequence, wrap } from "../pipeline/chain.js";
import type { MountScope } from "./mount-scopes.js";
import type { Registry } from "./registry.js";
import { enter, type Route, type RouteTable } from "./route-table.js";

export const NOT_FOUND = problem(404, "No operation has this path.");

/** Sends a routing error through middleware: that of the API which declared `route`, or else of the API at the path. */
export function refuse(reason: unknown, exchange: Exchange, { mountScopes }: Registry, route?: Route): Responder {
  const scope = route === undefined ? mountScopes.at(exchange.path) : mountScopes.of(route.plan.layers);
  return within(scope, exchange, () => respondToThrow(reason, exchange));
}

/** Answers a request whose method and path match nothing in `tables`: 404, 405, or the automatic OPTIONS. */
export function unmatched(tables: readonly RouteTable[], exchange: Exchange, registry: Registry): Responder {
  const methods = tables.flatMap(({ router }) => [...router.methodsAt(exchange.path)]);
  const nearest = findIn(tables, methods[0], exchange.path);
  if (nearest === undefined) return fallBack(tables, exchange, registry) ?? notFound(exchange, registry);

  const allow = METHODS.filter(
    (method) => methods.includes(method) || method === "OPTIONS" || (method === "HEAD" && methods.includes("GET")),
  ).join(", ");
  if (exchange.method !== "OPTIONS") {
    return refuse(problem(405, `This path allows ${allow}.`, { headers: { allow } }), exchange, registry, nearest);
  }
  const options: Responder = () => adopt(new Reply(204, undefined, { allow }), exchange);
  const asked = findIn(tables, preflightMethod(exchange), exchange.path);
  if (asked !== undefined) return preflight(asked, exchange, options);
  return within(registry.mountScopes.of(nearest.plan.layers), exchange, options);
}

/** The method that a CORS preflight asks about; undefined for any other request. */
export function preflightMethod(exchange: Exchange): string | undefined {
  return exchange.method === "OPTIONS" ? exchange.header("access-control-request-method") : undefined;
}

export function findIn(tables: readonly RouteTable[], method: string | undefined, path: string): Route | undefined {
  return method === undefined ? undefined : tables.map(({ router }) => router.peek(method, path)).find(Boolean);
}

/** Runs a fallback route if one matches. A CORS preflight for such a route is a 404 unless middleware answers it. */
function fallBack(tables: readonly RouteTable[], exchange: Exchange, registry: Registry): Responder | undefined {
  const { method, path } = exchange;
  const route = tables[0]?.fallbacks.find(method, path, exchange);
  if (route !== undefined) return reaches(route, path, registry) ? enter(route, exchange) : undefined;

  const askedMethod = preflightMethod(exchange);
  if (askedMethod === undefined) return undefined;
  const asked = tables.map(({ fallbacks }) => fallbacks.peek(askedMethod, path)).find(Boolean);
  if (asked === undefined || !reaches(asked, path, registry)) return undefined;
  return preflight(asked, exchange, () => respondToThrow(NOT_FOUND, exchange));
}

/** A mounted API sends its own 404s, so a fallback applies there only if it starts at or below the mount's prefix. */
function reaches(fallback: Route, path: string, { mountScopes }: Registry): boolean {
  const depth = (template: string): number => template.split("/").filter((part) => /^(?!\{\*)./.test(part)).length;
  return depth(fallback.plan.path) >= depth(mountScopes.at(path).prefix);
}

function notFound(exchange: Exchange, registry: Registry): Responder {
  const scope = registry.mountScopes.at(exchange.path);
  const { notFound } = scope;
  if (notFound === undefined) return refuse(NOT_FOUND, exchange, registry);
  const answer = () => whenReady(notFound(exchange), exchange, (given) => acceptAnswer(given, exchange, "notFound"));
  return within(scope, exchange, sequence([], answer));
}

/** A CORS preflight runs the API-level middleware of the operation that it asks about, and any marked `preflight`. */
function preflight({ settings, plan }: Route, exchange: Exchange, inner: Responder): Responder {
  exchange.settings = { ...settings, operation: undefined };
  const middleware = plan.layers.flatMap(({ config, middleware }) =>
    middleware.filter((member) => config !== undefined || member.preflight),
  );
  return wrap(middleware, inner);
}

function within({ settings, layers }: MountScope, exchange: Exchange, inner: Responder): Responder {
  exchange.settings = settings;
  const middleware = layers.flatMap((layer) => layer.middleware);
  return wrap(middleware, inner);
}
