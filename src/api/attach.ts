import { originForm } from "../exchange/exchange.js";
import type { HostRequest } from "../exchange/host.js";
import type { Method } from "../exchange/operation-info.js";
import type { Reply } from "../exchange/reply.js";
import type { Awaitable } from "../exchange/step.js";
import { normalizePath } from "../routing/normalize.js";
import { joinPaths, parseTemplate } from "../routing/template.js";
import type { Api } from "./api-types.js";
import { below, dispatch } from "./dispatch.js";
import { naming } from "./layer.js";
import { type Registry, registryOf } from "./registry.js";

/**
 * An API as an adapter sees it.
 *
 * @example
 * if (attachment.matches(target)) write(await attachment.handle(request));
 */
export interface Attachment {
  /** Answers a request. It never throws or rejects. `outerPrefix` is where the host's own router is mounted. */
  handle(request: HostRequest, outerPrefix?: string): Awaitable<Reply>;
  /** Whether the API has this path, with `method` if one is given and otherwise with any. */
  matches(target: string, method?: string): boolean;
  /** Every route, as templates under the prefix. After this call, adding an operation throws. */
  routes(): { readonly method: Method; readonly path: string }[];
}

/**
 * The entry point for an adapter.
 *
 * @example
 * const attachment = attach(api, { prefix: "/api" });
 */
export function attach(api: Api, options: { readonly prefix?: string | undefined } = {}): Attachment {
  const registry = registryOf(api);
  const prefix = naming("The prefix", () => checkPrefix(options.prefix ?? ""));
  return {
    handle: (request, outerPrefix) => dispatch(registry, request, outerPrefix ? outerPrefix + prefix : prefix),
    matches(target, method) {
      const normal = normalizePath(originForm(target).split("?")[0] as string);
      const path = normal === undefined ? undefined : below(prefix, normal);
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
  if (parseTemplate(prefix || "/").names.length > 0)
    throw new Error("It cannot hold parameters. Use a group for those.");
  return (normalizePath(prefix) as string).replace(/\/$/, "");
}

function hasRoute(registry: Registry, path: string, method: string | undefined): boolean {
  const paths = [path, registry.environment.versions?.splitPath(path)?.rest].filter((each) => each !== undefined);
  return [registry.shared, ...registry.tables.values()].some(({ router }) =>
    paths.some((each) =>
      method === undefined ? router.methodsAt(each).size > 0 : router.find(method, each, { params: {} }) !== undefined,
    ),
  );
}
