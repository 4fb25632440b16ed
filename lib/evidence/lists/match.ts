/** An entry has one key, and an attempt a few. They match where a key is the same. */
import { emailKey } from "@/lib/platform/email";
import { bitsOf, networkOf, parseRange } from "@/lib/platform/network";
import type { ListMatch } from "@/lib/risk/circumstances";
import { domainAndParents, domainOf } from "@/lib/risk/mail/domains";
import { mailboxOf } from "@/lib/risk/mail/mailbox";

const exactly = (email: string): string => `email:${emailKey(email)}`;

export function keyOfEntry({
  list,
  kind,
  value,
}: Pick<ListMatch, "list" | "kind" | "value">): string {
  // A block holds for every alias of the mailbox. An allowance for all of them would feed a trial farm.
  if (kind === "email") return list === "block" ? `mailbox:${mailboxOf(value)}` : exactly(value);
  const range = kind === "ip" && parseRange(value);
  return range ? bitsOf(range) : `${kind}:${value}`;
}

function rangesAround(ip: string | null): string[] {
  const address = ip && parseRange(ip);
  if (!address) return [];
  const bits = bitsOf(address);
  return Array.from({ length: address[1] }, (_, dropped) => bits.slice(0, bits.length - dropped));
}

const keysOfEmail = (email: string): string[] => [
  exactly(email),
  `mailbox:${mailboxOf(email)}`,
  ...domainAndParents(domainOf(email)).map((domain) => `domain:${domain}`),
];

export function keysOfAttempt({
  email,
  ip,
  deviceId,
}: {
  email: string | null;
  ip: string | null;
  deviceId: string | null;
}): string[] {
  return [
    ...(email ? keysOfEmail(email) : []),
    ...(deviceId === null ? [] : [`device:${deviceId}`]),
    ...rangesAround(ip),
    // A tunnel stands for the IPv4 address in it.
    ...(ip?.includes(":") && !networkOf(ip).includes(":") ? rangesAround(networkOf(ip)) : []),
  ];
}
