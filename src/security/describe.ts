import type { SecurityRequirementObject } from "openapi3-ts/oas31";
import type { SecurityPolicy } from "./policy.js";

/**
 * The operation's OpenAPI `security` list. Any scheme of a policy will do; under a mount, each API's policy must be
 * met.
 */
export function describeRequirements(policies: readonly SecurityPolicy[]): SecurityRequirementObject[] | undefined {
  if (policies.length === 0) return undefined;
  let ways: SecurityRequirementObject[] = [{}];
  for (const { schemes, scopes, optional } of policies) {
    ways = ways.flatMap((way) => [
      ...[...schemes.keys()].map((name) => ({ ...way, [name]: [...new Set([...(way[name] ?? []), ...scopes])] })),
      ...(optional ? [way] : []),
    ]);
  }
  return [...new Map(ways.map((way) => [JSON.stringify(Object.entries(way).sort()), way])).values()];
}

/** OpenAPI has no field for roles and permissions, so they go in the description of the 403. */
export function describeForbidden(policies: readonly SecurityPolicy[]): string {
  const needs = policies.flatMap(({ roles, permissions, scopes, resources }) => [
    ...roles.map((anyOf) => `the role ${anyOf.join(" or ")}`),
    ...permissions.map((permission) => `the permission ${permission}`),
    ...scopes.map((scope) => `the scope ${scope}`),
    ...(resources.length > 0 ? ["access to the resource"] : []),
  ]);
  return `Forbidden. The caller needs ${needs.join(", and ")}.`;
}
