import { withErrorPrefix } from "../base/error-prefix.js";
import { checkWhere, type Layer } from "../declaration/layer.js";
import type { Operation } from "../declaration/operation.js";
import { operationId } from "../declaration/operation-id.js";
import type { Handler, OperationSpec } from "../declaration/spec.js";
import type { Versions } from "../declaration/versions.js";
import type { Settings } from "../exchange/exchange.js";
import type { Method, OperationInfo } from "../exchange/operation-info.js";
import { type CompiledInput, compileInput } from "../input/compile.js";
import { writeUrl } from "../input/url.js";
import { type CompiledOutput, compileOutput } from "../output/compile.js";
import type { Constraints } from "../routing/segment-pattern.js";
import { parseTemplate, type Template } from "../routing/template.js";
import { type SecurityPolicy, summarize } from "../security/policy.js";
import {
  type AuthStage,
  type Defaults,
  fromApiConfig,
  innermost,
  resolveAuthStages,
  resolveConstraints,
  resolveSettings,
} from "./resolve.js";

/**
 * An operation as it was declared, with its layers, outermost first. `api.mount` registers it again with more layers.
 */
export interface Declaration {
  readonly method: Method;
  readonly path: string;
  readonly spec: OperationSpec;
  readonly handler: Handler;
  readonly layers: readonly Layer[];
  /**
   * The method before any `modify`. It is the default `action`, so that a copy under another method needs the same
   * right.
   */
  readonly declaredMethod?: Method;
  /** The part of `path` that mounts have put in front. */
  readonly mountedAt?: string;
}

/** All that is decided about an operation at registration. Both its request steps and its document come from this. */
export interface Plan extends Declaration {
  readonly operation: Operation;
  readonly template: Template;
  readonly constraints: Constraints;
  readonly settings: Settings;
  readonly versions: Versions | undefined;
  readonly authStages: readonly AuthStage[];
  readonly policies: readonly SecurityPolicy[];
  readonly input: CompiledInput;
  readonly output: CompiledOutput;
}

export interface Environment extends Defaults {
  readonly versions: Versions | undefined;
}

/** Completes the URL of `operation`, or throws if it would lead to another. */
type Address = (url: string, operation: Operation) => string;

/** Analyses a declaration for one API version, or for all. Any mistake in it throws here. */
export function planOperation(
  declaration: Declaration,
  version: string | undefined,
  environment: Environment,
  address: Address = (url) => url,
): Plan {
  const { method, path, spec, layers } = declaration;
  if (spec.input?.body !== undefined && ["GET", "HEAD", "TRACE"].includes(method)) {
    throw new Error(`A ${method} request has no body. Use input.query, or another method.`);
  }
  const template = parseTemplate(path);
  checkWhere(layers.at(-1) as Layer, template.names, "path");
  const constraints = resolveConstraints(layers, template);
  const authStages = resolveAuthStages(layers);
  const policies = authStages.flatMap(({ policy }) => policy ?? []);

  const url = (values: object | undefined): string =>
    withErrorPrefix(`${method} ${path}`, () => {
      const recipe = { template, constraints, path: input.parameters.path, query: input.parameters.query };
      return address(writeUrl(recipe, values), operation);
    });
  const operation: Operation = Object.freeze({
    ...summarizeOperation(declaration, version, constraints, policies),
    url,
  });
  const settings = resolveSettings(layers, environment, { operation, conditional: spec.conditional ?? false });

  const queryRules = {
    strict: innermost(layers, (layer) => layer.strictQuery) ?? false,
    allowed: queryNamesOfOtherStages(layers, environment),
  };
  const strictBody = innermost(layers, (layer) => layer.strictBody) ?? false;
  const input = compileInput(spec.input ?? {}, template, settings, queryRules, strictBody);
  const output = compileOutput(
    spec.output,
    {
      transformers: layers.toReversed().flatMap((layer) => layer.transformers),
      strictAccept: fromApiConfig(layers, "strictAccept") ?? false,
    },
    settings,
  );
  const { versions } = environment;
  return { ...declaration, operation, template, constraints, settings, versions, authStages, policies, input, output };
}

function summarizeOperation(
  { method, path, spec, layers }: Declaration,
  version: string | undefined,
  constraints: Constraints,
  policies: readonly SecurityPolicy[],
): OperationInfo {
  const uses = [...layers.flatMap((layer) => layer.middleware), ...layers.flatMap((layer) => layer.providers)];
  return {
    method,
    path,
    id: operationId(spec.operationId, method, path, layers),
    tags: [...new Set(layers.flatMap((layer) => layer.tags))],
    version,
    hidden: Boolean(spec.fallback || innermost(layers, (layer) => layer.hidden)),
    constraints: Object.fromEntries([...constraints].map(([name, { label }]) => [name, label])),
    security: summarize(policies),
    middleware: uses.map(({ name }) => name || "(anonymous)"),
  };
}

function queryNamesOfOtherStages(layers: readonly Layer[], { versions }: Environment): string[] {
  const schemes = layers.flatMap(({ config }) => Object.values(config?.auth?.schemes ?? {}));
  const keys = schemes.map(({ description }) => (description.in === "query" ? description.name : undefined));
  return [...keys, versions?.options.query].filter((name) => name !== undefined);
}
