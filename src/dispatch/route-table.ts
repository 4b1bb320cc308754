import type { RequestBodySpec, ResponseBodySpec } from "../bodies/kinds.js";
import type { Exchange, Responder, Settings } from "../exchange/exchange.js";
import { responseSpecs } from "../output/compile.js";
import type { Plan } from "../pipeline/plan.js";
import { fromApiConfig } from "../pipeline/resolve.js";
import { NameClash, Router } from "../routing/router.js";
import type { Schema } from "../schema/contract.js";
import { isSameComponent, isSchema, namedSchemas } from "../schema/index.js";
import type { NamedSchema } from "../schema/library.js";

export interface Route {
  readonly plan: Plan;
  readonly settings: Settings;
  readonly respond: Responder;
  /** Set on built-in routes, such as the docs page, to the option that moves them. They are not listed or versioned. */
  readonly builtIn: string | undefined;
}

/** Hands the request over to `route`. */
export function enter(route: Route, exchange: Exchange): Responder {
  exchange.settings = route.settings;
  return route.respond;
}

/** The routes that one API version serves, which are also the content of one document. */
export class RouteTable {
  readonly router = new Router<Route>();
  /**
   * Fallback routes, such as static files. They match only paths that `router` lacks, and need no unique operation id.
   */
  readonly fallbacks = new Router<Route>();
  /** By operation id, in the order of registration. */
  readonly operations = new Map<string, Route>();
  readonly #builtIn: Route[] = [];
  /** Routes by method and documented path, which shows no constraints. */
  readonly #documented = new Map<string, Route>();
  /** By schema id: the schema that has it, and the routes that use it. */
  readonly #schemas = new Map<string, { readonly named: NamedSchema; readonly users: Set<Route> }>();

  /**
   * Adds a route. An operation of one version replaces a shared one, in either order. Any other clash throws, and the
   * table must then be rebuilt.
   */
  add(route: Route): void {
    const routes = this.#routesAt(route.plan);
    const rival = routes.get(route.plan.method);
    if (rival?.builtIn !== undefined) {
      throw new Error(`The API serves this path itself. Move that with ${rival.builtIn}.`);
    }
    if (rival !== undefined) {
      if (isShared(rival) === isShared(route)) {
        throw new Error(`It repeats the route of ${nameOf(rival)}. Remove one, or tell them apart with \`where\`.`);
      }
      if (isShared(route)) return;
      if (!rival.plan.spec.fallback) this.#unlist(rival);
    }
    routes.set(route.plan.method, route);
    if (route.builtIn !== undefined) this.#builtIn.push(route);
    else if (!route.plan.spec.fallback) this.#list(route);
  }

  #routesAt({ template, constraints, spec }: Plan): Map<string, Route> {
    try {
      return (spec.fallback ? this.fallbacks : this.router).routesAt(template, constraints);
    } catch (error) {
      const own = error instanceof NameClash && this.#builtIn.find(({ plan }) => plan.path === error.otherPath);
      if (!own) throw error;
      throw new Error(`The API serves ${own.plan.path} itself. Move that with ${own.builtIn}.`);
    }
  }

  #list(route: Route): void {
    const { id, hidden } = route.plan.operation;
    const twin = hidden ? undefined : this.#documented.get(documentKey(route));
    if (twin !== undefined) {
      throw new Error(`The document could not tell it from ${nameOf(twin)}. Give their parameters different names.`);
    }
    const namesake = this.operations.get(id);
    if (namesake !== undefined) {
      throw new Error(`Its operationId "${id}" is also that of ${nameOf(namesake)}. Give one another.`);
    }
    this.operations.set(id, route);
    if (hidden) return;
    this.#documented.set(documentKey(route), route);
    this.#claimSchemaIds(route);
  }

  #unlist(route: Route): void {
    this.operations.delete(route.plan.operation.id);
    if (!route.plan.operation.hidden) this.#documented.delete(documentKey(route));
    for (const [id, { users }] of this.#schemas) {
      if (users.delete(route) && users.size === 0) this.#schemas.delete(id);
    }
  }

  #claimSchemaIds(route: Route): void {
    for (const named of schemasOf(route.plan).flatMap((schema) => [...namedSchemas(schema)])) {
      const [id] = named;
      if (id === "ProblemDetails" && fromApiConfig(route.plan.layers, "errorModel") === undefined) {
        throw new Error('The schema id "ProblemDetails" is that of the error body. Choose another.');
      }
      const claim = this.#schemas.get(id) ?? { named, users: new Set() };
      if (!isSameComponent(claim.named, named)) {
        const [user = route] = claim.users;
        throw new Error(`Its schema "${id}" is not the one of that id in ${nameOf(user)}. Give one another id.`);
      }
      claim.users.add(route);
      this.#schemas.set(id, claim);
    }
  }
}

function isShared({ plan }: Route): boolean {
  return plan.operation.version === undefined;
}

function documentKey({ plan }: Route): string {
  return `${plan.method} ${plan.path.replace("{*", "{")}`;
}

export function nameOf({ plan }: Route): string {
  return `${plan.method} ${plan.path} (${plan.operation.id})`;
}

function schemasOf({ spec, layers }: Plan): Schema[] {
  const { body, ...parameters } = spec.input ?? {};
  const responses = responseSpecs(spec.output);
  const bodies: (RequestBodySpec | ResponseBodySpec | undefined)[] = [
    [body].flat(),
    responses.map(({ body }) => body),
  ].flat();
  return [
    ...Object.values(parameters),
    ...responses.map(({ headers }) => headers),
    ...bodies.flatMap(schemasOfBody),
    ...layers.flatMap(({ errors }) =>
      errors.map((error) => (typeof error === "number" ? undefined : error.extensions)),
    ),
    fromApiConfig(layers, "errorModel")?.schema,
  ].filter((schema) => schema !== undefined);
}

function schemasOfBody(body: RequestBodySpec | ResponseBodySpec | undefined): Schema[] {
  if (body === undefined) return [];
  if (isSchema(body)) return [body];
  if ("events" in body) return Object.values(body.events);
  return "item" in body ? [body.item] : "schema" in body ? [body.schema] : [];
}
