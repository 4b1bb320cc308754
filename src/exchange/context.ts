import type { Bytes } from "../base/types.js";
import type { Raw } from "../http/host.js";
import type { Validators } from "../http/preconditions.js";
import type { CookieOptions } from "../http/set-cookie.js";
import type { OperationInfo } from "./operation-info.js";

/** An object of which no member is known, so that reading one fails to compile. */
export type Empty = Record<never, never>;

/**
 * One request, as handlers, middleware and the other callbacks see it. Nothing in it is built until it is read.
 *
 * @example
 * const loadTenant = (ctx: Context<object, User>) => ({ tenant: tenants.of(ctx.principal) });
 */
export interface Context<out State = Empty, out Principal = unknown> {
  readonly method: string;
  /** The path that was routed: without a host's prefix or a version prefix, and with needless escapes undone. */
  readonly path: string;
  /** The whole URL, as the client sees it through any trusted proxy. */
  readonly url: URL;
  /** Where the API's paths start, with no trailing slash: `ctx.baseUrl + operation.url(…)` is an absolute URL. */
  readonly baseUrl: string;
  /** The peer's address, or the one that a proxy named in `trustProxy` reports. */
  readonly clientIp: string | undefined;
  /** Aborts when the client leaves before the reply is complete, or on {@link abort}. */
  readonly signal: AbortSignal;
  /** Undefined where no operation matched, as on a 404. */
  readonly operation: OperationInfo | undefined;
  /** The API version that this request is served by, under `versioning`. */
  readonly version: string | undefined;
  readonly state: State;
  readonly principal: Principal;
  readonly raw: Raw;

  /** A request header, by its name in any case. */
  header(name: string): string | undefined;
  /** For middleware: changes a request header for what comes after it. The body's framing and the origin stay as sent. */
  setRequestHeader(name: string, value: string): void;
  /**
   * The exact bytes of the body, after any Content-Encoding is undone, within the operation's limits. For a streamed
   * body, call it before you iterate; the body is then held in memory.
   */
  bytes(): Promise<Bytes>;
  /** Sets a response header. A problem keeps it too, unless it describes or would cache the body that was not sent. */
  setHeader(name: string, value: string | readonly string[]): void;
  /** The value is percent-encoded. The cookie is sent with a problem too. */
  setCookie(name: string, value: string, options?: CookieOptions): void;
  /** Notes in `Vary` that the reply depends on this request header. */
  vary(name: string): void;
  /**
   * Checks conditional headers, such as If-Match, against the current resource (`undefined` if it does not exist), and
   * ends the request with 304 or 412 where they say so. A GET also gets the ETag and Last-Modified headers. Needs
   * `conditional: true`.
   */
  checkPreconditions(current: Validators | undefined): void;
  /** Aborts {@link signal}. A handler that gives up on it answers with `reason`, if that is a problem. */
  abort(reason?: unknown): void;
  /** Calls `listener` once the reply is handed to the host or, for a stream, has ended in any way. */
  onFinish(listener: () => unknown): void;
  /** Tells `onError` of a failure that does not end the request. It never throws. */
  report(error: unknown): void;
}

/**
 * Something suspicious that Zornica dealt with, for `onDiagnostic`. The message holds none of the client's text.
 *
 * @example
 * createApi({ title, version, onDiagnostic: ({ code, message }, ctx) => log.warn({ code, ip: ctx.clientIp }, message) });
 */
export interface Diagnostic {
  readonly code: "header-injection-blocked" | "forwarding-untrusted" | "forwarding-malformed";
  readonly message: string;
}
