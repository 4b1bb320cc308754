import type { Exchange } from "./exchange.js";
import type { Reply } from "./reply.js";

/** Headers that describe a successful body, and would be false on a problem sent in its place. */
const OF_THE_BODY =
  /^(?:content-(?:type|length|encoding|language|disposition|range|location)|etag|last-modified|location)$/;
const OF_CACHING = /^(?:cache-control|expires)$/;

/** Makes `reply` the exchange's newest, and adds the headers set through the context. Its own come first. */
export function adopt(reply: Reply, exchange: Exchange): Reply {
  exchange.reply = reply;
  if (exchange.headers === undefined) return reply;

  const own = new Set(Array.from(reply.headers, ([name, value]) => (name === "set-cookie" ? value : name)));
  for (const [name, value] of exchange.headers) {
    if (name === "vary") reply.headers.vary(value);
    else if (!own.has(name === "set-cookie" ? value : name) && suits(reply.status, name, value)) {
      reply.headers.lines.push(name, value);
    }
  }
  return reply;
}

function suits(status: number, name: string, value: string): boolean {
  if (status < 400) return true;
  // A lifetime meant for the result must not keep a server's failure in caches.
  if (status >= 500 && OF_CACHING.test(name)) return value.includes("no-store");
  return !OF_THE_BODY.test(name);
}
