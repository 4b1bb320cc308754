import { at, compareRequired, finding, type Located, narrowed, type Sender, unresolved } from "./changes.js";
import { compareContent } from "./content.js";
import type { Context } from "./context.js";
import { danglingIn } from "./source.js";

export function compareRequestBodies(before: unknown, after: unknown, sender: Sender, context: Context): Located[] {
  const old = before === undefined ? undefined : context.before.follow(before);
  const current = after === undefined ? undefined : context.after.follow(after);
  const dangling = danglingIn([old, current]);
  if (dangling.length > 0) return at("body", dangling.map(unresolved));

  if (old && current) {
    return [
      ...at("body", compareRequired(old.required === true, current.required === true, sender)),
      ...compareContent(old.content, current.content, { sender, isNegotiated: false }, context),
    ];
  }
  if (current?.required === true) {
    return at("body", [finding("body-added", narrowed(sender), "A required body was added.")]);
  }
  if (current) return at("body", [finding("body-added", "compatible", "An optional body was added.")]);
  if (!old) return [];
  const removal =
    sender === "api"
      ? finding("body-removed", "breaking", "The body is no longer sent.")
      : finding("body-removed", "unjudged", "The body was removed. Clients that send it may lose its effect.");
  return at("body", [removal]);
}
