import type { SecurityInfo } from "../exchange/operation-info.js";
import type { Auth, Requirement } from "./requirement.js";
import type { SecurityScheme } from "./schemes.js";

/** All the requirements that one API puts on an operation, as one. Each of them must hold. */
export interface SecurityPolicy {
  readonly auth: Auth;
  readonly schemes: ReadonlyMap<string, SecurityScheme>;
  readonly optional: boolean;
  readonly roles: readonly (readonly string[])[];
  readonly permissions: readonly string[];
  readonly scopes: readonly string[];
  readonly resources: readonly Requirement[];
}

export function combine(requirements: readonly Requirement[], auth: Auth): SecurityPolicy {
  const schemes = Object.entries(auth.schemes).filter(([name]) =>
    requirements.every((requirement) => requirement.schemes?.includes(name) ?? true),
  );
  if (schemes.length === 0) {
    throw new Error("Its security and its group's have no scheme in common, so no one could pass.");
  }
  const scopes = distinct(requirements.flatMap(({ scopes }) => scopes ?? []));
  const stranger = scopes.find((scope) => !schemes.some(([, scheme]) => mayGrant(scheme, scope)));
  if (stranger !== undefined) throw new Error(`No flow of its schemes has the scope "${stranger}". Add it to one.`);
  return {
    auth,
    schemes: new Map(schemes),
    optional: requirements.every(({ optional }) => optional === true),
    roles: requirements.flatMap(({ roles }) => (roles === undefined ? [] : [[...roles]])),
    permissions: distinct(requirements.flatMap(({ permissions }) => permissions ?? [])),
    scopes,
    resources: requirements.filter(({ resource }) => resource !== undefined),
  };
}

/** Only an OAuth 2 scheme lists its scopes. */
function mayGrant({ description: { flows } }: SecurityScheme, scope: string): boolean {
  return flows === undefined || Object.values(flows).some((flow) => Object.hasOwn(flow?.scopes ?? {}, scope));
}

/** Whether a known caller can still be refused. */
export function canForbid({ roles, permissions, scopes, resources }: SecurityPolicy): boolean {
  return roles.length + permissions.length + scopes.length + resources.length > 0;
}

export function summarize(policies: readonly SecurityPolicy[]): SecurityInfo | undefined {
  if (policies.length === 0) return undefined;
  return {
    schemes: distinct(policies.flatMap(({ schemes }) => [...schemes.keys()])),
    optional: policies.every(({ optional }) => optional),
    roles: policies.flatMap(({ roles }) => roles.map((list) => [...list])),
    permissions: distinct(policies.flatMap(({ permissions }) => permissions)),
    scopes: distinct(policies.flatMap(({ scopes }) => scopes)),
    resources: policies
      .flatMap(({ resources }) => resources)
      .map(({ resource }) => (typeof resource === "string" ? resource : "(computed)")),
  };
}

function distinct(names: readonly string[]): string[] {
  return [...new Set(names)];
}
