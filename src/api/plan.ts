import type { Settings } from "../exchange/exchange.js";
import type { Method, OperationInfo } from "../exchange/operation-info.js";
import { type CompiledInput, compileInput } from "../input/compile.js";
import { type CompiledOutput, compileOutput } from "../output/compile.js";
import { compileConstraint } from "../routing/constraints.js";
import type { Constraints } from "../routing/segment-pattern.js";
import { parseTemplate, type Template } from "../routing/template.js";
import { writeUrl } from "../routing/url.js";
import { type Gate, summarize } from "../security/gate.js";
import { type Layer, naming } from "./layer.js";
import type { Operation } from "./operation.js";
import { deriveId, prefixId } from "./operation-id.js";
import { type Admission, type Defaults, fromRealm, innermost, resolveAdmissions, resolveSettings } from "./resolve.js";
import type { Handler, OperationSpec } from "./spec.js";
import type { Versions } from "./versions.js";

/** An operation as it was declared, with every level around it, outermost first. A mount registers it anew. */
export interface Declaration {
  readonly method: Method;
  readonly path: string;
  readonly spec: OperationSpec;
  readonly handler: Handler;
  readonly layers: readonly Layer[];
}

/** All that is decided about an operation at registration. Both its request path and its description come from this. */
export interface Plan extends Declaration {
  readonly operation: Operation;
  readonly template: Template;
  readonly constraints: Constraints;
  readonly settings: Settings;
  readonly admissions: readonly Admission[];
  readonly gates: readonly Gate[];
  readonly input: CompiledInput;
  readonly output: CompiledOutput;
}

export interface Environment extends Defaults {
  readonly versions: Versions | undefined;
}

/** Analyses a declaration for one API version, or for all. Any mistake in it throws here. */
export function planOperation(declaration: Declaration, version: string | undefined, environment: Environment): Plan {
  const { method, path, spec, layers } = declaration;
  if (spec.input?.body !== undefined && ["GET", "HEAD", "TRACE"].includes(method)) {
    throw new Error(`A ${method} request has no body. Use input.query, or another method.`);
  }
  const template = parseTemplate(path);
  const constraints = resolveConstraints(layers, template);
  const admissions = resolveAdmissions(layers);
  const gates = admissions.flatMap(({ gate }) => gate ?? []);

  const url = (values: object | undefined): string =>
    naming(`${method} ${path}`, () => {
      const recipe = { template, constraints, path: input.parameters.path, query: input.parameters.query };
      const written = writeUrl(recipe, values);
      return version === undefined ? written : (environment.versions as Versions).address(written, version);
    });
  const operation = Object.freeze({ ...summarizeOperation(declaration, version, constraints, gates), url });
  const settings = resolveSettings(layers, environment, { operation, conditional: spec.conditional ?? false });

  const input = compileInput(spec.input ?? {}, template, settings, {
    strict: innermost(layers, (layer) => layer.strictQuery) ?? false,
    allowed: queryNamesOfOtherStages(layers, environment),
  });
  const output = compileOutput(
    spec.output,
    {
      transformers: layers.toReversed().flatMap((layer) => layer.transformers),
      strictAccept: fromRealm(layers, "strictAccept") ?? false,
    },
    settings,
  );
  return { ...declaration, operation, template, constraints, settings, admissions, gates, input, output };
}

function summarizeOperation(
  { method, path, spec, layers }: Declaration,
  version: string | undefined,
  constraints: Constraints,
  gates: readonly Gate[],
): OperationInfo {
  const uses = [...layers.flatMap((layer) => layer.middleware), ...layers.flatMap((layer) => layer.providers)];
  return {
    method,
    path,
    id: layers.reduceRight((id, layer) => prefixId(layer.idPrefix, id), spec.operationId ?? deriveId(method, path)),
    tags: [...new Set(layers.flatMap((layer) => layer.tags))],
    version,
    hidden: innermost(layers, (layer) => layer.hidden) ?? false,
    constraints: Object.fromEntries([...constraints].map(([name, { label }]) => [name, label])),
    security: summarize(gates),
    middleware: uses.map(({ name }) => name || "(anonymous)"),
  };
}

function resolveConstraints(layers: readonly Layer[], template: Template): Constraints {
  const stray = Object.keys(layers.at(-1)?.where ?? {}).find((name) => !template.names.includes(name));
  if (stray !== undefined) throw new Error(`where names "${stray}", but the path has no {${stray}}.`);
  return new Map(
    template.names.flatMap((name) => {
      const constraint = innermost(layers, ({ where }) => (Object.hasOwn(where, name) ? where[name] : undefined));
      return constraint === undefined ? [] : [[name, compileConstraint(constraint)] as const];
    }),
  );
}

function queryNamesOfOtherStages(layers: readonly Layer[], { versions }: Environment): string[] {
  const schemes = layers.flatMap(({ realm }) => Object.values(realm?.auth?.schemes ?? {}));
  const keys = schemes.map(({ description }) => (description.in === "query" ? description.name : undefined));
  return [...keys, versions?.options.query].filter((name) => name !== undefined);
}
