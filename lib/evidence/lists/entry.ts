/** The standard form in which a list entry is stored. */
import ipaddr from "ipaddr.js";
import { parse as parseHost } from "tldts";
import { isRounded } from "@/lib/platform/csv/cells";
import { shown } from "@/lib/platform/csv/file-error";
import { asciiDomain, cleanEmail, lowerCase } from "@/lib/platform/email";
import { checkEmail } from "@/lib/platform/fields";
import { parseRange } from "@/lib/platform/network";
import type { EntryKind } from "@/lib/risk/vocabulary";

export const MAX_NOTE = 500;
const MAX_DEVICE = 255;
/** Longer than any value, and short enough that no check is slow. */
const MAX_TEXT = 1000;

type Read = string | { cause: string };

const DOMAIN_PREFIX = /^(@\*\.|@|\*@|\*\.|\.)/;
const LABEL = /^(?!-)[a-z0-9_-]{1,63}(?<!-)$/;
/** Endings that are set aside for examples and private networks, and so in no public list. */
const RESERVED = /\.(example|test|invalid|localhost|local|internal)$/;

/** Its domain stays in the script that it was typed in, for people to read. */
export const emailValue = (email: string): string => lowerCase(cleanEmail(email));

function readEmail(text: string): Read {
  const fault = checkEmail(text);
  if (fault === "email_too_long") return { cause: "is longer than 254 characters." };
  return fault ? { cause: "is not an email address." } : emailValue(text);
}

/** Lower case and punycode. Null if it is no host name. */
function hostOf(text: string): string | null {
  const host = asciiDomain(cleanEmail(text).replace(DOMAIN_PREFIX, ""));
  const wellFormed = host.length <= 253 && host.split(".").every((label) => LABEL.test(label));
  return wellFormed && !/(^|\.)\d+$/.test(host) ? host : null;
}

function readDomain(text: string): Read {
  const host = hostOf(text);
  if (!host) return { cause: "is not a domain, such as example.com." };
  if (parseHost(host, { validateHostname: false }).domain) return host;
  return { cause: "is a public suffix, which would match everyone under it. Give a whole domain." };
}

function readIp(text: string): Read {
  const range = parseRange(text);
  if (!range) return { cause: "is not an IP address or range, such as 203.0.113.0/24." };
  const [address, bits] = range;
  if (bits === 0) return { cause: "would match every address." };
  const bytes = address.toByteArray();
  const base = ipaddr.fromByteArray(
    bytes.map((byte, place) => byte & (0xff00 >> Math.min(Math.max(bits - place * 8, 0), 8))),
  );
  return bits === bytes.length * 8 ? base.toString() : `${base.toString()}/${bits}`;
}

function readDevice(text: string): Read {
  if ([...text].length > MAX_DEVICE) return { cause: `is longer than ${MAX_DEVICE} characters.` };
  if (/\p{Cc}/u.test(text)) return { cause: "has a control character, which no device id has." };
  return isRounded(text) ? { cause: "has lost its last digits in a spreadsheet." } : text;
}

const READERS = { email: readEmail, domain: readDomain, ip: readIp, device: readDevice };

function kindOf(text: string): EntryKind | null {
  const clean = cleanEmail(text);
  if (DOMAIN_PREFIX.test(clean)) return "domain";
  if (clean.includes("@")) return "email";
  if (/^dev_[\w-]+$/.test(text)) return "device";
  // Only a real ending makes a domain: "john.smith" and "10.0.0.x" are none.
  const host = hostOf(text);
  if (host && (RESERVED.test(host) || parseHost(host, { validateHostname: false }).isIcann)) {
    return "domain";
  }
  return /^\d+\.\d+[./]|^\[?[\da-f]*:[\da-f]*:/i.test(text) ? "ip" : null;
}

/** Without a kind, it is told from the value. A problem is a whole sentence. */
export function readEntryValue(
  text: string,
  kind: EntryKind | null,
): { kind: EntryKind; value: string } | { problem: string } {
  const typed = text.trim();
  if (typed === "") return { problem: "The value is missing." };
  const refuse = (cause: string): { problem: string } => ({
    problem: `The value ${shown(typed)} ${cause}`,
  });
  if (typed.length > MAX_TEXT) return refuse("is too long to be an entry.");
  const known = kind ?? kindOf(typed);
  if (!known) return refuse("is not recognised. Give its kind: email, domain, ip or device.");
  const value = READERS[known](typed);
  return typeof value === "string" ? { kind: known, value } : refuse(value.cause);
}
