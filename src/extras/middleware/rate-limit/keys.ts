import ipaddr from "ipaddr.js";

/** A longer key is hashed, so that the number of keys bounds their memory. */
const LONGEST_KEY = 128;

/** 64:ff9b::/96, the well-known prefix of NAT64 (RFC 6052). */
const NAT64 = /* @__PURE__ */ ipaddr.IPv6.parse("64:ff9b::");
/** 64:ff9b:1::/48 (RFC 8215). Each operator chooses where the IPv4 address goes in it, so the whole address counts. */
const LOCAL_NAT64 = /* @__PURE__ */ ipaddr.IPv6.parse("64:ff9b:1::");

/**
 * An IPv6 address counts by its network, since one customer holds a whole network and could take a new address for each
 * request. These keys are stored in Redis: a change to their form gives every client a fresh allowance.
 */
export function addressKey(address: string | undefined, ipv6Prefix: number): string {
  if (address === undefined) return "ip:unknown";
  if (!address.includes(":")) return `ip:${address}`;
  // The zone names an interface of this machine, in a form that the parser may refuse.
  const bare = address.replace(/%.*/, "");
  if (!ipaddr.IPv6.isValid(bare)) return `ip:${address}`;
  const parsed = ipaddr.IPv6.parse(bare);
  const carried = carriedIpv4(parsed);
  if (carried !== undefined) return `ip:${carried}`;
  const bits = parsed.match(LOCAL_NAT64, 48) ? 128 : ipv6Prefix;
  const network = parsed.parts.map((part, index) => {
    const dropped = 16 - Math.min(16, Math.max(0, bits - index * 16));
    return ((part >> dropped) << dropped).toString(16);
  });
  return `ip:${network.join(":")}/${bits}`;
}

/** The IPv4 client that an IPv6 address stands for. Such clients share a network prefix, but are strangers. */
function carriedIpv4(address: ipaddr.IPv6): string | undefined {
  const range = address.range();
  // IPv4-mapped, SIIT (::ffff:0:0:0/96) and NAT64 addresses end in it. Teredo ends in it with every bit flipped.
  const plain = range === "ipv4Mapped" || range === "rfc6145" || address.match(NAT64, 96);
  if (!plain && range !== "teredo") return undefined;
  const bytes = address.toByteArray().slice(12);
  return bytes.map((byte) => (plain ? byte : byte ^ 0xff)).join(".");
}

/** A key of the user's may be a credential, so it is hashed before it leaves the process. It never equals an address's. */
export function ownKey(key: unknown, leavesProcess: boolean): string | Promise<string> {
  if (typeof key !== "string" && typeof key !== "number" && typeof key !== "bigint") {
    throw new TypeError(`The key of a rate limit must be a string, a number or undefined, not of type ${typeof key}.`);
  }
  const text = String(key);
  return leavesProcess || text.length > LONGEST_KEY ? hashed(text) : `key:${text}`;
}

async function hashed(text: string): Promise<string> {
  const hash = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return `hash:${Array.from(new Uint8Array(hash, 0, 16), (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}
