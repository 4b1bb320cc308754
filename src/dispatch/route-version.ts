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

  // A shared operation that is called with no version, such as a health check, must work after the default's sunset.
  if (version === undefined || (!named && route?.plan.operation.version === undefined)) return respond;
  // Let a CORS preflight pass, or the browser would hide the 410 from the page.
  const gone = versions.isGone(version) && preflightMethod(exchange) === undefined;
  const answer = gone ? refuse(retired(version), exchange, registry, route) : respond;
  return () => whenReady(answer(exchange), exchange, (reply) => announce(versions, version, reply, exchange));
}

/** The document and the docs page belong to no version. A version's more specific route for the same path wins. */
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

/** Takes a version prefix off the path. Under `/v{version}`, `/v9` is an unknown version and `/videos` is none. */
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

/**
 * Answers a request with no matching route. If it names no version, or is a CORS preflight, which cannot carry a
 * version header, the routes of all versions decide between 400, 404 and 405.
 */
function withoutRoute(named: boolean, exchange: Exchange, registry: Registry): Responder {
  const own = registry.tableFor(exchange.version);
  const isPreflight = preflightMethod(exchange) !== undefined;
  if (named || (exchange.version !== undefined && !isPreflight)) return unmatched([own], exchange, registry);

  const tables = [own, ...registry.tables.values()];
  const versioned = isPreflight ? undefined : findIn(tables, exchange.method, exchange.path);
  if (versioned === undefined) return unmatched(tables, exchange, registry);
  return refuse(versionProblem("This operation needs an API version.", registry), exchange, registry, versioned);
}

/** Adds the deprecation headers. If Accept named a versioned media type, that becomes the reply's Content-Type. */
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
