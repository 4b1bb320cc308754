import { type Finding, finding, narrowed, type Sender, unresolved, widened } from "./changes.js";
import type { Context } from "./context.js";
import type { Endpoint } from "./endpoints.js";
import { compareGrants } from "./grants.js";
import { fieldsOf, type JsonObject, listOf, recordOf } from "./json.js";
import { danglingIn, type Source } from "./source.js";

interface Credential {
  readonly name: string;
  readonly scheme: JsonObject;
  readonly scopes: readonly unknown[];
  /** Whether the other document has a scheme of this name too. */
  readonly inBoth: boolean;
}

/** Credentials that together give access. An empty one is anonymous access. */
type Alternative = readonly Credential[];

export function compareSecurity(before: Endpoint, after: Endpoint, caller: Sender, context: Context): Finding[] {
  const old = alternativesOf(before, context.before, context.after);
  const current = alternativesOf(after, context.after, context.before);
  const dangling = danglingIn([...old, ...current].flat().map(({ scheme }) => scheme));
  const lost = old.filter((held) => !current.some((needed) => satisfies(held, needed)));
  const gained = current.filter((held) => !old.some((needed) => satisfies(held, needed)));

  const findings = dangling.map(unresolved);
  if (lost.length > 0) {
    const message = `No longer enough: ${describe(lost)}. Now needed: ${describe(current)}.`;
    findings.push(finding("security-tightened", dangling.length > 0 ? "unjudged" : narrowed(caller), message));
  }
  if (gained.length > 0) {
    const message = `Now enough: ${describe(gained)}.`;
    findings.push(finding("security-loosened", dangling.length > 0 ? "unjudged" : widened(caller), message));
  }
  return [...findings, ...compareGrants(before.operation, after.operation, caller)];
}

function alternativesOf({ operation, kind }: Endpoint, source: Source, other: Source): Alternative[] {
  // The document's own requirement is for calls to the API, not for those that it makes.
  const requirements = listOf(operation.security ?? (kind === "path" ? source.root.security : []));
  const alternatives = requirements.map((requirement) =>
    Object.entries(recordOf(requirement)).map(([name, scopes]) => ({
      name,
      scheme: source.follow(source.components("securitySchemes")[name] ?? { $ref: `The security scheme "${name}"` }),
      scopes: listOf(scopes),
      inBoth: Object.hasOwn(other.components("securitySchemes"), name),
    })),
  );
  return alternatives.length > 0 ? alternatives : [[]];
}

function satisfies(held: Alternative, needed: Alternative): boolean {
  return needed.every((need) =>
    held.some((have) => isAccepted(have, need) && need.scopes.every((scope) => have.scopes.includes(scope))),
  );
}

/** A scheme is known by what goes on the wire, so it can be renamed. Two that both documents name stay two. */
function isAccepted(have: Credential, need: Credential): boolean {
  if (have.name !== need.name && have.inBoth && need.inBoth) return false;
  const accepted = waysToPresent(need.scheme);
  return waysToPresent(have.scheme).every((way) => accepted.includes(way));
}

function waysToPresent(scheme: JsonObject): string[] {
  switch (scheme.type) {
    case "http":
      return [`HTTP ${String(scheme.scheme).toLowerCase()}`];
    case "apiKey":
      return [`key in ${scheme.in} ${scheme.in === "header" ? String(scheme.name).toLowerCase() : scheme.name}`];
    case "openIdConnect":
      return [`OpenID Connect at ${scheme.openIdConnectUrl}`];
    case "oauth2":
      return fieldsOf(scheme.flows).map(([name, flow]) => {
        const { authorizationUrl, tokenUrl } = recordOf(flow);
        return `OAuth 2 ${name} at ${[authorizationUrl, tokenUrl].filter(Boolean).join(" and ")}`;
      });
    default:
      return [String(scheme.type ?? scheme.$ref)];
  }
}

function describe(alternatives: readonly Alternative[]): string {
  const one = ({ name, scheme, scopes }: Credential) =>
    `${name} (${waysToPresent(scheme).join(", ")})${scopes.length > 0 ? ` with ${scopes.join(", ")}` : ""}`;
  return alternatives.map((alternative) => alternative.map(one).join(" and ") || "no credentials").join(", or ");
}
