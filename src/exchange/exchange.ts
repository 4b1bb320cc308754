import { stringifySetCookie } from "cookie";
import type { Formats, Representation } from "../formats/registry.js";
import { RequestBody } from "../input/body/request-body.js";
import type { Limits } from "../input/limits.js";
import { evaluatePreconditions, type Validators, validatorHeaders } from "../output/preconditions.js";
import { type FieldError, type Problem, problem } from "../problems/problem.js";
import type { Context, CookieOptions, Diagnostic } from "./context.js";
import { InvalidHeaderError, ReplyHeaders } from "./headers.js";
import type { HostRequest, Raw } from "./host.js";
import type { OperationInfo } from "./operation-info.js";
import type { FindOrigin, Origin } from "./origin.js";
import { Reply } from "./reply.js";
import { type Awaitable, isThenable } from "./step.js";

/** One stage of an operation. It reads and writes the exchange, and returns a promise only if it has to wait. */
export type Step = (exchange: Exchange) => Awaitable<void>;

/** Answers a request. It never throws or rejects: a failure is a reply too. */
export type Responder = (exchange: Exchange) => Awaitable<Reply>;

/** What the API, the groups and the operation have settled for the requests of one route. */
export interface Settings {
  readonly operation: OperationInfo | undefined;
  readonly conditional: boolean;
  readonly limits: Limits;
  readonly formats: Formats;
  readonly findOrigin: FindOrigin;
  readonly renderProblem: (problem: Problem, exchange: Exchange) => Awaitable<Reply>;
  readonly onError: (error: unknown, ctx: Context) => unknown;
  readonly onDiagnostic: ((diagnostic: Diagnostic, ctx: Context) => unknown) | undefined;
}

const NO_PARAMS: Readonly<Record<string, string>> = Object.freeze({});

/** A request and its reply in the making. Steps see all of it; user code sees it as a {@link Context}. */
export class Exchange implements Context<object> {
  path = "";
  queryString = "";
  params = NO_PARAMS;
  version: string | undefined = undefined;
  principal: unknown = undefined;
  /** Under a mount, the principal that each outer API's own schemes found. */
  outerPrincipals: Map<object, unknown> | undefined = undefined;
  representation: Representation | undefined = undefined;
  /** What the handler will receive. */
  readonly input: Record<string, unknown> = {};
  errors: FieldError[] | undefined = undefined;
  /** What the handler returned. */
  result: unknown = undefined;
  /** The newest reply. Headers set from now on go straight into it. */
  reply: Reply | undefined = undefined;
  /** The headers set through the context. They are kept, since middleware may swap one reply for another. */
  headers: ReplyHeaders | undefined = undefined;
  aborted: { readonly reason: unknown } | undefined = undefined;

  readonly #request: HostRequest;
  #state: object | undefined;
  #origin: Origin | undefined;
  #url: URL | undefined;
  #body: RequestBody | undefined;
  #signal: AbortSignal | undefined;
  #abortListeners: ((reason: unknown) => void)[] | undefined;
  #finishListeners: (() => unknown)[] | undefined;
  #finished = false;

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
    return this.#request.raw;
  }

  get operation(): OperationInfo | undefined {
    return this.settings.operation;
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
    return `${scheme}://${host}${prefix}${this.mountPrefix}`;
  }

  get url(): URL {
    const { scheme, host, prefix } = this.origin;
    this.#url ??= new URL(`${scheme}://${host}${prefix}${originForm(this.#request.target)}`);
    return this.#url;
  }

  get body(): RequestBody {
    this.#body ??= new RequestBody(this.#request, this.settings.limits);
    return this.#body;
  }

  get signal(): AbortSignal {
    if (this.#signal !== undefined) return this.#signal;
    const controller = new AbortController();
    this.#signal = controller.signal;
    this.onAbort((reason) => controller.abort(reason));
    return this.#signal;
  }

  header(name: string): string | undefined {
    return this.#request.header(name.toLowerCase());
  }

  bytes(): Promise<Uint8Array> {
    return this.body.exactBytes();
  }

  addError(error: FieldError): void {
    this.errors ??= [];
    this.errors.push(error);
  }

  setHeader(name: string, value: string | readonly string[]): void {
    const key = name.toLowerCase();
    if (key === "vary") this.vary(String(value));
    else if (key === "set-cookie") this.#changeHeaders((headers) => headers.append(key, value));
    else this.#changeHeaders((headers) => headers.set(key, value));
  }

  setCookie(name: string, value: string, options?: CookieOptions): void {
    const secure = this.origin.scheme === "https" || options?.sameSite === "none" || /^__(Host|Secure)-/.test(name);
    let cookie: string;
    try {
      cookie = stringifySetCookie(name, value, { httpOnly: true, sameSite: "lax", path: "/", secure, ...options });
    } catch (error) {
      // The library's message ends with the text that it refused.
      throw new InvalidHeaderError(`A cookie cannot be set: ${(error as Error).message.split(":")[0]}.`);
    }
    this.setHeader("set-cookie", cookie);
  }

  vary(name: string): void {
    this.#changeHeaders((headers) => headers.vary(name));
  }

  #changeHeaders(change: (headers: ReplyHeaders) => void): void {
    this.headers ??= new ReplyHeaders();
    change(this.headers);
    if (this.reply !== undefined) change(this.reply.headers);
  }

  checkPreconditions(current: Validators | undefined): void {
    if (!this.settings.conditional) {
      throw new Error("ctx.checkPreconditions can answer 304 or 412, so the operation needs `conditional: true`.");
    }
    if (current !== undefined && (this.method === "GET" || this.method === "HEAD")) {
      for (const [name, value] of Object.entries(validatorHeaders(current))) this.setHeader(name, value);
    }
    const status = evaluatePreconditions(this.method, (name) => this.header(name), current);
    if (status === 412) throw problem(412, "The resource is not in the state that the request's conditions ask for.");
    // A 304 repeats the Vary of the 200 that it stands for.
    if (status === 304) throw new Reply(304, undefined, this.representation && { vary: "Accept" });
  }

  abort(reason: unknown = new DOMException("The request was aborted.", "AbortError")): void {
    if (this.aborted !== undefined) return;
    this.aborted = { reason };
    for (const listener of this.#abortListeners ?? []) listener(reason);
  }

  onAbort(listener: (reason: unknown) => void): void {
    if (this.aborted !== undefined) listener(this.aborted.reason);
    else if (this.#abortListeners !== undefined) this.#abortListeners.push(listener);
    else {
      this.#abortListeners = [listener];
      this.#request.onAbort(() => this.abort(new DOMException("The client has left.", "AbortError")));
    }
  }

  onFinish(listener: () => unknown): void {
    if (this.#finished) this.#notify(listener);
    else if (this.#finishListeners === undefined) this.#finishListeners = [listener];
    else this.#finishListeners.push(listener);
  }

  finish(): void {
    if (this.#finished) return;
    this.#finished = true;
    if (this.#finishListeners !== undefined) for (const listener of this.#finishListeners) this.#notify(listener);
  }

  /** Tells `onError`. If that fails too there is no one left to tell but the console. */
  report(error: unknown): void {
    if (error instanceof InvalidHeaderError)
      this.diagnose({ code: "header-injection-blocked", message: error.message });
    contain(
      () => this.settings.onError(error, this),
      (failure) => console.error("zornica: onError failed with", failure, "while reporting", error),
    );
  }

  diagnose(diagnostic: Diagnostic): void {
    this.#notify(() => this.settings.onDiagnostic?.(diagnostic, this));
  }

  #notify(listener: () => unknown): void {
    contain(listener, (error) => this.report(error));
  }
}

/** Runs a callback whose failure, thrown or promised, must not disturb the request. */
export function contain(callback: () => unknown, onFailure: (error: unknown) => void): void {
  try {
    const result = callback();
    if (isThenable(result)) result.then(undefined, onFailure);
  } catch (error) {
    onFailure(error);
  }
}

/** The path and query of a request target. Clients of a proxy put a scheme and host in front (RFC 9112, 3.2.2). */
export function originForm(target: string): string {
  if (target.charCodeAt(0) === 47) return target;
  return `/${target.replace(/^https?:\/\/[^/?]*\/?/i, "")}`;
}
