import ipaddr from "ipaddr.js";

export type Address = ipaddr.IPv4 | ipaddr.IPv6;

const NAMED_RANGES: Readonly<Record<string, readonly string[]>> = {
  loopback: ["127.0.0.0/8", "::1/128"],
  private: ["10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "fc00::/7"],
  "link-local": ["169.254.0.0/16", "fe80::/10"],
};

/** The library also takes octal, hexadecimal and short forms, which other programs read as different addresses. */
const IPV4 = /^(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?:\.(?!$)|$)){4}$/;
const IPV6 = /^[\da-f:.]{2,45}$/i;
const WITH_PORT = /^(?:\[([^\]]*)\]|([\d.]+))(?::(?:\d{1,5}|_[\w.-]+))?$/;

/** An IPv4 address in IPv6 form comes back as IPv4, so that one client has one spelling. */
export function parseAddress(text: string): Address | undefined {
  if (IPV4.test(text)) return new ipaddr.IPv4(text.split(".").map(Number));
  if (!IPV6.test(text) || !ipaddr.IPv6.isValid(text)) return undefined;
  const address = ipaddr.IPv6.parse(text);
  return address.isIPv4MappedAddress() ? address.toIPv4Address() : address;
}

/** An address as proxies write it, which may have brackets and a port. */
export function parseNode(text: string): Address | undefined {
  const match = WITH_PORT.exec(text);
  return parseAddress(match?.[1] ?? match?.[2] ?? text);
}

/** A test for the addresses that `names` stand for: each is an address, a CIDR range or the name of some ranges. */
export function addressMatcher(names: readonly string[]): (address: Address) => boolean {
  const ranges = names
    .flatMap((name) => (Object.hasOwn(NAMED_RANGES, name) ? (NAMED_RANGES[name] ?? []) : name))
    .map(parseRange);
  return (address) => ranges.some(([base, bits]) => base.kind() === address.kind() && address.match(base, bits));
}

function parseRange(text: string): [base: Address, bits: number] {
  const [, written = "", length] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const base = parseAddress(written);
  const width = base?.kind() === "ipv4" ? 32 : 128;
  // The length of a range of IPv4 addresses in IPv6 form counts the 96 bits in front of them.
  const bits = length === undefined ? width : Number(length) - (written.includes(":") ? 128 - width : 0);
  if (base === undefined || bits < 0 || bits > width) {
    const names = Object.keys(NAMED_RANGES).join(", ");
    throw new Error(`${JSON.stringify(text)} is not an IP address, a range such as "10.0.0.0/8", or one of ${names}.`);
  }
  if (bits === 0) throw new Error(`"${text}" would let any client choose its address. Name the proxies, or use hops.`);
  return [base, bits];
}
