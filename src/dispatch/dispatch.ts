import { type Awaitable, whenReady } from "../base/step.js";
import { Exchange, type Responder } from "../exchange/exchange.js";
import type { HostRequest } from "../http/host.js";
import { normalizePath } from "../http/path.js";
import { problem } from "../http/problem.js";
import { isStream, Reply } from "../http/reply.js";
import { isWellFormed, originForm } from "../http/target.js";
import { finish } from "../output/finish.js";
import { respondToThrow } from "../output/problem-respond.js";
import type { Registry } from "./registry.js";
import { enter } from "./route-table.js";
import { routeByVersion } from "./route-version.js";
import { NOT_FOUND, refuse, unmatched } from "./unmatched.js";

const MALFORMED_TARGET = problem(400, 'The request target is not a path or a plain http URL, or its path holds a "#".');
const MALFORMED_PATH = problem(400, 'The path holds a malformed % escape, or a "." or ".." segment.');

/** Answers one request of an API that is mounted at `prefix`. It never throws or rejects. */
export function dispatch(registry: Registry, request: HostRequest, prefix: string): Awaitable<Reply> {
  const exchange = new Exchange(request, registry.own.settings, prefix);
  const respond = route(registry, exchange, request.target);
  // Read the origin now: that is where suspicious forwarding headers are reported to `onDiagnostic`.
  if (exchange.settings.onDiagnostic !== undefined) void exchange.origin;
  const reply = respond(exchange);
  if (reply instanceof Reply && !isStream(reply.body)) return conclude(reply, exchange);
  // User code may now outlive the client, and hosts forget the address of one that has left unless it was read.
  void request.remoteAddress;
  return whenReady(reply, exchange, conclude);
}

function route(registry: Registry, exchange: Exchange, target: string): Responder {
  const whole = originForm(target);
  const mark = whole.indexOf("?");
  exchange.path = mark === -1 ? whole : whole.slice(0, mark);
  if (mark !== -1) exchange.queryString = whole.slice(mark + 1);

  if (!isWellFormed(target, exchange.path)) return refuse(MALFORMED_TARGET, exchange, registry);
  const normal = normalizePath(exchange.path);
  if (normal === undefined) return refuse(MALFORMED_PATH, exchange, registry);
  const path = below(exchange.mountPrefix, normal);
  if (path === undefined) return refuse(NOT_FOUND, exchange, registry);
  exchange.path = path;

  const { versions } = registry.environment;
  if (versions !== undefined) {
    try {
      return routeByVersion(versions, exchange, registry);
    } catch (thrown) {
      return refuse(thrown, exchange, registry);
    }
  }
  const found = registry.shared.router.find(exchange.method, path, exchange);
  return found === undefined ? unmatched([registry.shared], exchange, registry) : enter(found, exchange);
}

/** What is left of `path` under `prefix`, or undefined if it is not under it. */
export function below(prefix: string, path: string): string | undefined {
  if (prefix === "") return path;
  if (path === prefix) return "/";
  return path.startsWith(prefix) && path[prefix.length] === "/" ? path.slice(prefix.length) : undefined;
}

function conclude(reply: Reply, exchange: Exchange): Awaitable<Reply> {
  try {
    return finish(reply, exchange);
  } catch (thrown) {
    // Middleware gave a stream that cannot be opened, such as one that was already read.
    return whenReady(respondToThrow(thrown, exchange), exchange, finish);
  }
}
