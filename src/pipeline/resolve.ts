import type { ApiConfig, Layer } from "../declaration/layer.js";
import type { Provider } from "../declaration/middleware.js";
import type { Context } from "../exchange/context.js";
import type { Settings } from "../exchange/exchange.js";
import type { FindOrigin } from "../exchange/origin.js";
import type { Formats } from "../formats/registry.js";
import { DEFAULT_LIMITS, mergeLimits } from "../http/limits.js";
import { problemRenderer } from "../output/problem-render.js";
import type { Constraints } from "../routing/segment-pattern.js";
import type { Template } from "../routing/template.js";
import { combine, type SecurityPolicy } from "../security/policy.js";

/** The settings that come from the outermost API, even for the operations of an API that is mounted in it. */
export interface Defaults {
  readonly formats: Formats;
  readonly findOrigin: FindOrigin;
}

/** The authentication of one API: its policy runs first, then its providers, which may read the principal. */
export interface AuthStage {
  readonly policy: SecurityPolicy | undefined;
  /** Whether the API has security schemes. If so, it must not be given another API's principal. */
  readonly hasAuth: boolean;
  readonly providers: readonly Provider<object>[];
}

/** The innermost value that any layer gives. */
export function innermost<Value>(
  layers: readonly Layer[],
  read: (layer: Layer) => Value | undefined,
): Value | undefined {
  return layers.map(read).findLast((value) => value !== undefined);
}

export function fromApiConfig<Key extends keyof ApiConfig>(
  layers: readonly Layer[],
  key: Key,
): ApiConfig[Key] | undefined {
  return innermost(layers, ({ config }) => config?.[key]);
}

export function resolveSettings(
  layers: readonly Layer[],
  defaults: Defaults,
  { operation, conditional }: Pick<Settings, "operation" | "conditional">,
): Settings {
  return {
    operation,
    conditional,
    limits: layers.reduce((limits, layer) => mergeLimits(limits, layer.limits), DEFAULT_LIMITS),
    formats: fromApiConfig(layers, "formats") ?? defaults.formats,
    findOrigin: defaults.findOrigin,
    renderProblem: fromApiConfig(layers, "renderProblem") ?? problemRenderer(undefined),
    onError: fromApiConfig(layers, "onError") ?? logError,
    onDiagnostic: fromApiConfig(layers, "onDiagnostic"),
  };
}

export function resolveConstraints(layers: readonly Layer[], { names }: Template): Constraints {
  return new Map(
    names.flatMap((name) => {
      const constraint = innermost(layers, ({ where }) => where.get(name));
      return constraint === undefined ? [] : [[name, constraint] as const];
    }),
  );
}

/** One stage for each API in `layers`, outermost first. A requirement is checked by its own API's schemes. */
export function resolveAuthStages(layers: readonly Layer[]): AuthStage[] {
  const byApi: Layer[][] = [];
  for (const layer of layers) {
    if (layer.config !== undefined) byApi.push([]);
    byApi.at(-1)?.push(layer);
  }
  return byApi.map((own) => {
    const auth = own[0]?.config?.auth;
    const requirements = own.flatMap(({ requirement }) => requirement ?? []);
    return {
      policy: auth !== undefined && requirements.length > 0 ? combine(requirements, auth) : undefined,
      hasAuth: auth !== undefined,
      providers: own.flatMap(({ providers }) => providers),
    };
  });
}

/** The route's template is logged, not its path, which is the client's text and may hold secrets. */
function logError(error: unknown, { method, operation }: Context): void {
  console.error("%s", `${method} ${operation?.path ?? "(no operation)"} failed:`, error);
}
