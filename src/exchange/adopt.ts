import type { Reply } from "../http/reply.js";
import type { Exchange } from "./exchange.js";

/** Headers that describe one exact body, and would be wrong for any other. */
const OF_THE_BYTES = /^content-(?:length|encoding|digest)$/;
/** Headers that describe a successful body, and would be false on an error sent in its place. */
const OF_THE_RESULT =
  /^(?:content-(?:type|length|encoding|digest|language|disposition|range|location)|etag|last-modified|location)$/;
const OF_CACHING = /^(?:(?:[\w-]+-)?cache-control|surrogate-control|expires)$/;
const RESTRICTS_CACHING = /no-store|no-cache|private/i;

/** Makes the handler's result the exchange's reply. Headers from `ctx.setHeader` replace the default ones. */
export function adoptResult(reply: Reply, exchange: Exchange): Reply {
  exchange.reply = reply;
  if (exchange.headers === undefined) return reply;

  for (const [name] of exchange.headers) if (name !== "vary") reply.headers.delete(name);
  for (const [name, value] of exchange.headers) {
    if (name === "vary") reply.headers.vary(value);
    else reply.headers.lines.push(name, value);
  }
  return reply;
}

/** Makes a reply from middleware or an error the current one. It gains the headers from `ctx.setHeader` that fit it. */
export function adopt(reply: Reply, exchange: Exchange): Reply {
  const replaces = exchange.reply !== undefined;
  exchange.reply = reply;
  if (exchange.headers === undefined) return reply;

  const own = new Set(Array.from(reply.headers, ([name, value]) => identity(name, value)));
  for (const [name, value] of exchange.headers) {
    if (name === "vary") reply.headers.vary(value);
    else if (own.has(identity(name, value)) || (replaces && OF_THE_BYTES.test(name))) continue;
    else if (reply.status < 400 || suitsAnError(name, value)) reply.headers.lines.push(name, value);
  }
  return reply;
}

function identity(name: string, value: string): string {
  return name === "set-cookie" ? value : name;
}

function suitsAnError(name: string, value: string): boolean {
  // A Cache-Control that was set for the result must not make shared caches keep an error.
  return OF_CACHING.test(name) ? RESTRICTS_CACHING.test(value) : !OF_THE_RESULT.test(name);
}
