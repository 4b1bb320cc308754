import type { RequestBodySpec, ResponseBodySpec } from "../bodies/kinds.js";
import type { Responder, Settings } from "../exchange/exchange.js";
import { responseSpecs } from "../output/compile.js";
import { Router } from "../routing/router.js";
import type { Schema } from "../schema/contract.js";
import { isSchema, namedSchemas } from "../schema/index.js";
import type { Plan } from "./plan.js";
import { fromRealm } from "./resolve.js";

export interface Route {
  readonly plan: Plan;
  readonly settings: Settings;
  readonly respond: Responder;
  /** For the API's own routes, such as the docs page: the option that moves it. They are not listed or versioned. */
  readonly builtIn: string | undefined;
}

/** The routes that one API version serves, which are also the content of one document. */
export class RouteTable {
  readonly router = new Router<Route>();
  /** By operation id, in the order of registration. */
  readonly operations = new Map<string, Route>();
  /** Routes by method and documented path, which shows no constraints. */
  readonly #documented = new Map<string, Route>();
  readonly #schemas = new Map<string, { readonly identity: object; readonly user: Route }>();

  /** Throws where `route` clashes with one that is there. A version's own operation takes a shared one's place. */
  add(route: Route): void {
    const { method, path, template, constraints, operation } = route.plan;
    const routes = this.router.routesAt(template, constraints);
    const rival = routes.get(method);
    if (rival !== undefined) {
      if (rival.builtIn !== undefined)
        throw new Error(`The API serves this path itself. Move that with ${rival.builtIn}.`);
      if ((rival.plan.operation.version === undefined) === (operation.version === undefined)) {
        throw new Error(`It repeats the route of ${nameOf(rival)}. Remove one, or tell them apart with \`where\`.`);
      }
      if (operation.version === undefined) return;
    }

    if (route.builtIn === undefined) {
      const key = `${method} ${path.replace("{*", "{")}`;
      const namesake = this.operations.get(operation.id);
      const twin = operation.hidden ? undefined : this.#documented.get(key);
      if (twin !== undefined && twin !== rival) {
        throw new Error(`The document could not tell it from ${nameOf(twin)}. Give their parameters different names.`);
      }
      if (namesake !== undefined && namesake !== rival) {
        throw new Error(`Its operationId "${operation.id}" is also that of ${nameOf(namesake)}. Give one another.`);
      }
      if (!operation.hidden) {
        this.#claimSchemaIds(route);
        this.#documented.set(key, route);
      }
      if (rival !== undefined) this.operations.delete(rival.plan.operation.id);
      this.operations.set(operation.id, route);
    }
    routes.set(method, route);
  }

  #claimSchemaIds(route: Route): void {
    for (const schema of schemasOf(route.plan)) {
      for (const [id, identity] of namedSchemas(schema)) {
        const owner = this.#schemas.get(id) ?? { identity, user: route };
        if (id === "ProblemDetails" && fromRealm(route.plan.layers, "errorModel") === undefined) {
          throw new Error('The schema id "ProblemDetails" is that of the error body. Choose another.');
        }
        if (owner.identity !== identity) {
          throw new Error(
            `Its schema "${id}" is not the one of that id in ${nameOf(owner.user)}. Give one another id.`,
          );
        }
        this.#schemas.set(id, owner);
      }
    }
  }
}

function nameOf({ plan }: Route): string {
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
    fromRealm(layers, "errorModel")?.schema,
  ].filter((schema) => schema !== undefined);
}

function schemasOfBody(body: RequestBodySpec | ResponseBodySpec | undefined): Schema[] {
  if (body === undefined) return [];
  if (isSchema(body)) return [body];
  if ("events" in body) return Object.values(body.events);
  return "item" in body ? [body.item] : "schema" in body ? [body.schema] : [];
}
