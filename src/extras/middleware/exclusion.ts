import { MOUNTED } from "../../base/mountable.js";
import { isListOf, type Rule } from "../../base/options.js";
import { type Context, type Middleware, middleware } from "../../index.js";

/** Requests to leave alone: exact paths and route templates, or a test of your own. */
export type Exclusion = readonly string[] | ((ctx: Context) => boolean);

type IsExcluded = (ctx: Context) => boolean;

export const AN_EXCLUSION: Rule = [
  'a function, or an array of paths or route templates such as "/health" or "/files/{*rest}"',
  (value) => typeof value === "function" || isListOf(value, /^\/(?:[^*?]|(?<=\{)\*)*$/),
];

/** Middleware that runs `wrap` for every request but those in `exclude`. */
export function exceptFor(
  exclude: Exclusion | undefined,
  wrap: Middleware,
  traits: Parameters<typeof middleware>[1],
): Middleware {
  return withExclusion(exclude, (isExcluded) =>
    middleware((ctx, next) => (isExcluded(ctx) ? next() : wrap(ctx, next)), traits),
  );
}

/**
 * Builds a middleware or provider around the test for `exclude`. `build` runs again each time the API is mounted, so
 * state that must be shared, such as a counter, belongs outside it.
 */
export function withExclusion<Member extends object>(
  exclude: Exclusion | undefined,
  build: (isExcluded: IsExcluded) => Member,
): Member {
  if (exclude === undefined) return build(() => false);
  // An async function's promise must not pass for a yes, and exempt every request.
  if (typeof exclude === "function") return build((ctx) => exclude(ctx) === true);
  const paths = new Set(exclude);

  // A listed path may start at the root of the member's own API, or of any API that it is mounted in. `roots` holds
  // the number of segments before each. They are counted, not compared, since a prefix may hold parameters.
  const buildBelow = (roots: readonly number[]): Member => {
    const isListed = (path: string): boolean => roots.some((root) => paths.has(dropSegments(path, root)));
    const member = build(
      ({ path, operation }) => isListed(path) || (operation !== undefined && isListed(operation.path)),
    );
    const mounted = (prefix: string): Member => {
      const added = prefix.split("/").filter(Boolean).length;
      return buildBelow([0, ...roots.map((root) => root + added)]);
    };
    return Object.assign(member, { [MOUNTED]: mounted });
  };
  return buildBelow([0]);
}

function dropSegments(path: string, count: number): string {
  let start = 0;
  for (let dropped = 0; dropped < count && start !== -1; dropped++) start = path.indexOf("/", start + 1);
  return start === -1 ? "/" : path.slice(start);
}
