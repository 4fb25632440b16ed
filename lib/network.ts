import ipaddr from "ipaddr.js";

type Address = ipaddr.IPv4 | ipaddr.IPv6;
export type Range = [Address, number];

/** Reads an address, with or without a port. One mapped into IPv6 comes back as IPv4. */
function parseAddress(text: string): Address | null {
  const bare = text
    .trim()
    .replace(/^\[(.*)\](:\d+)?$/, "$1")
    .replace(/^([\d.]+):\d+$/, "$1");
  // The library would also read "1" and "0x7f.1" as addresses.
  const valid = ipaddr.IPv4.isValidFourPartDecimal(bare) || ipaddr.IPv6.isValid(bare);
  return valid ? ipaddr.process(bare) : null;
}

/** Reads one address or a CIDR range. */
export function parseRange(text: string): Range | null {
  const [host = "", bits, ...rest] = text.trim().split("/");
  const address = parseAddress(host);
  if (!address || rest.length > 0) return null;
  const width = address.kind() === "ipv4" ? 32 : 128;
  if (bits === undefined) return [address, width];
  return /^\d+$/.test(bits) && Number(bits) <= width ? [address, Number(bits)] : null;
}

function isWithin(address: Address, ranges: Range[]): boolean {
  return ranges.some(([base, bits]) => base.kind() === address.kind() && address.match(base, bits));
}

export function isTrusted(peer: string, proxies: Range[]): boolean {
  const address = parseAddress(peer);
  return address !== null && isWithin(address, proxies);
}

export function isLoopback(host: string): boolean {
  return host.toLowerCase() === "localhost" || parseAddress(host)?.range() === "loopback";
}

/**
 * The visitor's address. X-Forwarded-For is read from the right, and only for as long as a trusted
 * proxy wrote it: the rest is whatever the visitor chose to send.
 */
export function clientAddress(peer: string, forwardedFor: string, proxies: Range[]): string | null {
  let client = parseAddress(peer);
  for (const hop of forwardedFor.split(",").reverse()) {
    const next = parseAddress(hop);
    if (!client || !next || !isWithin(client, proxies)) break;
    client = next;
  }
  return client?.toString() ?? null;
}

/** What throttles count by: an IPv4 address, or the /64 that one IPv6 subscriber gets. */
export function networkOf(ip: string | null): string {
  const address = parseAddress(ip ?? "");
  if (!address) return "unknown";
  if (address.kind() === "ipv4") return address.toString();
  return `${ipaddr.IPv6.networkAddressFromCIDR(`${address.toString()}/64`).toString()}/64`;
}

/** One spelling for each address. Null if it is none. */
export const normalAddress = (text: string): string | null =>
  parseAddress(text)?.toString() ?? null;
