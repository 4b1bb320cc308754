import { contain, whenReady } from "../base/step.js";
import type { Versions } from "../declaration/versions.js";
import type { Exchange, Responder } from "../exchange/exchange.js";
import { type Problem, problem } from "../http/problem.js";
import type { Reply } from "../http/reply.js";
import type { Registry } from "./registry.js";
import { enter, type Route } from "./route-table.js";
import { findIn, preflightMethod, refuse, unmatched } from "./unmatched.js";

/** Routing for an API with versions: finds the version, then the operation in that version's table. It may throw. */
export function routeByVersion(versions: Versions, exchange: Exchange, registry: Registry): Responder {
  const builtIn = findBuiltIn(exchange, registry);
  if (builtIn !== undefined) return enter(builtIn, exchange);

  const named = chooseVersion(versions, exchange, registry);
  const { version, method, path } = exchange;
  const route = registry.tableFor(version).router.find(method, path, exchange);
  const respond = route === undefined ? withoutRoute(named, exchange, registry) : enter(route, exchange);

  // A shared operation that was reached without naming a version, such as a health check, outlives the default.
  if (version === undefined || (!named && route?.plan.operation.version === undefined)) return respond;
  // A browser shows its page the 410 only if the preflight has passed.
  const gone = versions.isGone(version) && preflightMethod(exchange) === undefined;
  const answer = gone ? refuse(retired(version), exchange, registry, route) : respond;
  return () => whenReady(answer(exchange), exchange, (reply) => announce(versions, version, reply, exchange));
}

/** The document and its page belong to no version, unless one has a more specific route for the same path. */
function findBuiltIn(exchange: Exchange, { shared, tables }: Registry): Route | undefined {
  const { method, path } = exchange;
  const route = shared.router.find(method, path, exchange);
  if (route?.builtIn === undefined) return undefined;
  return [...tables.values()].every(({ router }) => router.peek(method, path) === route) ? route : undefined;
}

/** Sets `exchange.version`, and tells whether the request named it. Throws for one that does not exist. */
function chooseVersion(versions: Versions, exchange: Exchange, registry: Registry): boolean {
  const { onDetected, onMissing, onInvalid } = versions.options;
  const tell = (callback: () => unknown): void => contain(callback, (error) => exchange.report(error));
  const requested = versions.requested(exchange, takeVersionPrefix(versions, exchange, registry));

  if (requested === undefined) {
    exchange.version = versions.options.default;
    tell(() => onMissing?.(exchange));
    return false;
  }
  if (!versions.all.includes(requested)) {
    tell(() => onInvalid?.(requested, exchange));
    throw versionProblem("There is no such API version.", registry);
  }
  exchange.version = requested;
  tell(() => onDetected?.(requested, exchange));
  return true;
}

/** Takes a version off the front of the path. `/videos` is not version "ideos" of `/v{version}`, and `/v9` is. */
function takeVersionPrefix(versions: Versions, exchange: Exchange, registry: Registry): string | undefined {
  const split = versions.splitPath(exchange.path);
  if (split === undefined) return undefined;
  if (
    !versions.all.includes(split.version) &&
    (!/^\d/.test(split.version) || isOrdinary(exchange.path, split.rest, registry))
  ) {
    return undefined;
  }
  exchange.path = split.rest;
  return split.version;
}

/** Whether a path that looks like an unknown version is served as it stands, as the file `/v8-engine.js` may be. */
function isOrdinary(path: string, rest: string, registry: Registry): boolean {
  const tables = [...registry.tables.values()];
  const isRouted = (each: string): boolean => tables.some(({ router }) => router.methodsAt(each).size > 0);
  if (isRouted(path)) return true;
  return tables.some(({ fallbacks }) => fallbacks.methodsAt(path).size > 0) && (rest === "/" || !isRouted(rest));
}

/** With no version to go by, all of them decide between 400, 404 and 405. A preflight cannot carry a version header. */
function withoutRoute(named: boolean, exchange: Exchange, registry: Registry): Responder {
  const own = registry.tableFor(exchange.version);
  const isPreflight = preflightMethod(exchange) !== undefined;
  if (named || (exchange.version !== undefined && !isPreflight)) return unmatched([own], exchange, registry);

  const tables = [own, ...registry.tables.values()];
  const versioned = isPreflight ? undefined : findIn(tables, exchange.method, exchange.path);
  if (versioned === undefined) return unmatched(tables, exchange, registry);
  return refuse(versionProblem("This operation needs an API version.", registry), exchange, registry, versioned);
}

/** Adds the deprecation headers, and answers a versioned media type with itself. */
function announce(versions: Versions, version: string, reply: Reply, exchange: Exchange): Reply {
  for (const [name, value] of versions.notice(version) ?? []) {
    if (name === "link" || !reply.headers.has(name)) reply.headers.append(name, value);
  }
  const type = versions.fromAccept(exchange) === version ? versions.mediaType(version) : undefined;
  if (type !== undefined && reply.status < 400 && reply.headers.get("content-type") === type.plain) {
    reply.headers.set("content-type", type.versioned);
  }
  return reply;
}

function versionProblem(fault: string, { tables }: Registry): Problem {
  return problem(400, `${fault} The versions are ${[...tables.keys()].join(", ")}.`);
}

function retired(version: string): Problem {
  return problem(410, `Version ${version} of this API has been retired.`);
}
