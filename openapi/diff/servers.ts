import { type Finding, finding } from "./changes.js";
import type { Context } from "./context.js";
import type { Endpoint } from "./endpoints.js";
import { distinct, listOf, mention, recordOf } from "./json.js";
import type { Source } from "./source.js";

/** Documents do not say whether an old address still answers, nor whether any client uses it. */
export function compareServers(before: Endpoint, after: Endpoint, context: Context): Finding[] {
  if (after.kind !== "path") return [];
  const [old, current] = [urlsOf(before, context.before), urlsOf(after, context.after)];
  const removed = old.filter((url) => !current.includes(url));
  if (removed.length > 0) {
    const message = `No longer served at ${mention(removed)}; now at ${mention(current)}.`;
    return [finding("server-removed", "unjudged", message)];
  }
  const added = current.filter((url) => !old.includes(url));
  return added.length > 0 ? [finding("server-added", "compatible", `Also served at ${mention(added)}.`)] : [];
}

function urlsOf({ operation, item }: Endpoint, { root }: Source): string[] {
  const servers = [operation, item, root].map((owner) => listOf(owner.servers)).find((list) => list.length > 0);
  const urls = (servers ?? [{ url: "/" }]).map(recordOf).map(({ url, variables }) => {
    const withDefault = (text: string, name: string) => String(recordOf(recordOf(variables)[name]).default ?? text);
    return String(url)
      .replace(/\{([^{}]*)\}/g, withDefault)
      .replace(/(?<=.)\/$/, "");
  });
  return distinct(urls);
}
