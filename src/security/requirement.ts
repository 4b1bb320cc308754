import type { Awaitable } from "../base/step.js";
import type { Context } from "../exchange/context.js";
import type { SecurityScheme } from "./schemes.js";

export type Schemes = Readonly<Record<string, SecurityScheme>>;

/** The principal that any of `schemes` can give. */
export type PrincipalOf<S> = S[keyof S] extends infer Scheme
  ? Scheme extends SecurityScheme<infer Principal>
    ? Principal
    : never
  : never;

/** How an API authenticates and authorizes its callers. */
export interface Auth<S extends Schemes = Schemes> {
  readonly schemes: S;
  /** Decides each `resource` requirement. Only `true` allows. */
  readonly authorize?: (
    principal: NoInfer<PrincipalOf<S>>,
    request: { readonly resource: string; readonly action: string },
    ctx: Context,
  ) => Awaitable<boolean>;
}

/** What a caller must be or have. */
export interface Requirement<Input = never> {
  /** The schemes to accept, by name. Default: all. */
  readonly schemes?: readonly string[];
  /** Lets in callers with no credentials. Wrong ones are still refused. */
  readonly optional?: boolean;
  /** Any of these, in the principal's `roles`. */
  readonly roles?: readonly string[];
  /** All of these, in the principal's `permissions`. */
  readonly permissions?: readonly string[];
  /** All of these, in the principal's `scopes`. */
  readonly scopes?: readonly string[];
  /** Goes to `authorize` once the input is valid. */
  readonly resource?: string | ((input: Input, ctx: Context) => Awaitable<string>);
  /** Goes with the resource. Default: the method that the operation was declared with, also for HEAD. */
  readonly action?: string;
}

/** `true` asks for any principal. */
export type Security<Input = never> = true | (Requirement<Input> & object);

export type SecurityKey = keyof Requirement | keyof true;

/**
 * Learns the keys of a declared `security`; for `true` they are those of `Boolean`. The compiler can infer them even
 * before it has typed a `resource` function, which the value as a whole would have to wait for.
 */
export type KeysOf<Keys extends SecurityKey> = { readonly [Key in Keys]?: unknown };

/** The type of `ctx.principal` under a `security` with these keys: one that is not optional rules out `undefined`. */
export type PrincipalUnder<Principal, Keys> = [Keys] extends [never]
  ? Principal
  : "optional" extends Keys
    ? Principal
    : NonNullable<Principal>;

const LISTS = ["schemes", "roles", "permissions", "scopes"] as const;
const KEYS: readonly string[] = [...LISTS, "optional", "resource", "action"];

/** Throws for a requirement that nothing could check, or that would ask less than it seems to. */
export function checkRequirement(security: Security, auth: Auth | undefined): Requirement {
  if (security !== true && (typeof security !== "object" || security === null || Array.isArray(security))) {
    throw new Error(
      "security is `true` or an object. Leave it out to ask for nothing more; nothing lifts an outer requirement.",
    );
  }
  const requirement = security === true ? {} : security;
  const known = Object.keys(auth?.schemes ?? {});
  if (known.length === 0) throw new Error("security needs a scheme to check it. Add auth.schemes to createApi.");

  for (const [key, value] of Object.entries(requirement)) {
    if (!KEYS.includes(key)) throw new Error(`security takes ${KEYS.join(", ")}, not "${key}".`);
    if (value === undefined) throw new Error(`security.${key} is undefined. Give it a value, or leave it out.`);
  }
  for (const key of LISTS) {
    const list = requirement[key];
    if (list !== undefined && !(Array.isArray(list) && list.length > 0 && list.every((name) => isName(name)))) {
      throw new Error(`security.${key} must list at least one name. Leave it out to ask for none.`);
    }
  }

  const { schemes, optional, roles, permissions, scopes, resource, action } = requirement;
  if (optional !== undefined && typeof optional !== "boolean") throw new Error("security.optional is true or false.");
  if (resource !== undefined && !isName(resource) && typeof resource !== "function") {
    throw new Error("security.resource is a name, or a function that gives one.");
  }
  if (action !== undefined && !isName(action)) throw new Error('security.action is a name, such as "read".');
  const stranger = schemes?.find((name) => !known.includes(name));
  if (stranger !== undefined) {
    throw new Error(`There is no scheme "${stranger}". auth.schemes has ${known.join(", ")}.`);
  }
  if (resource !== undefined && typeof auth?.authorize !== "function") {
    throw new Error("security.resource needs auth.authorize to decide it. Add that to createApi.");
  }
  if (action !== undefined && resource === undefined) throw new Error("security.action needs a resource to act on.");
  if (optional && (roles ?? permissions ?? scopes ?? resource) !== undefined) {
    throw new Error("Optional security lets anyone in, so it cannot ask for roles, permissions, scopes or a resource.");
  }
  // A copy, so that a later change to the user's lists cannot alter what a group requires.
  return Object.fromEntries(
    Object.entries(requirement).map(([key, value]) => [key, Array.isArray(value) ? [...value] : value]),
  );
}

function isName(value: unknown): boolean {
  return typeof value === "string" && value !== "";
}
