/** Which addresses reach one mailbox. Never use this to log in or to send mail. */

import { domainOf, nameOf, withoutTag } from "./domains";
import { readAddress } from "./address";

interface Provider {
  /** A name is one mailbox at all of these. */
  domains: string[];
  /** What the provider makes of a name, once any `+tag` is gone. */
  plain?: (name: string) => string;
}

const at = (names: string, endings: string): string[] =>
  names.split(" ").flatMap((name) => endings.split(" ").map((ending) => `${name}.${ending}`));

const FASTMAIL = at("fastmail", "com fm net org co.uk com.au de fr nl us");

/** Yahoo is absent: its `base-word` can't be told from a name. */
const PROVIDERS: Provider[] = [
  {
    domains: at("gmail googlemail", "com"),
    plain: (name) => name.replaceAll(".", ""),
  },
  {
    domains: ["proton.me", "protonmail.com", "protonmail.ch", "pm.me"],
    plain: (name) => name.replace(/[._-]/g, ""),
  },
  { domains: at("icloud me mac", "com") },
  {
    domains: [...at("yandex", "ru com by kz ua"), "ya.ru"],
    plain: (name) => name.replaceAll("-", "."),
  },
];

const BY_DOMAIN = new Map(
  PROVIDERS.flatMap((provider) => provider.domains.map((domain) => [domain, provider])),
);

/**
 * Case and a `+tag` are ignored at every domain, and more where the provider's rules are known. The one
 * exception is example.com, which takes no mail: there tags make many test users of Stripe's few addresses.
 */
export function mailboxOf(email: string): string {
  const [typed, domain] = [nameOf(email), domainOf(email)];
  const name = domain === "example.com" ? typed : withoutTag(typed);
  const provider = BY_DOMAIN.get(domain);
  if (provider) return `${provider.plain?.(name) ?? name}@${provider.domains[0]}`;
  // Fastmail delivers anything@name.fastmail.com to name@fastmail.com.
  const [subdomain, ...parent] = domain.split(".");
  return FASTMAIL.includes(parent.join("."))
    ? `${subdomain}@${parent.join(".")}`
    : `${name}@${domain}`;
}

/** Whether both addresses are at one domain that seems to be an organisation's own. */
export function areColleagues(a: string | null, b: string | null): boolean {
  if (!a || !b) return false;
  const { kind, domain } = readAddress(a);
  return kind === "private" && domain === readAddress(b).domain;
}

/** Some of a company's people sign up with a private address. */
export function areMostlyColleagues(emails: (string | null)[]): boolean {
  const colleagues = emails.filter((one, index) =>
    emails.some((other, at) => at !== index && areColleagues(one, other)),
  );
  return colleagues.length >= emails.length / 2;
}
