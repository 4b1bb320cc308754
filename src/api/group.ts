import { definitionOf } from "../../openapi/schema-description.js";
import { withErrorPrefix } from "../base/error-prefix.js";
import { checkKeys } from "../base/options.js";
import { withImplied } from "../declaration/implied.js";
import { GROUP_KEYS, type Layer, type LayerOptions, ROUTE_KEYS, toGroupLayer, toLayer } from "../declaration/layer.js";
import type { Operation } from "../declaration/operation.js";
import { pathWords } from "../declaration/operation-id.js";
import type { Handler, Modify, OperationDraft, OperationSpec } from "../declaration/spec.js";
import type { Registry } from "../dispatch/registry.js";
import { METHODS, type Method } from "../exchange/operation-info.js";
import { type Declaration, planOperation } from "../pipeline/plan.js";
import { joinPaths, parseTemplate } from "../routing/template.js";
import { describe, forParameters } from "../schema/index.js";

/** What a group hands down to its operations. */
export interface Scope {
  /** `idSuffix` keeps a given operationId unique under the prefixes after the first. */
  readonly prefixes: readonly { readonly path: string; readonly idSuffix: string }[];
  readonly layers: readonly Layer[];
  /** Innermost first. */
  readonly modifiers: readonly Modify[];
}

const SPEC_KEYS = [
  ...["input", "output", "validate", "conditional", "fallback", "operationId", "summary", "description", "openapi"],
  ...ROUTE_KEYS,
];

/** The methods of a group, with their types erased; `group-types.ts` has the real ones. */
export function groupMethods(scope: Scope, registry: Registry): object {
  const route = (method: string, path: string, spec: OperationSpec, handler: Handler): Operation =>
    declare(scope, registry, { method: String(method).toUpperCase() as Method, path, spec }, handler);
  const shorthands = ["get", "post", "put", "patch", "delete", "head", "options"].map((name) => [
    name,
    (path: string, spec: OperationSpec, handler: Handler) => route(name, path, spec, handler),
  ]);
  const group = (prefix: string | readonly string[], options: LayerOptions & { modify?: Modify } = {}): object => {
    const inner = withErrorPrefix(`The group ${prefix}`, () => nest(scope, [prefix].flat(), options, registry));
    return Object.freeze(groupMethods(inner, registry));
  };
  return { ...Object.fromEntries(shorthands), route, group };
}

function nest(
  outer: Scope,
  prefixes: string[],
  options: LayerOptions & { modify?: Modify },
  registry: Registry,
): Scope {
  checkKeys(options, [...GROUP_KEYS, "modify"]);
  if (options.modify !== undefined && typeof options.modify !== "function") {
    throw new Error("modify must be a function.");
  }
  const parameterLists = new Set(prefixes.map((prefix) => String(parameterNames(prefix).toSorted())));
  if (parameterLists.size !== 1) throw new Error("A group needs at least one prefix, and the same parameters in each.");
  const joined = outer.prefixes.flatMap(({ path, idSuffix }) =>
    prefixes.map((prefix, index) => ({
      path: joinPaths(path, prefix),
      idSuffix: index === 0 ? idSuffix : idSuffix + (pathWords(prefix) || "Root"),
    })),
  );
  const layer = toGroupLayer(options, registry.layer.config?.auth, prefixes, joined[0]?.path as string);
  for (const version of layer.versions ?? []) registry.tableFor(version);
  return {
    prefixes: joined,
    layers: [...outer.layers, layer],
    modifiers: options.modify === undefined ? outer.modifiers : [options.modify, ...outer.modifiers],
  };
}

/** Registers an operation under each prefix, as the modifiers leave it, and gives the first of the results. */
function declare(scope: Scope, registry: Registry, own: OperationDraft, handler: Handler): Operation {
  const toDeclaration = (draft: OperationDraft): Declaration => {
    const spec = withImplied(draft.spec);
    const layers = [...scope.layers, toLayer(spec, registry.layer.config?.auth)];
    return { method: draft.method, path: draft.path, spec, handler, layers, declaredMethod: own.method };
  };
  const subject = `${own.method} ${(scope.prefixes[0]?.path ?? "").replace(/\/$/, "")}${own.path}`;

  const { original, declarations } = withErrorPrefix(subject, () => {
    if (typeof handler !== "function") throw new Error("The handler must be a function: (path, spec, handler).");
    checkDraft(own);
    checkOwnPathIsDeclared(own);
    const drafts = scope.prefixes.map(({ path, idSuffix }) => {
      const { operationId } = own.spec;
      const spec = { ...own.spec, ...(operationId && { operationId: operationId + idSuffix }) };
      return { method: own.method, path: joinPaths(path, own.path), spec };
    });
    const modified = scope.modifiers.reduce((list, modify) => list.flatMap((draft) => apply(modify, draft)), drafts);
    return { original: drafts[0] as OperationDraft, declarations: modified.map(toDeclaration) };
  });

  const [first] = registry.atomically(() => declarations.map((declaration) => registry.register(declaration)));
  // If `modify` dropped the operation it is not served, but its spec is still checked and the caller still gets a
  // value.
  return (
    first ??
    withErrorPrefix(subject, () => planOperation(toDeclaration(original), undefined, registry.environment).operation)
  );
}

function apply(modify: Modify, draft: OperationDraft): OperationDraft[] {
  const needed = parameterNames(draft.path);
  const result = modify(draft);
  const results = result === null ? [] : [result].flat();
  for (const changed of results) {
    if (typeof changed?.path !== "string") {
      throw new Error("modify must return the operation, a list of them, or null to drop it.");
    }
    checkDraft(changed);
    // `modify` must keep every path parameter, because the handler and any `resource` function read them.
    const lost = needed.find((name) => !parameterNames(changed.path).includes(name));
    if (lost !== undefined) throw new Error(`modify gave the path ${changed.path}, which lacks {${lost}}. Keep it.`);
  }
  return results;
}

function parameterNames(path: string): readonly string[] {
  return path === "" ? [] : parseTemplate(path).names;
}

function checkDraft({ method, spec }: OperationDraft): void {
  if (!METHODS.includes(method)) throw new Error(`OpenAPI 3.1 can describe only ${METHODS.join(", ")}.`);
  checkKeys(spec, SPEC_KEYS);
  const { operationId, validate } = spec;
  if (operationId !== undefined && (typeof operationId !== "string" || operationId === "")) {
    throw new Error("operationId must be a name. Leave it out to have one derived.");
  }
  if (validate !== undefined && typeof validate !== "function") throw new Error("validate must be a function.");
  for (const field of ["security", "operationId"]) {
    if (spec.openapi !== undefined && field in spec.openapi) {
      throw new Error(`openapi.${field} would change the document alone. Declare \`${field}\` in the spec.`);
    }
  }
}

/** `input.path` may leave out the parameters of a prefix, but not those that the operation's own path has. */
function checkOwnPathIsDeclared({ path, spec }: OperationDraft): void {
  if (spec.input?.path === undefined) return;
  const { schema, definitions } = describe(forParameters(spec.input.path), "input");
  const { properties } = definitionOf(schema, definitions) ?? schema;
  const missing = parameterNames(path).find((name) => properties && !Object.hasOwn(properties, name));
  if (missing !== undefined) throw new Error(`The path has {${missing}}, but input.path does not declare it. Add it.`);
}
