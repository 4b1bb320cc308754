import type { Draft } from "../../openapi/description.js";
import type { Context } from "../exchange/context.js";
import type { Settings } from "../exchange/exchange.js";
import type { Awaitable } from "../exchange/step.js";
import { Router } from "../routing/router.js";
import { joinPaths, parseTemplate } from "../routing/template.js";
import { compileOperation } from "./compile.js";
import { type Layer, naming } from "./layer.js";
import type { Answer } from "./middleware.js";
import type { Operation } from "./operation.js";
import { type Declaration, type Environment, planOperation } from "./plan.js";
import { resolveSettings } from "./resolve.js";
import { type Route, RouteTable } from "./route-table.js";

export type NotFound = (ctx: Context) => Awaitable<Answer>;

/** The paths of one API, for requests that match no operation: its middleware still wraps them. */
export interface Territory {
  readonly prefix: string;
  readonly layers: readonly Layer[];
  readonly notFound: NotFound | undefined;
  readonly settings: Settings;
}

/** Everything that one API holds. */
export class Registry {
  readonly declarations: Declaration[] = [];
  readonly routes: Route[] = [];
  /** Those of the APIs mounted in this one. */
  readonly mounted: Territory[] = [];
  /** What mounted APIs add to the root of the document. */
  readonly rootFields: Draft[] = [];
  readonly own: Territory;
  /** The operations that all versions share. With no versioning, that is all of them. */
  readonly shared = new RouteTable();
  readonly tables: ReadonlyMap<string, RouteTable>;
  /** Changes whenever the document would. */
  revision = 0;
  readonly #territories = new Router<Territory>();
  #sealedBy: string | undefined;

  constructor(
    readonly layer: Layer,
    readonly environment: Environment,
  ) {
    this.own = this.#territory("", [layer], undefined);
    this.tables = new Map(environment.versions?.all.map((version) => [version, new RouteTable()]));
  }

  /** Compiles and adds an operation, once for each version that it belongs to. */
  register(declaration: Declaration, builtIn?: string): Operation {
    return naming(`${declaration.method} ${declaration.path}`, () => {
      this.checkOpen();
      const routes = this.#versionsOf(declaration.layers).map((version): Route => {
        const plan = planOperation(declaration, version, this.environment);
        const route = { plan, settings: plan.settings, respond: compileOperation(plan), builtIn };
        const tables = version === undefined ? [this.shared, ...this.tables.values()] : [this.tableFor(version)];
        for (const table of tables) table.add(route);
        return route;
      });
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
    throw new Error(`There is no version "${version}". ${known}.`);
  }

  addTerritory(prefix: string, layers: readonly Layer[], notFound: NotFound | undefined): void {
    const territory = this.#territory(prefix, layers, notFound);
    this.mounted.push(territory);
    for (const path of [joinPaths(prefix, ""), joinPaths(prefix, "/{*mounted-rest}")]) {
      const routes = this.#territories.routesAt(parseTemplate(path), new Map());
      // Of two APIs under one prefix, the first answers for the paths that neither has, unless only the second asks to.
      if (routes.get("*")?.notFound === undefined && (!routes.has("*") || notFound !== undefined))
        routes.set("*", territory);
    }
  }

  territoryAt(path: string): Territory {
    return this.#territories.find("*", path, { params: {} }) ?? this.own;
  }

  /** From now on a new operation throws, because `reader` has taken the list and would never see it. */
  seal(reader: string): void {
    this.#sealedBy ??= reader;
  }

  checkOpen(): void {
    if (this.#sealedBy !== undefined)
      throw new Error(`The API is already ${this.#sealedBy}. Add everything before that.`);
  }

  #territory(prefix: string, layers: readonly Layer[], notFound: NotFound | undefined): Territory {
    const settings = resolveSettings(layers, this.environment, { operation: undefined, conditional: true });
    return { prefix, layers, notFound, settings };
  }

  #versionsOf(layers: readonly Layer[]): readonly (string | undefined)[] {
    const lists = layers.map(({ versions }) => versions).filter((list) => list !== undefined);
    if (lists.length === 0) return [undefined];
    for (const version of lists.flat()) this.tableFor(version);
    const common = lists.reduce((outer, inner) => outer.filter((version) => inner.includes(version)));
    if (common.length === 0) throw new Error("Its groups have no version in common.");
    return common;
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
