import ipaddr from "ipaddr.js";

type Address = ipaddr.IPv4 | ipaddr.IPv6;
export type Range = [Address, number];

const NAT64 = ipaddr.parseCIDR("64:ff9b::/96");
const TEREDO = ipaddr.parseCIDR("2001::/32");

/** Four bytes in their one spelling. Nearly every address is, and needs no parsing. */
const isPlainIPv4 = (text: string): boolean =>
  /^((25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(\.(?!$)|$)){4}$/.test(text);

/** The library would take ::10.0.0.1 for 10.0.0.1, and read octal and hex in the last four bytes. */
function inGroups(ipv6: string): string {
  const start = ipv6.lastIndexOf(":") + 1;
  const tail = ipv6.slice(start);
  if (!tail.includes(".")) return ipv6;
  if (!isPlainIPv4(tail)) return "";
  const hex = tail.split(".").map((byte) => Number(byte).toString(16).padStart(2, "0"));
  return `${ipv6.slice(0, start)}${hex[0]}${hex[1]}:${hex[2]}${hex[3]}`;
}

/** Reads an address, with or without a port. One mapped into IPv6 comes back as IPv4. */
function parseAddress(text: string): Address | null {
  const host = text
    .trim()
    .replace(/^\[(.*)\](:\d+)?$/, "$1")
    .replace(/^([\d.]+):\d+$/, "$1");
  const bare = host.includes(":") ? inGroups(host.replace(/%[\w.-]+$/, "")) : host;
  // The library would also read "1" and "0x7f.1" as addresses.
  const valid = bare.includes(":")
    ? ipaddr.IPv6.isValid(bare)
    : ipaddr.IPv4.isValidFourPartDecimal(bare);
  if (!valid) return null;
  const address = ipaddr.process(bare);
  // Behind a NAT64 gateway every IPv4 client would otherwise share one IPv6 network.
  return address.kind() === "ipv6" && address.match(NAT64)
    ? ipaddr.fromByteArray(address.toByteArray().slice(12))
    : address;
}

/** Reads one address or a CIDR range. */
export function parseRange(text: string): Range | null {
  const [host = "", bits, ...rest] = text.trim().split("/");
  const address = parseAddress(host);
  if (!address || rest.length > 0) return null;
  const width = address.kind() === "ipv4" ? 32 : 128;
  if (bits === undefined) return [address, width];
  // A range that was written in IPv6 counts its bits in IPv6.
  const length = Number(bits) - (host.includes(":") ? 128 - width : 0);
  return /^\d+$/.test(bits) && length >= 0 && length <= width ? [address, length] : null;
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
 * Whether an http address has a login. One whose password holds a / ? or # would be read as a host and a port,
 * which shows in a "host" without a dot and a dotted name after the @.
 */
export const hasLogin = (url: string): boolean =>
  /^\s*\w+:\/\/([^/?#]*@|(?!localhost:)[^/?#:.[]*:\d*[/?#][^=]*@[\w-]+\.)/i.test(url);

const PRIVATE_RANGES = ["loopback", "private", "linkLocal", "uniqueLocal", "carrierGradeNat"];

/** Whether no visitor from the internet can have it. */
export const isPrivate = (ip: string): boolean =>
  PRIVATE_RANGES.includes(parseAddress(ip)?.range() ?? "");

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

/** What throttles and rules count by: an IPv4 address, or the /64 that one IPv6 subscriber gets. */
export function networkOf(ip: string | null): string {
  if (ip !== null && isPlainIPv4(ip)) return ip;
  const address = parseAddress(ip ?? "");
  if (!address) return "unknown";
  if (address.kind() === "ipv4") return address.toString();
  const bytes = address.toByteArray();
  // A tunnel's address holds its owner's IPv4 address: 6to4 plainly, Teredo inverted.
  if (bytes[0] === 0x20 && bytes[1] === 0x02) return bytes.slice(2, 6).join(".");
  if (address.match(TEREDO))
    return bytes
      .slice(12)
      .map((byte) => byte ^ 0xff)
      .join(".");
  return `${ipaddr.fromByteArray(bytes.fill(0, 8)).toString()}/64`;
}

/** The kind of address and a range's leading bits. It begins the key of every address within it. */
export function bitsOf([address, length]: Range): string {
  const bits = address.toByteArray().map((byte) => byte.toString(2).padStart(8, "0"));
  return `${address.kind()}:${bits.join("").slice(0, length)}`;
}

/** One spelling for each address. Null if it is none. */
export const normalAddress = (text: string): string | null =>
  isPlainIPv4(text) ? text : (parseAddress(text)?.toString() ?? null);

/** The block around a network, which its provider tends to hand out together: a /24, or a /48. */
export function prefixOf(network: string): string {
  if (!network.includes(":")) return network.replace(/\d+$/, "0/24");
  const groups = network.replace(/::.*/, "").split(":").slice(0, 3);
  return `${groups.join(":").replace(/(:0)+$/, "")}::/48`;
}

export const isLoopbackNetwork = (network: string): boolean =>
  network.startsWith("127.") || network === "::/64";
