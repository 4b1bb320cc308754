import { withErrorPrefix } from "../base/error-prefix.js";
import { checkKeys } from "../base/options.js";
import type { Context } from "../exchange/context.js";
import type { Exchange } from "../exchange/exchange.js";
import { ReplyHeaders } from "../http/headers.js";
import { readQueryValue } from "../input/parameters/index.js";
import { acceptReader, PLACEHOLDER, pathPattern } from "./version-patterns.js";

interface Deprecation {
  /** When the version was or will be deprecated, for the `Deprecation` header of RFC 9745. */
  readonly since: Date;
  /** When it may stop working, for the `Sunset` header. */
  readonly sunset?: Date;
  /** A page that tells users what to do, for the `Link` header. */
  readonly link?: string;
}

/**
 * How requests choose a version. The sources are tried in the order `detect`, `accept`, `path`, `header`, `query`.
 *
 * @example
 * versioning: { versions: ["1", "2"], default: "2", path: "/v{version}", header: "API-Version" }
 */
export interface Versioning {
  readonly versions: readonly string[];
  /** The version of a request that names none. Without it, such a request reaches only the shared operations. */
  readonly default?: string;
  /** If it reads a header, it should call `ctx.vary`. */
  readonly detect?: (ctx: Context) => string | undefined;
  /** A media type such as `application/vnd.acme.v{version}+json` or `application/json;version={version}`. */
  readonly accept?: string;
  /** A prefix such as `/v{version}`. Operations are declared without it. */
  readonly path?: string;
  readonly header?: string;
  readonly query?: string;
  readonly deprecated?: Readonly<Record<string, Deprecation>>;
  /** Answers 410 for a version whose sunset has passed. */
  readonly goneAfterSunset?: boolean;
  readonly onDetected?: (version: string, ctx: Context) => unknown;
  readonly onMissing?: (ctx: Context) => unknown;
  /** Called when a request names an unknown version. `requested` is untrusted text from the client. */
  readonly onInvalid?: (requested: string, ctx: Context) => unknown;
}

const SOURCES = ["detect", "accept", "path", "header", "query"] as const;
const CALLBACKS = ["onDetected", "onMissing", "onInvalid"] as const;
const KEYS = ["versions", "default", ...SOURCES, "deprecated", "goneAfterSunset", ...CALLBACKS];
const VERSION = /^[\w.-]+$/;

/** The `versioning` option, checked and compiled. */
export class Versions {
  readonly all: readonly string[];
  readonly #readAccept: ((header: string) => string | undefined) | undefined;
  readonly #pathPattern: RegExp | undefined;
  readonly #notices: ReadonlyMap<string, ReplyHeaders>;

  constructor(readonly options: Versioning) {
    check(options);
    const { versions, accept, path, deprecated = {} } = options;
    this.all = [...new Set(versions)];
    this.#readAccept = accept === undefined ? undefined : acceptReader(accept);
    this.#pathPattern = path === undefined ? undefined : pathPattern(path);
    this.#notices = new Map(Object.entries(deprecated).map(([version, dates]) => [version, noticeOf(dates)]));
  }

  /** The version that a path starts with, and the path without it. It may be one that does not exist. */
  splitPath(path: string): { readonly version: string; readonly rest: string } | undefined {
    const [prefix, version] = this.#pathPattern?.exec(path) ?? [];
    return prefix === undefined || version === undefined
      ? undefined
      : { version, rest: path.slice(prefix.length) || "/" };
  }

  /** Whether `path` starts with the prefix of a version that exists. */
  startsWithVersion(path: string): boolean {
    return this.all.includes(this.splitPath(path)?.version ?? "");
  }

  fromAccept(exchange: Exchange): string | undefined {
    return this.#readAccept?.(exchange.header("accept") ?? "");
  }

  /** The version that a request names, if any. `inPath` is the version in its path prefix. */
  requested(exchange: Exchange, inPath: string | undefined): string | undefined {
    const { detect, accept, header, query } = this.options;
    if (accept !== undefined) exchange.vary("Accept");
    if (header !== undefined && inPath === undefined) exchange.vary(header);
    const detected = detect?.(exchange);
    if (detected && typeof detected !== "string") {
      throw new TypeError("versioning.detect must give a string or nothing, and cannot be async.");
    }
    return (
      detected ||
      this.fromAccept(exchange) ||
      inPath ||
      (header && exchange.header(header)) ||
      (query && readQueryValue(exchange.queryString, query)) ||
      undefined
    );
  }

  /** The Deprecation, Sunset and Link headers of a version that has them. */
  notice(version: string): ReplyHeaders | undefined {
    return this.#notices.get(version);
  }

  isGone(version: string): boolean {
    const sunset = this.options.goneAfterSunset ? this.options.deprecated?.[version]?.sunset : undefined;
    return sunset !== undefined && sunset.getTime() <= Date.now();
  }

  /** `path` under the prefix of `version`, where versions are told apart by path. */
  prefixed(path: string, version: string): string {
    const prefix = this.options.path?.replace(PLACEHOLDER, version);
    return prefix === undefined ? path : prefix + path.replace(/^\/(?=\?|$)/, "");
  }

  /** Adds `version` to a URL's path or query. Where versions go only by header, the URL stays as it is. */
  address(url: string, version: string): string {
    const { path, query } = this.options;
    if (path !== undefined || query === undefined) return this.prefixed(url, version);
    return `${url}${url.includes("?") ? "&" : "?"}${encodeURIComponent(query)}=${version}`;
  }

  /** The media type that asks for `version`, and the format's own type that it stands for. */
  mediaType(version: string): { readonly versioned: string; readonly plain: string } | undefined {
    const versioned = this.options.accept?.replace(PLACEHOLDER, version);
    if (versioned === undefined) return undefined;
    return { versioned, plain: versioned.replace(/\s*;.*/, "").replace(/\/.*\+/, "/") };
  }
}

function check(options: Versioning): void {
  checkKeys(options, KEYS);
  const { versions, deprecated = {} } = options;
  const isVersion = (name: unknown): boolean => typeof name === "string" && VERSION.test(name);
  if (!Array.isArray(versions) || versions.length === 0 || !versions.every(isVersion)) {
    throw new Error('versions must list at least one string of letters, digits, ".", "_" and "-".');
  }
  const named = [options.default, ...Object.keys(deprecated)];
  const stranger = named.find((name) => name !== undefined && !versions.includes(name));
  if (stranger !== undefined) throw new Error(`${JSON.stringify(stranger)} is not among the versions.`);
  checkSources(options);
  for (const name of ["detect", ...CALLBACKS] as const) {
    if (options[name] !== undefined && typeof options[name] !== "function") {
      throw new Error(`${name} must be a function.`);
    }
  }
  for (const [version, deprecation] of Object.entries(deprecated)) {
    withErrorPrefix(`deprecated["${version}"]`, () => checkDeprecation(deprecation));
  }
}

function checkSources(options: Versioning): void {
  const { accept, path, header, query } = options;
  if (SOURCES.every((source) => options[source] === undefined)) throw new Error(`Set one of ${SOURCES.join(", ")}.`);
  const faulty = [accept, path].find((pattern) => pattern !== undefined && pattern.split(PLACEHOLDER).length !== 2);
  if (faulty !== undefined) throw new Error(`"${faulty}" needs one {version}.`);
  if (path !== undefined && !/^\/.*[^/]$/.test(path)) {
    throw new Error("path starts with a slash, and does not end in one.");
  }
  if (header !== undefined && !/^[\w.-]+$/.test(header)) throw new Error('header is a name, such as "API-Version".');
  if (query === "") throw new Error('query is a name, such as "version".');
}

function checkDeprecation(deprecation: Deprecation): void {
  checkKeys(deprecation, ["since", "sunset", "link"]);
  const { since, sunset = since, link } = deprecation;
  if (!(since instanceof Date && sunset instanceof Date && since <= sunset)) {
    throw new Error("It needs `since` as a Date, and any `sunset` as one that is not earlier.");
  }
  if (link !== undefined && /[^!-~]|[<>]/.test(link)) throw new Error("link must be a URL, percent-encoded.");
}

function noticeOf({ since, sunset, link }: Deprecation): ReplyHeaders {
  const headers = new ReplyHeaders();
  headers.set("deprecation", `@${Math.floor(since.getTime() / 1000)}`);
  if (sunset !== undefined) headers.set("sunset", sunset.toUTCString());
  if (link !== undefined) headers.set("link", `<${link}>; rel="deprecation"`);
  return headers;
}
