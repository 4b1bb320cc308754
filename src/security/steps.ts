import type { Exchange, Step } from "../exchange/exchange.js";
import { type Awaitable, whenReady } from "../exchange/step.js";
import { type Problem, problem } from "../problems/problem.js";
import type { Gate } from "./gate.js";
import { NOT_PRESENTED, type SecurityScheme } from "./schemes.js";

/** Finds the principal, with the first scheme whose credentials verify, and checks what it holds. */
export function authenticate(gate: Gate, innermost: boolean): Step {
  const schemes = [...gate.schemes.values()];

  const admit = (principal: unknown, scheme: SecurityScheme | undefined, exchange: Exchange): void => {
    exchange.principal = principal;
    if (!innermost) exchange.outerPrincipals = new Map(exchange.outerPrincipals).set(gate, principal);
    if (scheme !== undefined) checkGrants(gate, principal as Grants, scheme);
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
    if (!gate.optional || refused.length > 0) throw unauthorized(schemes, refused);
    admit(undefined, undefined, exchange);
  };

  return (exchange) => tryFrom(0, NONE, exchange);
}

/** One step for each resource. They run once the input is valid, since a resource may be computed from it. */
export function authorizeResources(gate: Gate, method: string): Step[] {
  const { authorize } = gate.auth;
  return gate.resources.map(({ resource: declared, action = method }) => {
    const decide = (resource: unknown, exchange: Exchange): Awaitable<void> => {
      if (typeof resource !== "string") throw new TypeError("security.resource must give a string.");
      const principal = exchange.outerPrincipals?.get(gate) ?? exchange.principal;
      return whenReady(authorize?.(principal, { resource, action }, exchange), undefined, forbidUnlessTrue);
    };
    return (exchange) =>
      whenReady(
        typeof declared === "function" ? declared(exchange.input as never, exchange) : declared,
        exchange,
        decide,
      );
  });
}

const NONE: readonly never[] = [];

type Grants = Partial<Record<"roles" | "permissions" | "scopes", unknown>>;

function checkGrants({ roles, permissions, scopes }: Gate, principal: Grants, scheme: SecurityScheme): void {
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
  const challenges = schemes.map((scheme) =>
    scheme.challenge === "Bearer" && refused.includes(scheme) ? 'Bearer error="invalid_token"' : scheme.challenge,
  );
  return problem(401, refused.length > 0 ? "The credentials are not valid." : "Credentials are required.", {
    headers: { "www-authenticate": [...new Set(challenges)] },
  });
}
