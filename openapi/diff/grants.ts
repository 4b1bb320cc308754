import { type Finding, finding, narrowed, type Sender, widened } from "./changes.js";
import { distinct, type JsonObject } from "./json.js";

/** Names of which the caller must hold one. */
type Demand = readonly string[];

/** Compares the roles and permissions that two operations require. */
export function compareGrants(before: JsonObject, after: JsonObject, caller: Sender): Finding[] {
  return [
    ...compareDemands("role", rolesOf(before), rolesOf(after), caller),
    ...compareDemands("permission", permissionsOf(before), permissionsOf(after), caller),
  ];
}

function rolesOf(operation: JsonObject): Demand[] {
  const written = [operation["x-required-roles"] ?? []].flat();
  // Other tools write one flat list under this name, and mean any of it.
  const lists = written.length > 0 && !written.some(Array.isArray) ? [written] : written;
  return lists.map((roles) => [roles].flat().map(String));
}

function permissionsOf(operation: JsonObject): Demand[] {
  return [operation["x-required-permissions"] ?? []].flat().map((permission) => [String(permission)]);
}

function compareDemands(noun: string, before: Demand[], after: Demand[], caller: Sender): Finding[] {
  const describe = (demands: Demand[]) =>
    distinct(demands.map((names) => `the ${noun} ${names.join(" or ")}`)).join(", and ");
  const [added, dropped] = [notImplied(after, before), notImplied(before, after)];
  const findings: Finding[] = [];
  if (added.length > 0) {
    findings.push(finding("security-tightened", narrowed(caller), `Now needed: ${describe(added)}.`));
  }
  if (dropped.length > 0) {
    findings.push(finding("security-loosened", widened(caller), `No longer needed: ${describe(dropped)}.`));
  }
  return findings;
}

/** Whoever meets all of `met` is sure to meet a demand only if it lists every name of one of them. */
function notImplied(demands: Demand[], met: Demand[]): Demand[] {
  return demands.filter((demand) => !met.some((names) => names.every((name) => demand.includes(name))));
}
