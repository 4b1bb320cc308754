import { type Awaitable, whenReady } from "../base/step.js";
import type { Exchange, Step } from "../exchange/exchange.js";
import { Problem, problem } from "../http/problem.js";
import { Reply } from "../http/reply.js";
import type { SecurityPolicy } from "./policy.js";
import { NOT_PRESENTED, type SecurityScheme } from "./schemes.js";

const NONE: readonly never[] = [];

/**
 * Finds the principal, with the first scheme whose credentials verify, and checks what it holds. With `remember`,
 * {@link actAs} can bring it back after another API's has taken its place.
 */
export function authenticate(policy: SecurityPolicy, remember: boolean): Step {
  const schemes = [...policy.schemes.values()];

  const admit = (principal: unknown, scheme: SecurityScheme, exchange: Exchange): void => {
    checkIsPrincipal(principal);
    exchange.principal = principal;
    if (remember) exchange.outerPrincipals = new Map(exchange.outerPrincipals).set(policy, principal);
    checkGrants(policy, principal as Grants, scheme);
  };

  const tryFrom = (start: number, refused: readonly SecurityScheme[], exchange: Exchange): Awaitable<void> => {
    for (let index = start; index < schemes.length; index++) {
      const scheme = schemes[index] as SecurityScheme;
      const outcome = scheme.authenticate(exchange);
      if (outcome === NOT_PRESENTED) continue;
      return whenReady(outcome, exchange, (principal) =>
        principal ? admit(principal, scheme, exchange) : tryFrom(index + 1, [...refused, scheme], exchange),
      );
    }
    if (!policy.optional || refused.length > 0) throw unauthorized(schemes, refused);
    exchange.principal = undefined;
  };

  // HTTP requires a challenge on every 401, also on one that a verifier throws.
  const rethrow = (thrown: unknown, exchange: Exchange): never => {
    if (thrown instanceof Problem && thrown.status === 401) exchange.setHeader("www-authenticate", challenges(schemes));
    throw thrown;
  };

  return (exchange) => {
    try {
      const pending = tryFrom(0, NONE, exchange);
      return pending === undefined ? undefined : pending.catch((thrown) => rethrow(thrown, exchange));
    } catch (thrown) {
      return rethrow(thrown, exchange);
    }
  };
}

/** Sets `ctx.principal` to the one that `policy` found, or to none. An API must never see another API's principal. */
export function actAs(policy: SecurityPolicy | undefined): Step {
  return (exchange) => {
    exchange.principal = policy && exchange.outerPrincipals?.get(policy);
  };
}

/** One step for each resource. They run once the input is valid, since a resource may be computed from it. */
export function authorizeResources({ resources, auth: { authorize } }: SecurityPolicy, method: string): Step[] {
  return resources.map(({ resource: declared, action = method }) => {
    const decide = (resource: unknown, exchange: Exchange): Awaitable<void> => {
      if (typeof resource !== "string") throw new TypeError("security.resource must give a string.");
      return whenReady(authorize?.(exchange.principal, { resource, action }, exchange), undefined, forbidUnlessTrue);
    };
    if (typeof declared !== "function") return (exchange) => decide(declared, exchange);
    return (exchange) => whenReady(declared(exchange.input as never, exchange), exchange, decide);
  });
}

/**
 * Throws for a truthy value that means "no one": a returned error, or an empty list of rows. It would let the caller
 * in.
 */
function checkIsPrincipal(value: unknown): void {
  if (value instanceof Error) throw value;
  if (Array.isArray(value) || value instanceof Response || value instanceof Reply) {
    throw new TypeError("verify must give one principal or nothing, not a list or a response.");
  }
}

type Grants = Partial<Record<"roles" | "permissions" | "scopes", unknown>>;

function checkGrants({ roles, permissions, scopes }: SecurityPolicy, principal: Grants, scheme: SecurityScheme): void {
  for (const anyOf of roles) {
    if (!anyOf.some((role) => holds(principal, "roles", role))) {
      throw problem(403, `This needs one of the roles: ${anyOf.join(", ")}.`);
    }
  }
  for (const permission of permissions) {
    if (!holds(principal, "permissions", permission)) throw problem(403, `This needs the permission ${permission}.`);
  }
  for (const scope of scopes) {
    if (holds(principal, "scopes", scope)) continue;
    const challenge = `Bearer error="insufficient_scope", scope=${JSON.stringify(scopes.join(" "))}`;
    const headers = scheme.challenge === "Bearer" ? { "www-authenticate": challenge } : undefined;
    throw problem(403, `This needs the scope ${scope}.`, { headers });
  }
}

function holds(principal: Grants, kind: keyof Grants, name: string): boolean {
  const granted = principal[kind] ?? NONE;
  if (Array.isArray(granted)) return granted.includes(name);
  if (granted instanceof Set) return granted.has(name);
  // A string has `includes` too, by which "superadmin" would pass for "admin".
  throw new TypeError(`The principal's ${kind} must be an array or a Set. Split a string in \`verify\`.`);
}

function forbidUnlessTrue(allowed: unknown): void {
  if (allowed !== true) throw problem(403, "You may not do this to this resource.");
}

function unauthorized(schemes: readonly SecurityScheme[], refused: readonly SecurityScheme[]): Problem {
  return problem(401, refused.length > 0 ? "The credentials are not valid." : "Credentials are required.", {
    headers: { "www-authenticate": challenges(schemes, refused) },
  });
}

function challenges(schemes: readonly SecurityScheme[], refused: readonly SecurityScheme[] = NONE): string[] {
  const all = schemes.map((scheme) =>
    scheme.challenge === "Bearer" && refused.includes(scheme) ? 'Bearer error="invalid_token"' : scheme.challenge,
  );
  return [...new Set(all)];
}
