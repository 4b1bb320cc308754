import { type Address, addressMatcher, parseAddress, parseNode } from "../http/addresses.js";
import { forwardedHops, type Hop, listedHops } from "../http/forwarded.js";
import { directOrigin, type FindOrigin, isHost } from "./origin.js";

const ADDRESS_HEADERS = ["x-forwarded-for", "forwarded", "x-real-ip", "cf-connecting-ip"] as const;
const HEADERS = [...ADDRESS_HEADERS, "x-forwarded-proto", "x-forwarded-host", "x-forwarded-prefix"] as const;

type ForwardingHeader = (typeof HEADERS)[number];

/**
 * Which proxies may say who the client is and which URL it asked for, and in which headers.
 *
 * @example
 * const trustProxy: TrustProxy = { proxies: ["10.0.0.0/8"], headers: ["x-forwarded-for", "x-forwarded-proto"] };
 */
export type TrustProxy = {
  /** The headers that your proxies always set. Any other that you list here is the client's to forge. */
  readonly headers: readonly ForwardingHeader[];
} & (
  | {
      /** Addresses, CIDR ranges, and the names `loopback`, `private` and `link-local`. */
      readonly proxies: readonly string[];
      readonly hops?: never;
    }
  | {
      /** How many proxies every request passes, where their addresses are unknown and nothing can go around them. */
      readonly hops: number;
      readonly proxies?: never;
    }
);

/** Whether to believe the sender at `distance` from this server; the peer is at 0. */
type Trusts = (address: Address | undefined, distance: number) => boolean;

/** RFC 7239 lets a proxy withhold an address. */
const WITHHELD = /^(?:unknown|_[\w.-]+)(?::[\w.-]+)?$/i;
/** Whole segments, none empty or made of dots, so that no URL built on it can name another host or path. */
const PREFIX = /^(?:\/(?!(?:\.|%2e){1,2}(?:\/|$))(?:[\w.~:@+=-]|%[\da-f]{2})+)*\/?$/i;

/** Believes no proxy, and reports a request that claims to have passed one. */
export const untrustedOrigin: FindOrigin = (request, diagnose) => {
  const header = HEADERS.find((name) => request.header(name) !== undefined);
  if (header !== undefined) {
    const message = `The ${header} header was ignored, because trustProxy does not name the peer that sent it.`;
    diagnose({ code: "forwarding-untrusted", message });
  }
  return directOrigin(request);
};

/** Takes the origin from the listed headers, as far back as trusted proxies vouch for it. A mistake throws here. */
export function originThroughProxies(options: TrustProxy): FindOrigin {
  const trusts = trustOf(options);
  const headers = checkHeaders(options.headers);
  const addressHeader = ADDRESS_HEADERS.find((name) => headers.has(name));

  return (request, diagnose) => {
    const direct = directOrigin(request);
    if (!trusts(parseAddress(direct.clientIp?.replace(/%.*/, "") ?? ""), 0)) return untrustedOrigin(request, diagnose);

    const malformed = (what: string): undefined => {
      diagnose({ code: "forwarding-malformed", message: `A forwarded ${what} is malformed, and was ignored.` });
    };
    const checked = (what: string, value: string | undefined, valid: (value: string) => boolean): string | undefined =>
      value === undefined || valid(value) ? value : malformed(what);
    // These lists do not say which proxy wrote which member. Only the last is sure not to be the client's.
    const last = (name: ForwardingHeader): string | undefined =>
      headers.has(name) ? request.header(name)?.split(",").at(-1)?.trim() : undefined;

    const field = addressHeader && request.header(addressHeader);
    const hops = field === undefined ? [] : addressHeader === "forwarded" ? forwardedHops(field) : listedHops(field);
    const { client, edge } = followHops(hops, trusts, malformed);
    const scheme = checked("scheme", edge?.proto ?? last("x-forwarded-proto"), (text) => /^(?:http|ws)s?$/i.test(text));
    const prefix = checked("prefix", last("x-forwarded-prefix"), (text) => PREFIX.test(text));
    return {
      clientIp: client?.toString() ?? direct.clientIp,
      scheme: scheme === undefined ? direct.scheme : /^(?:https|wss)$/i.test(scheme) ? "https" : "http",
      host: checked("host", edge?.host ?? last("x-forwarded-host"), isHost) ?? direct.host,
      prefix: prefix?.replace(/\/$/, "") ?? "",
    };
  };
}

/** Walks towards the client and stops at the first sender that is no trusted proxy. What lies beyond is never read. */
function followHops(
  hops: Iterable<Hop | undefined>,
  trusts: Trusts,
  malformed: (what: string) => void,
): { readonly client: Address | undefined; readonly edge: Hop | undefined } {
  let client: Address | undefined;
  let edge: Hop | undefined;
  let distance = 0;
  for (const hop of hops) {
    const address = parseNode(hop?.for ?? "");
    if (address === undefined && (hop === undefined || !WITHHELD.test(hop.for ?? "unknown"))) {
      malformed("address");
      break;
    }
    client = address ?? client;
    edge = hop;
    if (!trusts(address, ++distance)) break;
  }
  return { client, edge };
}

function trustOf(options: TrustProxy): Trusts {
  const { proxies, hops, headers: _, ...rest } = { ...options };
  if ((proxies === undefined) === (hops === undefined) || Object.keys(rest).length > 0) {
    throw new Error('Write { proxies: ["10.0.0.0/8"], headers: ["x-forwarded-for"] }, or { hops: 1, headers: […] }.');
  }
  if (hops !== undefined) {
    if (!Number.isInteger(hops) || hops < 1) throw new Error(`hops is a whole number of at least 1, not ${hops}.`);
    return (_address, distance) => distance < hops;
  }
  if (!Array.isArray(proxies)) throw new Error("proxies must be an array.");
  const matches = addressMatcher(proxies);
  return (address) => address !== undefined && matches(address);
}

function checkHeaders(given: readonly string[]): ReadonlySet<string> {
  const known: readonly string[] = HEADERS;
  if (!Array.isArray(given) || given.length === 0) {
    throw new Error(`headers must list those that your proxies set, out of ${known.join(", ")}.`);
  }
  const headers = new Set(given.map((name) => String(name).toLowerCase()));
  const unknown = [...headers].find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`It cannot read "${unknown}". The headers are ${known.join(", ")}.`);
  const rivals = ADDRESS_HEADERS.filter((name) => headers.has(name));
  if (rivals.length > 1) {
    throw new Error(`${rivals.join(" and ")} each name the client. List the one your proxies set.`);
  }
  return headers;
}
