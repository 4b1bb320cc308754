import { adopt } from "../exchange/adopt.js";
import type { Exchange, Responder } from "../exchange/exchange.js";
import { METHODS } from "../exchange/operation-info.js";
import { Reply } from "../exchange/reply.js";
import { whenReady } from "../exchange/step.js";
import { problem } from "../problems/problem.js";
import { respondToThrow } from "../problems/respond.js";
import { acceptAnswer, sequence, wrap } from "./chain.js";
import type { Registry } from "./registry.js";
import type { RouteTable } from "./route-table.js";

export const NOT_FOUND = problem(404, "No operation has this path.");

/** Answers with a problem that routing found, inside the middleware of the API whose path it is. */
export function refuse(reason: unknown, exchange: Exchange, registry: Registry): Responder {
  return inTerritory(exchange, registry, () => respondToThrow(reason, exchange));
}

/** Answers a request whose method and path match no operation: 404, 405, or the automatic OPTIONS. */
export function unmatched(table: RouteTable, exchange: Exchange, registry: Registry): Responder {
  const methods = table.router.methodsAt(exchange.path);
  if (methods.size === 0) {
    const { notFound } = registry.territoryAt(exchange.path);
    if (notFound === undefined) return refuse(NOT_FOUND, exchange, registry);
    const answer: Responder = () =>
      whenReady(notFound(exchange), 0, (given) => acceptAnswer(given, exchange, "notFound"));
    return inTerritory(exchange, registry, sequence([], answer));
  }

  const allow = METHODS.filter(
    (method) => methods.has(method) || method === "OPTIONS" || (method === "HEAD" && methods.has("GET")),
  ).join(", ");
  if (exchange.method !== "OPTIONS") {
    return refuse(problem(405, `This path allows ${allow}.`, { headers: { allow } }), exchange, registry);
  }
  const options: Responder = () => adopt(new Reply(204, undefined, { allow }), exchange);
  return preflight(table, exchange, options) ?? inTerritory(exchange, registry, options);
}

/** A CORS preflight runs the API middleware of the operation that it asks about, and the rest that opts in. */
function preflight(table: RouteTable, exchange: Exchange, inner: Responder): Responder | undefined {
  const method = exchange.header("access-control-request-method");
  const route = method === undefined ? undefined : table.router.find(method, exchange.path, { params: {} });
  if (route === undefined) return undefined;
  exchange.settings = { ...route.settings, operation: undefined };
  const middleware = route.plan.layers.flatMap(({ realm, middleware }) =>
    middleware.filter((member) => realm !== undefined || member.preflight),
  );
  return wrap(middleware, inner);
}

function inTerritory(exchange: Exchange, registry: Registry, inner: Responder): Responder {
  const { settings, layers } = registry.territoryAt(exchange.path);
  exchange.settings = settings;
  return wrap(
    layers.flatMap((layer) => layer.middleware),
    inner,
  );
}
