import ipaddr from "ipaddr.js";

/** A longer key is hashed, so that the number of keys bounds their memory. */
const LONGEST_KEY = 128;

/** One IPv6 customer holds a whole network, and could take a new address for each request. */
export function addressKey(address: string | undefined, ipv6Prefix: number): string {
  if (address === undefined) return "ip:unknown";
  if (!address.includes(":")) return `ip:${address}`;
  // The zone names an interface of this machine, in a form that the parser may refuse.
  const bare = address.replace(/%.*/, "");
  if (!ipaddr.IPv6.isValid(bare)) return `ip:${address}`;
  const parsed = ipaddr.IPv6.parse(bare);
  if (parsed.isIPv4MappedAddress()) return `ip:${parsed.toIPv4Address()}`;
  const network = parsed.parts.map((part, index) => {
    const dropped = 16 - Math.min(16, Math.max(0, ipv6Prefix - index * 16));
    return ((part >> dropped) << dropped).toString(16);
  });
  return `ip:${network.join(":")}/${ipv6Prefix}`;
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
