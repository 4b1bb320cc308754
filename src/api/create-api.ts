import { withErrorPrefix } from "../base/error-prefix.js";
import { checkKeys } from "../base/options.js";
import { type LayerOptions, SHARED_KEYS, toLayer } from "../declaration/layer.js";
import type { StateAfter, Use } from "../declaration/middleware.js";
import { Versions } from "../declaration/versions.js";
import { dispatch } from "../dispatch/dispatch.js";
import { bindRegistry, Registry, registryOf } from "../dispatch/registry.js";
import { createDocument, type DocumentOptions, type DocumentResult, type DocumentRoot } from "../document/documents.js";
import { serveDocumentation } from "../document/routes.js";
import { describeUserFields } from "../document/user-fields.js";
import type { Empty } from "../exchange/context.js";
import { directOrigin, type FindOrigin } from "../exchange/origin.js";
import { originThroughProxies, untrustedOrigin } from "../exchange/trust-proxy.js";
import { Formats } from "../formats/registry.js";
import { fromRequest } from "../http/fetch.js";
import { toResponse } from "../http/web-response.js";
import { type ErrorModel, problemRenderer } from "../output/problem-render.js";
import type { Envelopes, Transformer } from "../output/transformer.js";
import type { Schema } from "../schema/contract.js";
import type { Auth, PrincipalOf, PrincipalUnder, Schemes, SecurityKey } from "../security/requirement.js";
import type { Api, ApiOptions } from "./api-types.js";
import { groupMethods } from "./group.js";
import type { GroupInput, Pipeline } from "./group-types.js";
import { type MountOptions, mount } from "./mount.js";

type ErasedOptions = ApiOptions & LayerOptions & { readonly auth?: Auth; readonly errorModel?: ErrorModel };

const KEYS = [
  ...["title", "version", "openapi", "paths", "formats", "defaultFormat", "strictAccept", "errorModel", "onError"],
  ...["onDiagnostic", "auth", "versioning", "trustProxy", ...SHARED_KEYS],
];

/**
 * Creates an API. APIs share no state, so a process can have several.
 *
 * @example
 * const api = createApi({ title: "Users", version: "1.0.0" });
 * api.get("/hello/{name}", { output: z.string() }, ({ path }) => `Hello, ${path.name}`);
 */
export function createApi<
  S extends Schemes = Empty,
  Model extends Schema = Schema,
  const Uses extends readonly Use[] = Use[],
  Declared extends SecurityKey = never,
  const Transformers extends readonly Transformer[] = Transformer[],
>(
  options: ApiOptions &
    Pipeline<Empty, NoInfer<PrincipalOf<S>> | undefined, Uses, Declared, Transformers, GroupInput<never>> & {
      readonly auth?: Auth<S>;
      readonly errorModel?: ErrorModel<Model>;
    },
): Api<StateAfter<Empty, Uses>, PrincipalUnder<PrincipalOf<S> | undefined, Declared>, Envelopes<Transformers>>;
export function createApi(given: object): object {
  const options = given as ErasedOptions;
  const { registry, root } = withErrorPrefix("createApi", () => ({
    registry: createRegistry(options),
    root: documentRoot(options),
  }));
  const openapi = (settings?: DocumentOptions): DocumentResult => createDocument(registry, root, settings);
  withErrorPrefix("createApi: paths", () => serveDocumentation(registry, options.paths ?? {}, openapi));

  // A parent API copies these fields into its own document when it mounts this one.
  const { tags, components, webhooks } = root.fields ?? {};
  registry.rootFields.push({ tags, components, webhooks });

  const api = Object.freeze({
    ...groupMethods({ prefixes: [{ path: "", idSuffix: "" }], layers: [registry.layer], modifiers: [] }, registry),
    openapi,
    fetch: async (request: Request, ...args: unknown[]) =>
      toResponse(await dispatch(registry, fromRequest(request, { fetch: { request, args } }), "")),
    get operations() {
      return registry.routes.filter(({ builtIn }) => builtIn === undefined).map(({ plan }) => plan.operation);
    },
    operation: (id: string, version = options.versioning?.default) =>
      registry.tableFor(version).operations.get(id)?.plan.operation,
    mount: (prefix: string, other: object, settings: MountOptions = {}) =>
      withErrorPrefix(`The mount at ${prefix}`, () => mount(registry, prefix, registryOf(other), settings)),
  });
  bindRegistry(api, registry);
  return api;
}

function createRegistry(options: ErasedOptions): Registry {
  checkKeys(options, KEYS);
  const { auth, errorModel, strictAccept, onError, onDiagnostic, versioning } = options;
  if (auth !== undefined) withErrorPrefix("auth", () => checkAuth(auth));
  const formats = new Formats(options);
  const config = {
    auth: auth && { ...auth, schemes: { ...auth.schemes } },
    formats: (options.formats ?? options.defaultFormat) === undefined ? undefined : formats,
    renderProblem: errorModel && problemRenderer(errorModel),
    errorModel,
    strictAccept,
    onError,
    onDiagnostic,
  };
  // Leave `version` out: here it is the document's version, but a layer would read it as an API version.
  const layer = toLayer({ ...options, version: undefined }, config.auth, config);
  const versions = versioning && withErrorPrefix("versioning", () => new Versions(versioning));
  return new Registry(layer, { formats, findOrigin: originFinder(options), versions });
}

function originFinder({ trustProxy, onDiagnostic }: ErasedOptions): FindOrigin {
  if (trustProxy) return withErrorPrefix("trustProxy", () => originThroughProxies(trustProxy));
  return onDiagnostic === undefined ? directOrigin : untrustedOrigin;
}

function checkAuth(auth: Auth): void {
  checkKeys(auth, ["schemes", "authorize"]);
  for (const [name, scheme] of Object.entries(auth.schemes ?? {})) {
    if (!/^[\w.-]+$/.test(name)) {
      throw new Error(`A scheme's name has letters, digits, ".", "_" and "-", unlike "${name}".`);
    }
    if (typeof scheme?.authenticate !== "function") {
      throw new Error(`Make "${name}" with bearerAuth() or one of its kin.`);
    }
  }
}

function documentRoot({ title, version, openapi }: ErasedOptions): DocumentRoot {
  if (typeof title !== "string" || typeof version !== "string") throw new Error("title and version must be strings.");
  const info = { title, version };
  if (typeof openapi === "function") return { info, fields: undefined, edit: openapi as DocumentRoot["edit"] };
  if (openapi !== undefined && "security" in openapi) {
    throw new Error("openapi.security would be documented but not enforced. Use the `security` option.");
  }
  return { info, fields: describeUserFields(openapi), edit: undefined };
}
