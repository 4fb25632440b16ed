import { disposableEmailBlocklistSet } from "disposable-email-domains-js";
import { domainAndParents } from "./domains";

const setOf = (...lines: string[]): Set<string> =>
  new Set(lines.flatMap((line) => line.split(" ")));

/** These make addresses up for their users, or give each of their customers a subdomain. */
const RELAYS = setOf(
  "appleid.com duck.com mozmail.com firefox.com simplelogin.com simplelogin.co simplelogin.fr",
  "slmail.me slmails.com aleeas.com addy.io anonaddy.com anonaddy.me passmail.net passmail.com",
  "passinbox.com passfwd.com 33mail.com onmicrosoft.com",
);

/** Ordinary providers that such lists tend to take in. */
const ORDINARY = setOf(
  "21cn.com sify.com tom.com yeah.net 139.com 189.cn sina.cn sohu.com nate.com rediffmail.com",
  "hush.com hushmail.com mail.com email.com example.com icloud.com",
);

export const isRelay = (domain: string): boolean =>
  domainAndParents(domain).some((each) => RELAYS.has(each));

/** People keep these for years. They are never disposable, whatever a release of the list says. */
const isKept = (domain: string): boolean =>
  isRelay(domain) || domainAndParents(domain).some((each) => ORDINARY.has(each));

let listed: Set<string> | undefined;

/** The listed domain that this one is, or is below. */
export function disposableService(domain: string): string | null {
  const disposable = (listed ??= disposableEmailBlocklistSet());
  return isKept(domain)
    ? null
    : (domainAndParents(domain).find((each) => disposable.has(each)) ?? null);
}
