import { contain, type Exchange, type Responder } from "../exchange/exchange.js";
import type { Reply } from "../exchange/reply.js";
import { whenReady } from "../exchange/step.js";
import { type Problem, problem } from "../problems/problem.js";
import type { Registry } from "./registry.js";
import type { RouteTable } from "./route-table.js";
import { refuse, unmatched } from "./unmatched.js";
import type { Versions } from "./versions.js";

/** Routing for an API with versions: finds the version, then the operation in that version's table. */
export function routeByVersion(versions: Versions, exchange: Exchange, registry: Registry): Responder {
  // The document and its page belong to no version, and must not be refused for the lack of one.
  const own = registry.shared.router.find(exchange.method, exchange.path, exchange);
  if (own?.builtIn !== undefined) {
    exchange.settings = own.settings;
    return own.respond;
  }

  const requested = versions.requested(exchange, takeVersionPrefix(versions, exchange, registry));
  const { onDetected, onMissing, onInvalid } = versions.options;
  const tell = (callback: () => unknown): void => contain(callback, (error) => exchange.report(error));
  if (requested !== undefined && !versions.all.includes(requested)) {
    tell(() => onInvalid?.(requested, exchange));
    return refuse(versionProblem("There is no such API version.", versions), exchange, registry);
  }
  exchange.version = requested ?? versions.options.default;
  tell(() => (requested === undefined ? onMissing?.(exchange) : onDetected?.(requested, exchange)));

  const { version } = exchange;
  const table = registry.tableFor(version);
  const route = table.router.find(exchange.method, exchange.path, exchange);
  if (route === undefined && requested === undefined) {
    // A preflight cannot carry the header that will name the version, so any version may answer it.
    const other = [...registry.tables.values()].find(({ router }) => router.methodsAt(exchange.path).size > 0);
    if (other !== undefined && exchange.method === "OPTIONS") return unmatched(other, exchange, registry);
    if (
      version === undefined &&
      [...registry.tables.values()].some(({ router }) => router.find(exchange.method, exchange.path, { params: {} }))
    ) {
      return refuse(versionProblem("This operation needs an API version.", versions), exchange, registry);
    }
  }
  if (route !== undefined) exchange.settings = route.settings;
  const respond = route?.respond ?? unmatched(table, exchange, registry);

  // A shared operation that was reached without naming a version, such as a health check, outlives the default.
  if (version === undefined || (requested ?? route?.plan.operation.version) === undefined) return respond;
  const gone = versions.isGone(version) && exchange.method !== "OPTIONS";
  const answer = gone
    ? refuse(problem(410, `Version ${version} of this API has been retired.`), exchange, registry)
    : respond;
  return () => whenReady(answer(exchange), 0, (reply) => announce(versions, version, reply, exchange));
}

/** Takes a version off the front of the path. `/videos` is not version "ideos" of `/v{version}`, and `/v9` is. */
function takeVersionPrefix(versions: Versions, exchange: Exchange, registry: Registry): string | undefined {
  const split = versions.splitPath(exchange.path);
  if (split === undefined) return undefined;
  const { version, rest } = split;
  const isVersion =
    versions.all.includes(version) || (/^\d/.test(version) && !hasPath(registry.tables.values(), exchange.path));
  if (!isVersion) return undefined;
  exchange.path = rest;
  return version;
}

function hasPath(tables: Iterable<RouteTable>, path: string): boolean {
  return [...tables].some(({ router }) => router.methodsAt(path).size > 0);
}

function versionProblem(fault: string, { all }: Versions): Problem {
  return problem(400, `${fault} The versions are ${all.join(", ")}.`);
}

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
