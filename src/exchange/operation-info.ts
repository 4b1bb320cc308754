export const METHODS = ["GET", "PUT", "POST", "DELETE", "OPTIONS", "HEAD", "PATCH", "TRACE"] as const;

/** The methods that OpenAPI 3.1 can describe. */
export type Method = (typeof METHODS)[number];

/** Everything that an operation and the groups around it require of a caller. */
export interface SecurityInfo {
  readonly schemes: readonly string[];
  readonly optional: boolean;
  /** The caller needs one role from each list. */
  readonly roles: readonly (readonly string[])[];
  readonly permissions: readonly string[];
  readonly scopes: readonly string[];
  /** What goes to `authorize`; a function shows as `(computed)`. */
  readonly resources: readonly string[];
}

/**
 * The facts of a registered operation, as `ctx.operation` and `api.operations` give them.
 *
 * @example
 * const open = api.operations.filter((operation) => operation.security === undefined);
 */
export interface OperationInfo {
  readonly method: Method;
  /** The whole template, prefixes included. */
  readonly path: string;
  readonly id: string;
  readonly tags: readonly string[];
  /** Undefined where all versions share it. */
  readonly version: string | undefined;
  readonly hidden: boolean;
  /** The `where` constraints, in words. */
  readonly constraints: Readonly<Record<string, string>>;
  readonly security: SecurityInfo | undefined;
  /** Names of middleware and providers, in the order they run. */
  readonly middleware: readonly string[];
}
