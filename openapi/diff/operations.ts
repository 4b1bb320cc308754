import { compareRequestBodies } from "./bodies.js";
import {
  at,
  type Change,
  type Finding,
  finding,
  type Located,
  SEVERITIES,
  type Sender,
  unresolved,
} from "./changes.js";
import type { Context } from "./context.js";
import { callbacksOf, type Endpoint, endpointsOf, nameOf, pairEndpoints } from "./endpoints.js";
import { compareParameters } from "./parameters.js";
import { compareResponses } from "./responses.js";
import { compareSecurity } from "./security.js";
import { compareServers } from "./servers.js";

/** Callbacks can refer to themselves, so they are followed only this far. */
const MAX_CALLBACK_DEPTH = 3;

/** Compares the paths and webhooks of two documents. */
export function compareOperations(context: Context): Change[] {
  return compareEndpoints(endpointsOf(context.before), endpointsOf(context.after), [], context);
}

/** `parents` names the operations whose callbacks these are. */
function compareEndpoints(before: Endpoint[], after: Endpoint[], parents: Endpoint[], context: Context): Change[] {
  const pairs = pairEndpoints(before, after);
  const paired = new Set(pairs.values());
  const opaque = new Set([...before, ...after].filter(({ reference }) => reference).map(({ route }) => route));

  const report = (endpoint: Endpoint, changes: Located[]): Change[] => {
    const operation = [...parents, endpoint].map(nameOf).join(" > ");
    return changes
      .sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity))
      .map(({ location, severity, code, message }) => ({ operation, location, severity, code, message }));
  };
  // An operation that seems to come or go beside an unresolved path item may only have moved behind the reference.
  const reportAlone = (endpoint: Endpoint, found: Finding): Change[] => {
    if (endpoint.reference) return report(endpoint, at("", [unresolved(endpoint.reference)]));
    return report(endpoint, at("", [opaque.has(endpoint.route) ? { ...found, severity: "unjudged" } : found]));
  };

  const changed = before.flatMap((old) => {
    const current = pairs.get(old);
    if (!current) return reportAlone(old, finding("operation-removed", "breaking", "The operation was removed."));
    if (current.reference) return report(current, at("", [unresolved(current.reference)]));
    const lineage = [...parents, current];
    const callbacks = [callbacksOf(old, context.before), callbacksOf(current, context.after)] as const;
    const own = compareOperation(old, current, callerOf(lineage), context);
    if (parents.length < MAX_CALLBACK_DEPTH || callbacks.flat().length === 0) {
      return [...report(current, own), ...compareEndpoints(...callbacks, lineage, context)];
    }
    const tooDeep = finding("too-complex", "unjudged", "Callbacks nested this deep were not compared.");
    return report(current, [...own, ...at("callbacks", [tooDeep])]);
  });
  const added = after
    .filter((endpoint) => !paired.has(endpoint))
    .flatMap((endpoint) => reportAlone(endpoint, finding("operation-added", "compatible", "The operation is new.")));
  return [...changed, ...added];
}

/** Each webhook or callback on the way turns the direction round. */
function callerOf(lineage: readonly Endpoint[]): Sender {
  return lineage.filter(({ kind }) => kind !== "path").length % 2 === 0 ? "client" : "api";
}

function compareOperation(before: Endpoint, after: Endpoint, caller: Sender, context: Context): Located[] {
  const responder = caller === "client" ? "api" : "client";
  return [
    ...at("", compareLabels(before, after)),
    ...at("servers", compareServers(before, after, context)),
    ...at("security", compareSecurity(before, after, caller, context)),
    ...compareParameters(before, after, caller, context),
    ...compareRequestBodies(before.operation.requestBody, after.operation.requestBody, caller, context),
    ...compareResponses(before.operation.responses, after.operation.responses, responder, context),
  ];
}

function compareLabels({ operation: before }: Endpoint, { operation: after }: Endpoint): Finding[] {
  const findings: Finding[] = [];
  if (after.deprecated === true && before.deprecated !== true) {
    findings.push(finding("operation-deprecated", "compatible", "The operation is now deprecated."));
  }
  if (before.operationId !== undefined && before.operationId !== after.operationId) {
    const message = `The operationId was ${before.operationId} and is now ${after.operationId ?? "absent"}.`;
    findings.push(finding("operation-id-changed", "compatible", message));
  }
  return findings;
}
