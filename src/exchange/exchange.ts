import { type Awaitable, mayBeDropped } from "../base/step.js";
import type { Bytes } from "../base/types.js";
import type { Formats, Representation } from "../formats/registry.js";
import { mergeHeader, ReplyHeaders } from "../http/headers.js";
import type { HostRequest, Raw } from "../http/host.js";
import { DEFAULT_LIMITS, type Limits } from "../http/limits.js";
import { prepareForUserCode } from "../http/node-exposure.js";
import type { Validators } from "../http/preconditions.js";
import type { FieldError, Problem } from "../http/problem.js";
import type { Delivery, Reply } from "../http/reply.js";
import type { CookieOptions } from "../http/set-cookie.js";
import { cookieLine } from "../http/set-cookie.js";
import { originForm } from "../http/target.js";
import { RequestBody } from "./body/request-body.js";
import { applyPreconditions } from "./conditional.js";
import type { Context, Diagnostic } from "./context.js";
import { Lifetime } from "./lifetime.js";
import type { OperationInfo } from "./operation-info.js";
import type { FindOrigin, Origin } from "./origin.js";
import { type Observers, reportDiagnostic, reportError } from "./report.js";

/** One stage of an operation. It reads and writes the exchange, and returns a promise only if it has to wait. */
export type Step = (exchange: Exchange) => Awaitable<void>;

/** Answers a request. It never throws or rejects: a failure is a reply too. */
export type Responder = (exchange: Exchange) => Awaitable<Reply>;

/** The settings for one route's requests, resolved from its API, its groups and its own spec. */
export interface Settings extends Observers {
  readonly operation: OperationInfo | undefined;
  readonly conditional: boolean;
  readonly limits: Limits;
  readonly formats: Formats;
  readonly findOrigin: FindOrigin;
  readonly renderProblem: (problem: Problem, exchange: Exchange) => Awaitable<Reply>;
}

const CONTEXT_METHODS = [
  "header",
  "setRequestHeader",
  "bytes",
  "setHeader",
  "setCookie",
  "vary",
  "checkPreconditions",
  "abort",
  "onFinish",
  "report",
] as const;

const NO_PARAMS: Readonly<Record<string, string>> = Object.freeze({});

/**
 * A request and its reply in the making. Steps see all of it; user code sees it as a {@link Context}. It holds the
 * state, and makes each of its parts on first use.
 */
export class Exchange implements Context<object>, Delivery {
  path = "";
  queryString = "";
  params = NO_PARAMS;
  version: string | undefined = undefined;
  principal: unknown = undefined;
  /** Under a mount, the principal that each API's own schemes found. */
  outerPrincipals: Map<object, unknown> | undefined = undefined;
  /** Under `api.mount`, the escaped path at which the operation's own API starts. */
  innerPrefix = "";
  representation: Representation | undefined = undefined;
  /** What the handler will receive. */
  readonly input: Record<string, unknown> = {};
  errors: FieldError[] | undefined = undefined;
  /** What the handler returned. */
  result: unknown = undefined;
  /** The current reply. Once there is one, `setHeader` writes straight into it. */
  reply: Reply | undefined = undefined;
  /** The headers set through the context. They are kept, since middleware may swap one reply for another. */
  headers: ReplyHeaders | undefined = undefined;

  readonly #request: HostRequest;
  #rewritten: Map<string, string> | undefined;
  #state: object | undefined;
  #origin: Origin | undefined;
  #url: URL | undefined;
  #body: RequestBody | undefined;
  #lifetime: Lifetime | undefined;
  #finished = false;

  static {
    // So that `(_, { header }) => header("x")` works. Binding when a method is read costs nothing for those not used.
    for (const name of CONTEXT_METHODS) {
      const method: (...args: never[]) => unknown = Exchange.prototype[name];
      Object.defineProperty(Exchange.prototype, name, {
        get() {
          return method.bind(this);
        },
        set(value) {
          Object.defineProperty(this, name, { value, writable: true, configurable: true });
        },
      });
    }
  }

  constructor(
    request: HostRequest,
    public settings: Settings,
    /** Where the host has mounted the API, or "". */
    readonly mountPrefix: string,
  ) {
    this.#request = request;
  }

  get method(): string {
    return this.#request.method;
  }

  get raw(): Raw {
    const { raw } = this.#request;
    prepareForUserCode(raw, this);
    return raw;
  }

  get hostObjects(): Raw {
    return this.#request.raw;
  }

  get operation(): OperationInfo | undefined {
    return this.settings.operation;
  }

  get sendTimeoutMs(): number {
    return this.settings.limits.sendTimeoutMs ?? DEFAULT_LIMITS.sendTimeoutMs;
  }

  get state(): object {
    this.#state ??= {};
    return this.#state;
  }

  get origin(): Origin {
    if (this.#origin !== undefined) return this.#origin;
    // Reported afterwards, because the callback is likely to read `clientIp`.
    const diagnostics: Diagnostic[] = [];
    this.#origin = this.settings.findOrigin(this.#request, (diagnostic) => diagnostics.push(diagnostic));
    for (const diagnostic of diagnostics) this.diagnose(diagnostic);
    return this.#origin;
  }

  get clientIp(): string | undefined {
    return this.origin.clientIp;
  }

  get baseUrl(): string {
    const { scheme, host, prefix } = this.origin;
    return `${scheme}://${host}${prefix}${this.mountPrefix}${this.innerPrefix}`;
  }

  get url(): URL {
    const { scheme, host, prefix } = this.origin;
    this.#url ??= new URL(`${scheme}://${host}${prefix}${originForm(this.#request.target)}`);
    return this.#url;
  }

  get body(): RequestBody {
    this.#body ??= new RequestBody(this.#request, this.settings.limits, this.#finished);
    return this.#body;
  }

  get signal(): AbortSignal {
    return this.#watched().signal;
  }

  get aborted(): Lifetime["aborted"] {
    return this.#lifetime?.aborted;
  }

  header(name: string): string | undefined {
    const key = name.toLowerCase();
    return this.#rewritten?.get(key) ?? this.#request.header(key);
  }

  setRequestHeader(name: string, value: string): void {
    this.#rewritten ??= new Map();
    this.#rewritten.set(name.toLowerCase(), value);
  }

  bytes(): Promise<Bytes> {
    return mayBeDropped(this.body.exactBytes());
  }

  addError(error: FieldError): void {
    this.errors ??= [];
    this.errors.push(error);
  }

  setHeader(name: string, value: string | readonly string[]): void {
    this.headers ??= new ReplyHeaders();
    mergeHeader(this.headers, name, value);
    if (this.reply !== undefined) mergeHeader(this.reply.headers, name, value);
  }

  setCookie(name: string, value: string, options?: CookieOptions): void {
    this.setHeader("set-cookie", cookieLine(name, value, this.origin.scheme === "https", options));
  }

  vary(name: string): void {
    this.setHeader("vary", name);
  }

  checkPreconditions(current: Validators | undefined): void {
    if (!this.settings.conditional) {
      throw new Error("ctx.checkPreconditions can answer 304 or 412, so the operation needs `conditional: true`.");
    }
    applyPreconditions(current, this, this.representation !== undefined && this.settings.formats.offered.length > 1);
  }

  abort(reason?: unknown): void {
    this.#watched().abort(reason);
  }

  onAbort(listener: (reason: unknown) => void): void {
    this.#watched().onAbort(listener);
  }

  onFinish(listener: () => unknown): void {
    this.#watched().onFinish(listener);
    if (this.#finished) this.#watched().finish();
  }

  finish(): void {
    this.#finished = true;
    this.#body?.close();
    this.#lifetime?.finish();
  }

  report(error: unknown): void {
    reportError(error, this, this.settings);
  }

  /** Tells `onDiagnostic`. It never throws. */
  diagnose(diagnostic: Diagnostic): void {
    reportDiagnostic(diagnostic, this, this.settings);
  }

  #watched(): Lifetime {
    this.#lifetime ??= new Lifetime(this.#request, (error) => this.report(error));
    return this.#lifetime;
  }
}
