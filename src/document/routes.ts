import type { OpenAPIObject } from "openapi3-ts/oas31";
import { DOCS_ASSETS, DOCS_POLICY, docsPage, relativeUrl } from "../../openapi/docs-page.js";
import { standaloneSchema } from "../../openapi/standalone.js";
import { checkKeys } from "../base/options.js";
import { binary } from "../bodies/kinds.js";
import { toLayer } from "../declaration/layer.js";
import type { Handler } from "../declaration/spec.js";
import type { Registry } from "../dispatch/registry.js";
import type { Exchange } from "../exchange/exchange.js";
import { problem } from "../http/problem.js";
import { Reply } from "../http/reply.js";
import { readQueryValue } from "../input/parameters/index.js";
import { joinPaths } from "../routing/template.js";
import type { Security } from "../security/requirement.js";
import type { DocumentOptions, DocumentResult } from "./documents.js";

/** Where the API describes itself. `false` turns one off. */
export interface DocumentationPaths {
  /** Default: `/openapi.json`, beside which are `/openapi.yaml`, `/openapi-3.0.json` and `/openapi-3.0.yaml`. */
  readonly openapi?: string | false;
  /** Default: `/docs`. It needs the document. */
  readonly docs?: string | false;
  /** Default: `/schemas`, under which each component is a JSON Schema. */
  readonly schemas?: string | false;
  /** What readers must be or have. Default: the API's own `security`, which `false` lifts for these paths. */
  readonly security?: Security | false;
}

interface Content {
  readonly text: string;
  readonly etag: string;
}

type Serve = (exchange: Exchange, params: Readonly<Record<string, string>>) => Promise<Reply>;

/** A trusted proxy chooses the prefix, and with it the key, so the number of cached texts is bounded. */
const CACHE_ENTRIES = 256;

/** Serves the document, the schemas and the docs page as hidden operations, so middleware and security apply. */
export function serveDocumentation(
  registry: Registry,
  paths: DocumentationPaths,
  create: (options: DocumentOptions) => DocumentResult,
): void {
  checkKeys(paths, ["openapi", "docs", "schemas", "security"]);
  const { openapi = "/openapi.json", docs = openapi && "/docs", schemas = "/schemas", security } = paths;
  if (docs && !openapi) throw new Error("The docs page needs the document. Turn off both, or neither.");

  const outer = security === false ? { ...registry.layer, requirement: undefined } : registry.layer;
  const layers = [
    { ...outer, providers: [], config: outer.config && { ...outer.config, strictAccept: false } },
    toLayer({ ...(security && { security }), hidden: true, strictQuery: false }, outer.config?.auth),
  ];
  const add = (option: string, path: string, serve: Serve): void => {
    const handler = ((input: { path: Record<string, string> }, exchange: Exchange) =>
      serve(exchange, input.path)) as unknown;
    const spec = { output: binary("*/*"), conditional: true };
    registry.register({ method: "GET", path, spec, handler: handler as Handler, layers }, `paths.${option}`);
  };
  const cache = new DocumentCache(registry, create);

  if (openapi) {
    const stem = openapi.replace(/\.json$/, "");
    add("openapi", openapi, (exchange) => cache.document(exchange, "3.1", "json"));
    add("openapi", `${stem}.yaml`, (exchange) => cache.document(exchange, "3.1", "yaml"));
    add("openapi", `${stem}-3.0.json`, (exchange) => cache.document(exchange, "3.0", "json"));
    add("openapi", `${stem}-3.0.yaml`, (exchange) => cache.document(exchange, "3.0", "yaml"));
  }
  if (schemas) {
    add("schemas", joinPaths(schemas, "/{name}"), (exchange, { name = "" }) => cache.schema(exchange, name));
  }
  if (docs && openapi) {
    const assets = joinPaths(docs, "/assets");
    add("docs", docs, (exchange) => cache.page(exchange, { docs, openapi, assets }));
    for (const [name, { type, load }] of Object.entries(DOCS_ASSETS)) {
      add("docs", `${assets}/${name}`, (exchange) => cache.send(exchange, name, `${type}; charset=utf-8`, load));
    }
  }
}

/** Caches each serialized document until an operation is added. */
class DocumentCache {
  readonly #texts = new Map<string, Content>();
  readonly #documents = new Map<string | undefined, OpenAPIObject>();
  #revision = -1;

  constructor(
    private readonly registry: Registry,
    private readonly create: (options: DocumentOptions) => DocumentResult,
  ) {}

  async document(exchange: Exchange, version: "3.0" | "3.1", syntax: "json" | "yaml"): Promise<Reply> {
    const apiVersion = this.#apiVersion(exchange);
    const base = exchange.origin.prefix + exchange.mountPrefix;
    return this.send(
      exchange,
      JSON.stringify([version, syntax, apiVersion, base]),
      `application/${syntax}`,
      async () => {
        const own = version === "3.1" ? this.#document(apiVersion) : this.create({ version, apiVersion }).document;
        // With no servers a reader assumes the root, which is wrong under a prefix.
        const document = base === "" || own.servers !== undefined ? own : { ...own, servers: [{ url: base }] };
        if (syntax === "json") return JSON.stringify(document);
        return (await import("../base/yaml-write.js")).writeYaml(document);
      },
    );
  }

  async schema(exchange: Exchange, name: string): Promise<Reply> {
    const apiVersion = this.#apiVersion(exchange);
    return this.send(exchange, JSON.stringify([name, apiVersion]), "application/schema+json", async () => {
      const document = this.#document(apiVersion);
      const schema = standaloneSchema(document, name) ?? standaloneSchema(document, name.replace(/\.json$/, ""));
      if (schema === undefined) throw problem(404, "The document has no schema of this name.");
      return JSON.stringify(schema);
    });
  }

  async page(exchange: Exchange, paths: Readonly<Record<"docs" | "openapi" | "assets", string>>): Promise<Reply> {
    const apiVersion = this.#apiVersion(exchange);
    const { info, servers } = this.#document(apiVersion);
    // A page at the root of a prefix is reached without a last slash, so the browser resolves from one level up.
    const mount =
      paths.docs === "/" && !exchange.url.pathname.endsWith("/") ? exchange.url.pathname.replace(/.*\//, "/") : "";
    const from = (path: string): string => relativeUrl(paths.docs, mount + path);
    const page = docsPage({
      title: info.title,
      documentUrl: from(paths.openapi) + (apiVersion === undefined ? "" : `?version=${apiVersion}`),
      assetsUrl: from(paths.assets),
      serverUrl: servers === undefined ? from("/") : undefined,
    });
    const headers = { "content-type": "text/html; charset=utf-8", "content-security-policy": DOCS_POLICY };
    return new Reply(200, page, { ...headers, "cache-control": "no-cache" });
  }

  async send(exchange: Exchange, key: string, type: string, make: () => Promise<string>): Promise<Reply> {
    this.#forgetIfStale();
    let content = this.#texts.get(key);
    if (content === undefined) {
      const revision = this.#revision;
      const text = await make();
      content = { text, etag: await digest(text) };
      if (this.#texts.size >= CACHE_ENTRIES) this.#texts.clear();
      if (revision === this.registry.revision) this.#texts.set(key, content);
    }
    exchange.setHeader("cache-control", "no-cache");
    exchange.checkPreconditions({ etag: content.etag });
    return new Reply(200, content.text, { "content-type": type });
  }

  #document(apiVersion: string | undefined): OpenAPIObject {
    this.#forgetIfStale();
    const document = this.#documents.get(apiVersion) ?? (this.create({ apiVersion }).document as OpenAPIObject);
    this.#documents.set(apiVersion, document);
    return document;
  }

  #forgetIfStale(): void {
    if (this.#revision === this.registry.revision) return;
    this.#revision = this.registry.revision;
    this.#texts.clear();
    this.#documents.clear();
  }

  #apiVersion(exchange: Exchange): string | undefined {
    const { versions } = this.registry.environment;
    const version = versions && (readQueryValue(exchange.queryString, "version") ?? exchange.version);
    if (version === undefined || versions?.all.includes(version)) return version;
    throw problem(404, `There is no such API version. The versions are ${versions?.all.join(", ")}.`);
  }
}

async function digest(text: string): Promise<string> {
  const hash = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return Array.from(new Uint8Array(hash, 0, 16), (byte) => byte.toString(16).padStart(2, "0")).join("");
}
