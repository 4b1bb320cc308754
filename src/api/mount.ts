import { joinPaths, parseTemplate } from "../routing/template.js";
import { checkKeys, GROUP_KEYS, type Layer, type LayerOptions, toLayer } from "./layer.js";
import type { NotFound, Registry } from "./registry.js";

/**
 * How `api.mount` places another API. Besides these, it takes a group's options, except `modify`.
 *
 * @example
 * api.mount("/billing", billing, { inherit: false, operationIdPrefix: "billing", tags: ["Billing"] });
 */
export interface MountOptions extends LayerOptions {
  /** Whether the parent's middleware and transformers apply. Default: true. Its `security` applies either way. */
  readonly inherit?: boolean;
  /** Answers paths under the prefix that match no operation. */
  readonly notFound?: NotFound;
}

/** Registers all that `child` has in `parent`, each declaration with its own layers inside the parent's. */
export function mount(parent: Registry, prefix: string, child: Registry, options: MountOptions): void {
  checkKeys(options, [...GROUP_KEYS, "inherit", "notFound"]);
  parseTemplate(prefix || "/");
  parent.checkOpen();
  if (child === parent) throw new Error("An API cannot be mounted in itself.");
  if (child.environment.versions !== undefined) {
    throw new Error("A mounted API cannot have its own `versioning`. Set it on the parent, and mount with `version`.");
  }
  checkSchemeNames([parent, child]);
  child.seal("mounted in another API");

  const inherited = options.inherit === false ? withoutPipeline(parent.layer) : parent.layer;
  const outer = [inherited, toLayer(options, parent.layer.realm?.auth)];
  for (const { path, layers, ...declaration } of child.declarations) {
    parent.register({ ...declaration, path: joinPaths(prefix, path), layers: [...outer, ...layers] });
  }
  for (const territory of [{ ...child.own, notFound: options.notFound }, ...child.mounted]) {
    const notFound = territory.notFound ?? options.notFound;
    parent.addTerritory(joinPaths(prefix, territory.prefix), [...outer, ...territory.layers], notFound);
  }
  parent.rootFields.push(...child.rootFields);
  parent.revision++;
}

function withoutPipeline(layer: Layer): Layer {
  const declaredByUse = new Set([...layer.middleware, ...layer.providers].flatMap(({ errors }) => errors ?? []));
  const errors = layer.errors.filter((error) => !declaredByUse.has(error));
  return { ...layer, middleware: [], providers: [], transformers: [], errors };
}

/** The one document has one scheme of each name. */
function checkSchemeNames(registries: readonly Registry[]): void {
  const layers = registries.flatMap(({ own, mounted }) => [own, ...mounted]).flatMap((territory) => territory.layers);
  const described = new Map<string, string>();
  for (const [name, { description }] of layers.flatMap(({ realm }) => Object.entries(realm?.auth?.schemes ?? {}))) {
    const text = JSON.stringify(Object.entries(description).sort());
    if ((described.get(name) ?? text) !== text)
      throw new Error(`Both APIs have a different scheme "${name}". Rename one.`);
    described.set(name, text);
  }
}
