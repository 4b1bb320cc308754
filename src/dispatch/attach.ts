import { withErrorPrefix } from "../base/error-prefix.js";
import { type Awaitable, whenReady } from "../base/step.js";
import { Exchange } from "../exchange/exchange.js";
import type { Method } from "../exchange/operation-info.js";
import type { HostRequest } from "../http/host.js";
import { normalizePath } from "../http/path.js";
import type { Problem } from "../http/problem.js";
import type { Reply } from "../http/reply.js";
import { pathOf } from "../http/target.js";
import { finish } from "../output/finish.js";
import { respondToThrow } from "../output/problem-respond.js";
import { joinPaths, parseTemplate } from "../routing/template.js";
import { below, dispatch } from "./dispatch.js";
import type { Registry } from "./registry.js";
import type { RouteTable } from "./route-table.js";

/**
 * An API as an adapter sees it.
 *
 * @example
 * if (attachment.matches(target)) write(await attachment.handle(request));
 */
export interface Attachment {
  /** Answers a request. It never throws or rejects. `outerPrefix` is where the host's own router is mounted. */
  handle(request: HostRequest, outerPrefix?: string): Awaitable<Reply>;
  /**
   * Formats a host error, such as a body-parser failure, as an API error. No middleware or handler runs, because the
   * host has skipped its own.
   */
  refuse(request: HostRequest, reason: Problem): Awaitable<Reply>;
  /** Whether an operation takes `method` here; with none, whether other methods get a 405. Leave out `outerPrefix`. */
  matches(target: string, method?: string): boolean;
  /** Every route, as templates under the prefix. After this call, adding an operation throws. */
  routes(): { readonly method: Method; readonly path: string }[];
}

export function createAttachment(registry: Registry, givenPrefix: string): Attachment {
  const prefix = withErrorPrefix("The prefix", () => checkPrefix(givenPrefix));
  return {
    handle: (request, outerPrefix) =>
      dispatch(registry, request, outerPrefix ? lenientlyNormal(outerPrefix) + prefix : prefix),
    refuse(request, reason) {
      const exchange = new Exchange(request, registry.own.settings, prefix);
      exchange.path = pathOf(request.target);
      return whenReady(respondToThrow(reason, exchange), exchange, finish);
    },
    matches(target, method) {
      const path = below(prefix, lenientlyNormal(pathOf(target)));
      return path !== undefined && hasRoute(registry, path, method);
    },
    routes() {
      registry.seal("mounted in its host");
      const { versions } = registry.environment;
      const routes = registry.routes.flatMap(({ plan: { method, path, operation }, builtIn }) => {
        const own = operation.version === undefined ? (versions?.all ?? []) : [operation.version];
        const prefixed = builtIn === undefined ? own.map((version) => versions?.prefixed(path, version) ?? path) : [];
        return [path, ...prefixed].map((each) => ({ method, path: joinPaths(prefix, each) }));
      });
      return [...new Map(routes.map((route) => [`${route.method} ${route.path}`, route])).values()];
    },
  };
}

function checkPrefix(prefix: string): string {
  if (parseTemplate(prefix || "/").names.length > 0) {
    throw new Error("It cannot hold parameters. Use a group for those.");
  }
  return (normalizePath(prefix) as string).replace(/\/$/, "");
}

/** Keeps a malformed path as it is, so that it can still match a route and get the API's 400. */
function lenientlyNormal(path: string): string {
  return normalizePath(path) ?? path;
}

function hasRoute(registry: Registry, path: string, method: string | undefined): boolean {
  if (isIn(registry.shared, path, method)) return true;
  const { versions } = registry.environment;
  if (versions === undefined) return false;
  const rest = versions.splitPath(path)?.rest;
  return [...registry.tables.values()].some(
    (table) => isIn(table, path, method) || (rest !== undefined && isIn(table, rest, method)),
  );
}

/** A fallback route matches only its own method, so it never causes a 405. */
function isIn({ router, fallbacks }: RouteTable, path: string, method: string | undefined): boolean {
  if (method === undefined) return router.methodsAt(path).size > 0;
  return (router.peek(method, path) ?? fallbacks.peek(method, path)) !== undefined;
}
