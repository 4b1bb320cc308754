import type { Context } from "../exchange/context.js";
import type { Exchange } from "../exchange/exchange.js";
import { ReplyHeaders } from "../exchange/headers.js";
import { readQueryValue } from "../input/parameters/index.js";
import { checkKeys } from "./layer.js";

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
  /** For a request that names none. Without it, such a request reaches only the operations that all versions share. */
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
  /** `requested` is the client's text. */
  readonly onInvalid?: (requested: string, ctx: Context) => unknown;
}

const SOURCES = ["detect", "accept", "path", "header", "query"] as const;
const KEYS = [
  "versions",
  "default",
  ...SOURCES,
  "deprecated",
  "goneAfterSunset",
  "onDetected",
  "onMissing",
  "onInvalid",
];
const PLACEHOLDER = "{version}";

/** The `versioning` option, checked and compiled. */
export class Versions {
  readonly all: readonly string[];
  readonly #acceptPattern: RegExp | undefined;
  readonly #pathPattern: RegExp | undefined;
  readonly #notices: ReadonlyMap<string, ReplyHeaders>;

  constructor(readonly options: Versioning) {
    check(options);
    const { versions, accept, path, deprecated = {} } = options;
    this.all = [...new Set(versions)];
    this.#acceptPattern = accept === undefined ? undefined : acceptPattern(accept);
    this.#pathPattern = path === undefined ? undefined : new RegExp(`^${fill(path, "([^/]+)")}(?=/|$)`);
    this.#notices = new Map(Object.entries(deprecated).map(([version, dates]) => [version, noticeOf(dates)]));
  }

  /** The version that a path starts with, and the path without it. It may be one that does not exist. */
  splitPath(path: string): { readonly version: string; readonly rest: string } | undefined {
    const [prefix, version] = this.#pathPattern?.exec(path) ?? [];
    return prefix === undefined || version === undefined
      ? undefined
      : { version, rest: path.slice(prefix.length) || "/" };
  }

  fromAccept(exchange: Exchange): string | undefined {
    return this.#acceptPattern?.exec(exchange.header("accept") ?? "")?.[1];
  }

  /** The version that a request names, if any. `inPath` is what its path said. */
  requested(exchange: Exchange, inPath: string | undefined): string | undefined {
    const { detect, accept, header, query } = this.options;
    if (accept !== undefined) exchange.vary("Accept");
    if (header !== undefined && inPath === undefined) exchange.vary(header);
    return (
      detect?.(exchange) ||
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

  /** Makes a URL ask for `version`, as far as a URL can. */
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
  const { versions, accept, path, deprecated = {} } = options;
  if (
    !Array.isArray(versions) ||
    versions.length === 0 ||
    !versions.every((v) => typeof v === "string" && /^[\w.-]+$/.test(v))
  ) {
    throw new Error('versions must list at least one string of letters, digits, ".", "_" and "-".');
  }
  if (SOURCES.every((source) => options[source] === undefined)) throw new Error(`Set one of ${SOURCES.join(", ")}.`);
  const stranger = [options.default, ...Object.keys(deprecated)].find((v) => v !== undefined && !versions.includes(v));
  if (stranger !== undefined) throw new Error(`"${stranger}" is not among the versions.`);
  for (const pattern of [accept, path]) {
    if (pattern !== undefined && pattern.split(PLACEHOLDER).length !== 2)
      throw new Error(`"${pattern}" needs one {version}.`);
  }
  if (path !== undefined && !/^\/.*[^/]$/.test(path))
    throw new Error("path starts with a slash, and does not end in one.");
  for (const [version, { since, sunset = since }] of Object.entries(deprecated)) {
    if (!(since instanceof Date && sunset instanceof Date && since <= sunset)) {
      throw new Error(
        `deprecated["${version}"] needs \`since\` as a Date, and any \`sunset\` as one that is not earlier.`,
      );
    }
  }
}

/** `template` as the source of a RegExp, with `capture` in the version's place. */
function fill(template: string, capture: string): string {
  return template
    .split(PLACEHOLDER)
    .map((literal) => literal.replace(/[^\w;\s]/g, "\\$&"))
    .join(capture);
}

function acceptPattern(template: string): RegExp {
  const source = fill(template, '"?([\\w.-]+?)"?').replace(/\s*;\s*/g, "\\s*;(?:[^,]*;)?\\s*");
  return new RegExp(`${source}(?=\\s*(?:[,;]|$))`, "i");
}

function noticeOf({ since, sunset, link }: Deprecation): ReplyHeaders {
  const headers = new ReplyHeaders();
  headers.set("deprecation", `@${Math.floor(since.getTime() / 1000)}`);
  if (sunset !== undefined) headers.set("sunset", sunset.toUTCString());
  if (link !== undefined) headers.set("link", `<${link}>; rel="deprecation"`);
  return headers;
}
