import type { Draft } from "../../openapi/description.js";
import { withErrorPrefix } from "../base/error-prefix.js";
import type { Layer } from "../declaration/layer.js";
import type { Operation } from "../declaration/operation.js";
import { normalizePath } from "../http/path.js";
import { compileOperation } from "../pipeline/compile.js";
import { type Declaration, type Environment, planOperation } from "../pipeline/plan.js";
import { type MountScope, MountScopes } from "./mount-scopes.js";
import { nameOf, type Route, RouteTable } from "./route-table.js";

/** The routes, mounts and document fields of one API. */
export class Registry {
  readonly declarations: Declaration[] = [];
  readonly routes: Route[] = [];
  /** What this API and those mounted in it add to the root of the document. */
  readonly rootFields: Draft[] = [];
  readonly mountScopes: MountScopes;
  readonly own: MountScope;
  /** The operations that all versions share. With no versioning, that is all of them. */
  shared = new RouteTable();
  /** By version. Each also holds the shared operations. */
  readonly tables = new Map<string, RouteTable>();
  /** Goes up with each change that affects the document, so that cached documents are built again. */
  revision = 0;
  #sealedBy: string | undefined;

  constructor(
    readonly layer: Layer,
    readonly environment: Environment,
  ) {
    this.mountScopes = new MountScopes(layer, environment);
    this.own = this.mountScopes.own;
    this.#rebuildTables();
  }

  /** Runs `change`, and undoes all that it added if it throws. */
  atomically<Result>(change: () => Result): Result {
    const declarations = this.declarations.length;
    const routes = this.routes.length;
    const mountScopes = this.mountScopes.all.length;
    try {
      return change();
    } catch (error) {
      this.declarations.length = declarations;
      this.routes.length = routes;
      this.mountScopes.truncate(mountScopes);
      this.#rebuildTables();
      throw error;
    }
  }

  /** Compiles and adds an operation, once for each version that it belongs to. Call it within {@link atomically}. */
  register(declaration: Declaration, builtIn?: string): Operation {
    return withErrorPrefix(`${declaration.method} ${declaration.path}`, () => {
      this.checkOpen();
      if (this.environment.versions?.startsWithVersion(declaration.path)) {
        throw new Error("versioning.path adds the version to the path. Leave it out, and give the group a `version`.");
      }
      const routes = this.#versionsOf(declaration.layers).map((version): Route => {
        const plan = planOperation(declaration, version, this.environment, (url, own) => this.#address(url, own));
        return { plan, settings: plan.settings, respond: compileOperation(plan), builtIn };
      });
      for (const route of routes) this.#file(route);
      this.routes.push(...routes);
      if (builtIn === undefined) this.declarations.push(declaration);
      this.revision++;
      return (routes[0] as Route).plan.operation;
    });
  }

  tableFor(version: string | undefined): RouteTable {
    if (version === undefined) return this.shared;
    const table = this.tables.get(version);
    if (table !== undefined) return table;
    const known = this.tables.size > 0 ? `The versions are ${[...this.tables.keys()].join(", ")}` : "Set `versioning`";
    throw new Error(`There is no version ${JSON.stringify(version)}. ${known}.`);
  }

  /** From now on a new operation throws, because `reader` has taken the list and would never see it. */
  seal(reader: string): void {
    this.#sealedBy ??= reader;
  }

  checkOpen(): void {
    if (this.#sealedBy === undefined) return;
    throw new Error(`The API is already ${this.#sealedBy}. Add everything before that.`);
  }

  #file(route: Route): void {
    const { version } = route.plan.operation;
    const tables = version === undefined ? [this.shared, ...this.tables.values()] : [this.tableFor(version)];
    for (const table of tables) table.add(route);
  }

  #rebuildTables(): void {
    this.shared = new RouteTable();
    for (const version of this.environment.versions?.all ?? []) this.tables.set(version, new RouteTable());
    for (const route of this.routes) this.#file(route);
  }

  #versionsOf(layers: readonly Layer[]): readonly (string | undefined)[] {
    const lists = layers.map(({ versions }) => versions).filter((list) => list !== undefined);
    if (lists.length === 0) return [undefined];
    for (const version of lists.flat()) this.tableFor(version);
    const common = lists.reduce((outer, inner) => outer.filter((version) => inner.includes(version)));
    if (common.length === 0) throw new Error("Its groups have no version in common.");
    return common;
  }

  /** Adds a version to `url` under which it leads to `operation`. A shared operation gets one only where it must. */
  #address(url: string, operation: Operation): string {
    const { versions } = this.environment;
    const path = normalizePath(url.split("?")[0] as string) as string;
    const routeIn = (version: string | undefined): Route | undefined => {
      const { router, fallbacks } = this.tableFor(version);
      return router.peek(operation.method, path) ?? fallbacks.peek(operation.method, path);
    };
    const leadsHere = (version: string | undefined): boolean => routeIn(version)?.plan.operation === operation;

    const assumed = operation.version ?? versions?.options.default;
    if (operation.version === undefined && leadsHere(assumed) && !versions?.startsWithVersion(path)) return url;
    const version = [assumed, ...this.tables.keys()].find((name) => name !== undefined && leadsHere(name));
    if (versions !== undefined && version !== undefined) return versions.address(url, version);
    throw new Error(`url() cannot write these values: they lead to ${nameOf(routeIn(assumed) as Route)}.`);
  }
}

const registries = new WeakMap<object, Registry>();

export function bindRegistry(api: object, registry: Registry): void {
  registries.set(api, registry);
}

export function registryOf(api: object): Registry {
  const registry = registries.get(api);
  if (registry !== undefined) return registry;
  throw new TypeError("Expected the result of createApi(), made by this same copy of zornica. A group is not an API.");
}
