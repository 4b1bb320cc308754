import { warningOnce } from "../base/options.js";
import { statusTitle } from "./status-titles.js";

/**
 * One fault in a request. `location` reads like `body.items[3].tags`, `query.limit` or `header.x-tenant`.
 *
 * @example
 * throw problem(422, "Not valid", { errors: [{ code: "taken", message: "Already in use", location: "body.email" }] });
 */
export interface FieldError {
  readonly code: string;
  readonly message: string;
  readonly location: string;
}

/** What {@link problem} takes beside the status and the detail. */
export interface ProblemOptions {
  /** A URI that names the kind of problem. Default: `about:blank`. */
  readonly type?: string;
  /** Default: the status's reason phrase. */
  readonly title?: string;
  readonly instance?: string;
  readonly errors?: readonly FieldError[];
  /** Sent as response headers, such as `retry-after`. */
  readonly headers?: Readonly<Record<string, string | readonly string[]>>;
  /** Never sent. `onError` receives it when the status is 500 or above. */
  readonly cause?: unknown;
  /** Further members of the body. They cannot replace the standard ones. */
  readonly extensions?: Readonly<Record<string, unknown>>;
}

/**
 * An RFC 9457 problem, as made by {@link problem}. It is an `instanceof Error`, but has no stack trace: a problem is
 * an answer, not a fault, and capturing a stack would cost more than the rest of the request.
 *
 * @example
 * if (error instanceof Problem && error.status === 404) return fallback;
 */
export class Problem implements Error {
  readonly name: string = "Problem";
  readonly status: number;
  readonly type: string;
  readonly title: string;
  readonly detail: string | undefined;
  readonly instance: string | undefined;
  readonly errors: ProblemOptions["errors"];
  readonly headers: ProblemOptions["headers"];
  readonly extensions: ProblemOptions["extensions"];
  readonly cause: unknown;

  constructor(status: number, detail?: string, options: ProblemOptions = {}) {
    if (!Number.isInteger(status) || status < 400 || status > 599) {
      throw new RangeError(`A problem needs a status from 400 to 599, not ${status}.`);
    }
    if (detail !== undefined && typeof detail !== "string") {
      // An error passed here would be serialized, and its members shown to the client.
      throw new TypeError("The detail of a problem is text. Pass an error as `cause`, in the third argument.");
    }
    this.status = status;
    this.type = options.type ?? "about:blank";
    this.title = options.title ?? statusTitle(status);
    this.detail = detail;
    this.instance = options.instance;
    this.errors = options.errors;
    this.headers = options.headers;
    this.extensions = options.extensions;
    this.cause = options.cause;
  }

  get message(): string {
    return this.detail ?? this.title;
  }
}
Object.setPrototypeOf(Problem.prototype, Error.prototype);

const checkProblemOptions = /* @__PURE__ */ warningOnce("problem", [
  ...["type", "title", "instance", "errors", "headers", "cause", "extensions"],
]);

/**
 * Makes a problem to throw from a handler, middleware or any other callback.
 *
 * @example
 * throw problem(429, "Try again in a minute", { headers: { "retry-after": "60" } });
 */
export function problem(status: number, detail?: string, options?: ProblemOptions): Problem {
  checkProblemOptions(options);
  return new Problem(status, detail, options);
}
