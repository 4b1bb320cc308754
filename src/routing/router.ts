import { type Constraints, SegmentPattern } from "./segment-pattern.js";
import type { Segment, Template } from "./template.js";

/** The routes that end at one place in the tree, by method. */
export interface Endpoint<Route> {
  readonly routes: Map<string, Route>;
  readonly names: readonly string[];
}

class Branch<Route> {
  readonly statics = new Map<string, Branch<Route>>();
  /** Most specific first. `path` is the template that made the edge, for error messages. */
  readonly patterns: { pattern: SegmentPattern; path: string; branch: Branch<Route> }[] = [];
  endpoint: Endpoint<Route> | undefined = undefined;
}

/** Two templates give different names to one parameter position. */
export class NameClash extends Error {
  constructor(
    own: SegmentPattern,
    other: SegmentPattern,
    readonly otherPath: string,
  ) {
    super(
      `{${own.names.join("}, {")}} stands where ${otherPath} has {${other.names.join("}, {")}}. ` +
        "Use one name for both, or tell them apart with `where`.",
    );
  }
}

/** A method, or a set that collects all the methods that a path has. */
type MethodOrCollector = string | Set<string>;

/**
 * A tree with a level per path segment. At each level fixed text is tried first, then parameters, then a wildcard, and
 * a dead end, also one that only lacks the method, falls back to the next.
 */
export class Router<Route> {
  readonly #root = new Branch<Route>();
  /** The fast path: a template with no parameters beats every other match, so it needs no walk. */
  readonly #fixed = new Map<string, Endpoint<Route>>();
  /** What the walk under way has captured. Matching is synchronous, so one list serves every request. */
  readonly #values: string[] = [];

  /** The routes of this template, to read or add to. */
  routesAt(template: Template, constraints: Constraints): Map<string, Route> {
    let branch = this.#root;
    for (const segment of template.segments) branch = descend(branch, segment, constraints, template.path);
    branch.endpoint ??= { routes: new Map(), names: template.names };
    if (template.names.length === 0) {
      this.#fixed.set(template.segments.map(({ literals }) => `/${literals[0]}`).join(""), branch.endpoint);
    }
    return branch.endpoint.routes;
  }

  /** Finds the route for a normalized path, and gives `captured` its parameters, which are still escaped. */
  find(method: string, path: string, captured: { params: Readonly<Record<string, string>> }): Route | undefined {
    const fixed = this.#fixed.get(path);
    const route = fixed && routeFor(fixed, method);
    if (route !== undefined) return route;

    const endpoint = this.#walk(this.#root, path, 1, 0, method);
    if (endpoint === undefined) return undefined;
    const params: Record<string, string> = {};
    for (let index = 0; index < endpoint.names.length; index++) {
      params[endpoint.names[index] as string] = this.#values[index] as string;
    }
    captured.params = params;
    return routeFor(endpoint, method);
  }

  /** The route for a normalized path, where its parameters are not wanted. */
  peek(method: string, path: string): Route | undefined {
    return this.find(method, path, { params: {} });
  }

  /** The methods of every route that matches `path`, those of the most specific first. */
  methodsAt(path: string): Set<string> {
    const methods = new Set<string>();
    this.#walk(this.#root, path, 1, 0, methods);
    return methods;
  }

  /** Matches `path` from `start`, which is just past a slash; `count` values have been captured on the way. */
  #walk(
    branch: Branch<Route>,
    path: string,
    start: number,
    count: number,
    method: MethodOrCollector,
  ): Endpoint<Route> | undefined {
    if (start > path.length) return arrive(branch.endpoint, method);
    const slash = path.indexOf("/", start);
    const end = slash === -1 ? path.length : slash;
    const text = path.slice(start, end);

    const fixed = branch.statics.size > 0 ? branch.statics.get(text) : undefined;
    let found = fixed && this.#walk(fixed, path, end + 1, count, method);
    for (let index = 0; found === undefined && index < branch.patterns.length; index++) {
      const { pattern, branch: next } = branch.patterns[index] as Branch<Route>["patterns"][number];
      if (!pattern.match(pattern.rest ? path.slice(start) : text, this.#values, count)) continue;
      found = this.#walk(next, path, (pattern.rest ? path.length : end) + 1, count + pattern.names.length, method);
    }
    return found;
  }
}

function routeFor<Route>({ routes }: Endpoint<Route>, method: string): Route | undefined {
  return routes.get(method) ?? (method === "HEAD" ? routes.get("GET") : undefined);
}

function arrive<Route>(endpoint: Endpoint<Route> | undefined, method: MethodOrCollector): Endpoint<Route> | undefined {
  if (endpoint === undefined) return undefined;
  if (typeof method === "string") return routeFor(endpoint, method) === undefined ? undefined : endpoint;
  for (const known of endpoint.routes.keys()) method.add(known);
  return undefined;
}

function descend<Route>(from: Branch<Route>, segment: Segment, constraints: Constraints, path: string): Branch<Route> {
  if (segment.names.length === 0) {
    const text = segment.literals[0] as string;
    const branch = from.statics.get(text) ?? new Branch();
    from.statics.set(text, branch);
    return branch;
  }

  const pattern = new SegmentPattern(segment, constraints);
  const edge = from.patterns.find((other) => other.pattern.key === pattern.key);
  if (edge === undefined) {
    const branch = new Branch<Route>();
    from.patterns.push({ pattern, path, branch });
    from.patterns.sort((a, b) => SegmentPattern.compare(a.pattern, b.pattern));
    return branch;
  }
  if (String(edge.pattern.names) !== String(pattern.names)) throw new NameClash(pattern, edge.pattern, edge.path);
  return edge.branch;
}
