import { mountMember } from "../base/mountable.js";
import { checkKeys } from "../base/options.js";
import { GROUP_KEYS, type Layer, type LayerOptions, toGroupLayer, withoutPipeline } from "../declaration/layer.js";
import type { NotFound } from "../dispatch/mount-scopes.js";
import type { Registry } from "../dispatch/registry.js";
import { joinPaths, parseTemplate } from "../routing/template.js";

/**
 * How `api.mount` places another API. Besides these, it takes a group's options, except `modify`.
 *
 * @example
 * api.mount("/billing", billing, { inherit: false, operationIdPrefix: "billing", tags: ["Billing"] });
 */
export interface MountOptions extends LayerOptions {
  /** Whether the parent's `use` and `transform` apply. Default: true. Its `security` applies either way. */
  readonly inherit?: boolean;
  /** Answers paths under the prefix that match no operation. */
  readonly notFound?: NotFound;
}

/** Registers each operation of `child` in `parent`. The parent's layers go around the operation's own. */
export function mount(parent: Registry, prefix: string, child: Registry, options: MountOptions): void {
  checkKeys(options, [...GROUP_KEYS, "inherit", "notFound"]);
  if (parseTemplate(joinPaths("", prefix)).segments.at(-1)?.rest) throw new Error("Its prefix cannot hold {*name}.");
  if (typeof (options.inherit ?? true) !== "boolean") throw new Error("inherit is true or false.");
  if (options.notFound !== undefined && typeof options.notFound !== "function") {
    throw new Error("notFound must be a function.");
  }
  parent.checkOpen();
  if (child === parent) throw new Error("An API cannot be mounted in itself.");
  if (child.environment.versions !== undefined) {
    throw new Error("A mounted API cannot have its own `versioning`. Set it on the parent, and mount with `version`.");
  }
  checkSchemeNames([parent, child]);

  const inherited = options.inherit === false ? withoutPipeline(parent.layer) : parent.layer;
  const outer = [inherited, toGroupLayer(options, parent.layer.config?.auth, [prefix], joinPaths("", prefix))];
  const move = layerMover(prefix);
  parent.atomically(() => {
    for (const { path, layers, mountedAt = "", ...declaration } of child.declarations) {
      const place = { path: joinPaths(prefix, path), mountedAt: joinPaths(prefix, mountedAt) };
      parent.register({ ...declaration, ...place, layers: [...outer, ...layers.map(move)] });
    }
    for (const { prefix: inner, layers, notFound = options.notFound } of child.mountScopes.all) {
      parent.mountScopes.add(joinPaths(prefix, inner), [...outer, ...layers.map(move)], notFound);
    }
  });
  parent.rootFields.push(...child.rootFields);
  parent.revision++;
  child.seal("mounted in another API");
}

/** Gives a layer as it runs under `prefix`. Each is copied only once, since mount scopes compare layers by identity. */
function layerMover(prefix: string): (layer: Layer) => Layer {
  const moved = new Map<Layer, Layer>();
  return (layer) => {
    const copy = moved.get(layer) ?? {
      ...layer,
      middleware: layer.middleware.map((member) => mountMember(prefix, member)),
      providers: layer.providers.map((member) => mountMember(prefix, member)),
    };
    moved.set(layer, copy);
    return copy;
  };
}

/** The APIs share one document, where a name can stand for only one security scheme. */
function checkSchemeNames(registries: readonly Registry[]): void {
  const layers = registries.flatMap(({ mountScopes }) => mountScopes.all).flatMap((scope) => scope.layers);
  const described = new Map<string, string>();
  for (const [name, { description }] of layers.flatMap(({ config }) => Object.entries(config?.auth?.schemes ?? {}))) {
    const text = JSON.stringify(Object.entries(description).sort());
    if ((described.get(name) ?? text) !== text) {
      throw new Error(`The two APIs have different schemes named "${name}". Rename one.`);
    }
    described.set(name, text);
  }
}
