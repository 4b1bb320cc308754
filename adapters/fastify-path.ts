// Fastify's hooks know a request by the route that Fastify chose, and the API then picks the operation with its own
// router. This file keeps a request from passing the hooks as one route and reaching the operation of another.
import { normalizePath } from "../src/http/path.js";
import { pathOf } from "../src/http/target.js";
import type { HostRoute } from "./host-routes.js";

/** The options of Fastify's router, which it takes at the top level and, in later versions, under `routerOptions`. */
export interface RouterConfig {
  readonly caseSensitive?: boolean | undefined;
  readonly ignoreDuplicateSlashes?: boolean | undefined;
  readonly ignoreTrailingSlash?: boolean | undefined;
  readonly maxParamLength?: number | undefined;
  readonly useSemicolonDelimiter?: boolean | undefined;
  readonly routerOptions?: RouterConfig | undefined;
}

/** A pattern without the names of its parameters. */
export function shapeOf(pattern: string): string {
  return pattern.replace(/\/:\w+/g, "/:");
}

/** Gives the test of whether `pattern` is the route that `target` spells. `routes` has the most specific first. */
export function routeCheck(
  routes: readonly HostRoute[],
  config: RouterConfig,
): (pattern: string, target: string, method: string) => boolean {
  const segmentsOf = new Map(routes.map(({ pattern }) => [pattern, shapeOf(pattern).split("/")]));
  const levels = [config, config.routerOptions ?? {}];
  const longestParameter = Math.min(...levels.map(({ maxParamLength = 100 }) => maxParamLength));
  const isLenient = levels.some(
    (each) => each.caseSensitive === false || each.ignoreDuplicateSlashes || each.ignoreTrailingSlash,
  );
  return (pattern, target, method) => {
    // The fast path: a strict router and ours read a short, plain path alike.
    if (!isLenient && target.length <= longestParameter && target[0] === "/" && !target.includes("%")) return true;
    const given = normalizePath(pathOf(target))?.split("/");
    // A malformed path is the API's to refuse.
    if (given === undefined) return true;
    const hasLongSegment = given.some((segment) => segment.length > longestParameter);
    const fits = (candidate: string): boolean => spells(given, segmentsOf.get(candidate) as string[]);
    const isMostSpecific = (shape: string): boolean => {
      const takes = (route: HostRoute) => route.method === method || (route.method === "GET" && method === "HEAD");
      const best = routes.find((route) => takes(route) && fits(route.pattern));
      return best !== undefined && shapeOf(best.pattern) === shape;
    };
    // Fastify passes over a route whose parameter is longer than `maxParamLength`, and may fall back to a wildcard.
    if (fits(pattern)) return !hasLongSegment || isMostSpecific(shapeOf(pattern));
    // Under `ignoreTrailingSlash`, Fastify takes `/app/` for `/app`, and the API for `/app/*` with an empty rest.
    // Other lenient options, such as `caseSensitive: false`, choose routes that the API would not.
    return given.at(-1) === "" && isMostSpecific(`${shapeOf(pattern)}/*`);
  };
}

function spells(given: readonly string[], segments: readonly string[]): boolean {
  if (segments.at(-1) === "*" ? given.length < segments.length : given.length !== segments.length) return false;
  return segments.every((text, at) => text === "*" || text === ":" || text.replaceAll("::", ":") === given[at]);
}
