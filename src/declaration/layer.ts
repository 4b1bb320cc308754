import { withErrorPrefix } from "../base/error-prefix.js";
import type { Settings } from "../exchange/exchange.js";
import { DEFAULT_LIMITS, type Limits, mergeLimits } from "../http/limits.js";
import type { ErrorModel } from "../output/problem-render.js";
import { checkErrors, type DeclaredError } from "../output/problem-type.js";
import type { Transformer } from "../output/transformer.js";
import { type Constraint, compileConstraint } from "../routing/constraints.js";
import type { Constraints } from "../routing/segment-pattern.js";
import { parseTemplate } from "../routing/template.js";
import { type Auth, checkRequirement, type Requirement, type Security } from "../security/requirement.js";
import { checkNotConnectStyle, type Middleware, type Provider, type Use } from "./middleware.js";
import { segmentSaidBy } from "./operation-id.js";
import type { GroupOptions } from "./spec.js";

/** The options that only `createApi` takes. A mounted API keeps those that it set, and inherits the rest. */
export interface ApiConfig extends Partial<Pick<Settings, "formats" | "renderProblem" | "onError" | "onDiagnostic">> {
  readonly auth: Auth | undefined;
  readonly strictAccept?: boolean | undefined;
  readonly errorModel?: ErrorModel | undefined;
}

/** What one level (the API, a group or the operation) adds to an operation: a checked copy of the user's options. */
export interface Layer {
  /** Set only on the layer that `createApi` makes. */
  readonly config: ApiConfig | undefined;
  readonly middleware: readonly Middleware[];
  readonly providers: readonly Provider<object>[];
  readonly transformers: readonly Transformer[];
  readonly requirement: Requirement | undefined;
  /** The level's own `errors`, then those that its middleware and providers declare. */
  readonly errors: readonly DeclaredError[];
  readonly tags: readonly string[];
  readonly limits: Partial<Limits>;
  readonly where: Constraints;
  readonly strictQuery: boolean | undefined;
  readonly strictBody: boolean | undefined;
  readonly hidden: boolean | undefined;
  readonly deprecated: boolean | undefined;
  readonly idPrefix: string | undefined;
  /** The path segment that has the same words as `idPrefix`. A derived operation id leaves it out. */
  readonly idSegment: string | undefined;
  readonly versions: readonly string[] | undefined;
}

export interface LayerOptions extends Omit<GroupOptions, "modify"> {
  readonly use?: readonly Use[];
  readonly transform?: readonly Transformer[];
  readonly security?: Security;
}

export const SHARED_KEYS = ["use", "transform", "security", "errors", "limits", "strictQuery", "strictBody"];
export const ROUTE_KEYS = [...SHARED_KEYS, "tags", "where", "hidden", "deprecated"];
export const GROUP_KEYS = [...ROUTE_KEYS, "operationIdPrefix", "version"];

export function toLayer(options: LayerOptions, auth: Auth | undefined, config?: ApiConfig): Layer {
  const use = listOf("use", options.use);
  const middleware = use.filter((member) => typeof member === "function");
  const providers = use.filter((member): member is Provider<object> => (member as Provider)?.kind === "provider");
  if (middleware.length + providers.length < use.length) throw new Error("use takes middleware and provide(…) only.");
  for (const member of middleware) checkNotConnectStyle(member);
  const transformers = listOf("transform", options.transform);
  if (transformers.some((member) => typeof member !== "function")) throw new Error("transform takes functions only.");
  const errors = [...listOf("errors", options.errors), ...use.flatMap((member) => member.errors ?? [])];
  checkErrors(errors);
  mergeLimits(DEFAULT_LIMITS, options.limits);
  const tags = listOf("tags", options.tags);
  if (tags.some((tag) => typeof tag !== "string")) throw new Error("tags takes strings only.");
  if (typeof (options.operationIdPrefix ?? "") !== "string") throw new Error("operationIdPrefix must be a string.");

  return {
    config,
    middleware,
    providers,
    transformers,
    // `security: undefined` throws too: it is how a mistyped constant would leave a route open.
    requirement: "security" in options ? checkRequirement(options.security as Security, auth) : undefined,
    errors,
    tags,
    limits: { ...options.limits },
    where: compileWhere(options.where),
    strictQuery: options.strictQuery,
    strictBody: options.strictBody,
    hidden: options.hidden,
    deprecated: options.deprecated,
    idPrefix: options.operationIdPrefix,
    idSegment: undefined,
    versions: options.version === undefined ? undefined : [...new Set([options.version].flat())],
  };
}

/** The layer of a group or a mount. `prefixes` are its own, and `wholePrefix` includes those of outer groups. */
export function toGroupLayer(
  options: LayerOptions,
  auth: Auth | undefined,
  prefixes: readonly string[],
  wholePrefix: string,
): Layer {
  const layer = toLayer(options, auth);
  checkWhere(layer, parseTemplate(wholePrefix).names, "prefix");
  // With several prefixes, derived operation ids must keep the prefix's words, or they would collide.
  return prefixes.length > 1 ? layer : { ...layer, idSegment: segmentSaidBy(layer.idPrefix, prefixes[0] as string) };
}

/** A constraint on a misspelled name would constrain nothing. */
export function checkWhere({ where }: Layer, names: readonly string[], place: "path" | "prefix"): void {
  const stray = [...where.keys()].find((name) => !names.includes(name));
  if (stray !== undefined) throw new Error(`where names "${stray}", but the ${place} has no {${stray}}.`);
}

/** `layer` without its `use` and `transform`, and without the errors that only they declare. */
export function withoutPipeline(layer: Layer): Layer {
  const declaredByUse = [...layer.middleware, ...layer.providers].flatMap(({ errors }) => errors ?? []);
  const errors = layer.errors.slice(0, layer.errors.length - declaredByUse.length);
  return { ...layer, middleware: [], providers: [], transformers: [], errors };
}

function compileWhere(where: LayerOptions["where"]): Constraints {
  const given = Object.entries(where ?? {}).filter(([, constraint]) => constraint !== undefined);
  return new Map(
    given.map(([name, constraint]) => [
      name,
      withErrorPrefix(`where.${name}`, () => compileConstraint(constraint as Constraint)),
    ]),
  );
}

function listOf<Member>(name: string, list: readonly Member[] | undefined): Member[] {
  if (list !== undefined && !Array.isArray(list)) throw new Error(`${name} must be an array.`);
  return [...(list ?? [])];
}
