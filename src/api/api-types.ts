import type { OpenAPIObject } from "openapi3-ts/oas31";
import type { Operation } from "../declaration/operation.js";
import type { OpenApiFields, SharedOptions } from "../declaration/spec.js";
import type { Versioning } from "../declaration/versions.js";
import type { DocumentOptions, DocumentResult } from "../document/documents.js";
import type { DocumentationPaths } from "../document/routes.js";
import type { Context, Diagnostic, Empty } from "../exchange/context.js";
import type { TrustProxy } from "../exchange/trust-proxy.js";
import type { FormatsOptions } from "../formats/registry.js";
import type { Group } from "./group-types.js";
import type { MountOptions } from "./mount.js";

/** The options of `createApi` that its types do not depend on. */
export interface ApiOptions extends SharedOptions, FormatsOptions {
  readonly title: string;
  readonly version: string;
  /** Any other root field of the document, or a function that edits the finished one, in place or by its result. */
  readonly openapi?: OpenApiFields<Omit<OpenAPIObject, "security">> | ((document: OpenAPIObject) => unknown);
  readonly paths?: DocumentationPaths;
  /** Answers 406, not the default format, when Accept allows none. */
  readonly strictAccept?: boolean;
  readonly versioning?: Versioning;
  /** Default: no forwarding header is believed. Under `api.mount`, the outermost API decides. */
  readonly trustProxy?: TrustProxy | false | undefined;
  /** Called with each unexpected error, whose cause the client is not told. Default: `console.error`. */
  readonly onError?: (error: unknown, ctx: Context) => unknown;
  /** Called when a header injection is blocked, or a forwarding header is malformed or not trusted. */
  readonly onDiagnostic?: (diagnostic: Diagnostic, ctx: Context) => unknown;
}

/**
 * What `createApi` returns: the outermost group, and the ways to serve and describe it.
 *
 * @example
 * export function addHealth(api: Api) {
 *   api.get("/health", { hidden: true }, () => {});
 * }
 */
export interface Api<
  out State = Empty,
  out Principal = unknown,
  out Outer extends readonly unknown[] = readonly unknown[],
> extends Group<State, Principal, "", Outer> {
  /** The whole API as a web-standard handler. What the runtime passes after the request is in `ctx.raw.fetch`. */
  readonly fetch: (request: Request, ...args: unknown[]) => Promise<Response>;
  /** The registered operations, in order. An operation that belongs to several versions is listed once for each. */
  readonly operations: readonly Operation[];
  /** Finds an operation by its id, in the given API version or the default one. */
  operation(id: string, version?: string): Operation | undefined;
  /** Builds the OpenAPI document, with a warning for each thing that it cannot express. */
  openapi<Version extends "3.0" | "3.1" = "3.1">(options?: DocumentOptions<Version>): DocumentResult<Version>;
  /** Serves and documents all of `other` under `prefix`, with its own security in force. Nothing can be added to it later. */
  mount(prefix: string, other: Api, options?: MountOptions): void;
}
