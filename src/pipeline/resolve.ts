import type { Layer, Realm } from "../declaration/layer.js";
import type { Provider } from "../declaration/middleware.js";
import type { Context } from "../exchange/context.js";
import type { Settings } from "../exchange/exchange.js";
import type { FindOrigin } from "../exchange/origin.js";
import type { Formats } from "../formats/registry.js";
import { DEFAULT_LIMITS, mergeLimits } from "../http/limits.js";
import { problemRenderer } from "../output/problem-render.js";
import type { Constraints } from "../routing/segment-pattern.js";
import type { Template } from "../routing/template.js";
import { combine, type Gate } from "../security/policy.js";

/** What the API that serves a request settles, even for the operations of one that it mounts. */
export interface Defaults {
  readonly formats: Formats;
  readonly findOrigin: FindOrigin;
}

/** One API's part in letting a request in: its gate, then its providers, which may rely on its principal. */
export interface Admission {
  readonly gate: Gate | undefined;
  /** Whether the API has schemes, and so its own idea of a principal. */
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

export function fromRealm<Key extends keyof Realm>(layers: readonly Layer[], key: Key): Realm[Key] | undefined {
  return innermost(layers, ({ realm }) => realm?.[key]);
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
    formats: fromRealm(layers, "formats") ?? defaults.formats,
    findOrigin: defaults.findOrigin,
    renderProblem: fromRealm(layers, "renderProblem") ?? problemRenderer(undefined),
    onError: fromRealm(layers, "onError") ?? logError,
    onDiagnostic: fromRealm(layers, "onDiagnostic"),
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

/** One admission for each API in `layers`, outermost first. A requirement is checked by its own API's schemes. */
export function resolveAdmissions(layers: readonly Layer[]): Admission[] {
  const byApi: Layer[][] = [];
  for (const layer of layers) {
    if (layer.realm !== undefined) byApi.push([]);
    byApi.at(-1)?.push(layer);
  }
  return byApi.map((own) => {
    const auth = own[0]?.realm?.auth;
    const requirements = own.flatMap(({ requirement }) => requirement ?? []);
    return {
      gate: auth !== undefined && requirements.length > 0 ? combine(requirements, auth) : undefined,
      hasAuth: auth !== undefined,
      providers: own.flatMap(({ providers }) => providers),
    };
  });
}

/** The route's template is logged, not its path, which is the client's text and may hold secrets. */
function logError(error: unknown, { method, operation }: Context): void {
  console.error("%s", `${method} ${operation?.path ?? "(no operation)"} failed:`, error);
}
