import { at, finding, type Located, type Sender, unresolved, widened } from "./changes.js";
import { compareContent } from "./content.js";
import type { Context } from "./context.js";
import { distinct, fieldsOf, type JsonObject, recordOf } from "./json.js";
import { compareHeaders } from "./parameters.js";
import { danglingIn, type Source } from "./source.js";

type Responses = Map<string, JsonObject>;

export function compareResponses(before: unknown, after: unknown, sender: Sender, context: Context): Located[] {
  const [old, current] = [responsesOf(before, context.before), responsesOf(after, context.after)];
  return distinct([...old.keys(), ...current.keys()]).flatMap((status) => {
    const changes = compareResponse(status, responseTo(status, old), responseTo(status, current), sender, context);
    return changes.map((change) => ({ ...change, location: `response ${status} ${change.location}`.trimEnd() }));
  });
}

function responsesOf(responses: unknown, source: Source): Responses {
  return new Map(fieldsOf(responses).map(([status, value]) => [status.replace("xx", "XX"), source.follow(value)]));
}

/** Beside a declared success, `default` describes failures: another success does not fall back on it. */
function responseTo(status: string, responses: Responses): JsonObject | undefined {
  const declared = responses.get(status) ?? responses.get(`${status[0]}XX`);
  if (declared || (isSuccess(status) && [...responses.keys()].some(isSuccess))) return declared;
  return responses.get("default");
}

function isSuccess(status: string): boolean {
  return status.startsWith("2");
}

function compareResponse(
  status: string,
  before: JsonObject | undefined,
  after: JsonObject | undefined,
  sender: Sender,
  context: Context,
): Located[] {
  // Any request can fail in ways that no document lists, so only the successes are a promise. 206 has to be asked for.
  if (!before) {
    const severity = isSuccess(status) && status !== "206" ? widened(sender) : "compatible";
    return at("", [finding("status-added", severity, "The status is new.")]);
  }
  if (!after) {
    return at("", [
      finding("status-removed", isSuccess(status) ? "breaking" : "compatible", "The status was removed."),
    ]);
  }
  const dangling = danglingIn([before, after]);
  if (dangling.length > 0) return at("", dangling.map(unresolved));
  return [
    ...compareHeaders(before.headers, after.headers, sender, context),
    ...compareBodies(recordOf(before.content), recordOf(after.content), sender, context),
  ];
}

function compareBodies(before: JsonObject, after: JsonObject, sender: Sender, context: Context): Located[] {
  const [had, has] = [Object.keys(before).length > 0, Object.keys(after).length > 0];
  if (had === has) return compareContent(before, after, { sender, isNegotiated: sender === "api" }, context);
  const change = has
    ? finding("body-added", sender === "api" ? "compatible" : "unjudged", "The response now has a body.")
    : finding("body-removed", sender === "api" ? "breaking" : "unjudged", "The response no longer has a body.");
  return at("body", [change]);
}
