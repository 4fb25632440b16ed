/** How many sign-ups a network, a mail domain and the whole site usually complete at our form. */
import { getDomain } from "tldts";
import type { Reader, Tx } from "@/db/connection";
import { addUses, readUses } from "@/db/queries/system/throttles";
import { networkOf } from "@/lib/platform/network";
import { DAY, dayOf } from "@/lib/platform/time";
import { domainOf } from "@/lib/risk/mail/domains";
import type { Services } from "@/lib/services";
import { mac } from "./signing";

export const SOURCES = ["network", "domain", "site"] as const;
export type Source = (typeof SOURCES)[number];

/** The name that each count of a sign-up goes by. */
export type Sources = Record<Source, string>;
/** Sign-ups in an hour. */
export type Rates = Record<Source, number>;

const DAYS = 7;

/** Subdomains cost nothing to make up, so the domain is the registrable one. */
export function sourcesOf({ email, ip }: { email: string; ip: string | null }): Sources {
  const domain = domainOf(email);
  return { network: networkOf(ip), domain: getDomain(domain) ?? domain, site: "all" };
}

/** Hashed, since these counts are kept for longer than an address may be. */
const keyOf = (secret: string, sources: Sources, source: Source, day: number): string =>
  `usual ${source} ${mac(secret, "rate", sources[source]).toString("base64url", 0, 12)} ${day}`;

/** Only sign-ups that were let in count, so that a script's unanswered ones never come to seem usual. */
export async function countSignUp(
  { secret, now }: Services,
  tx: Tx,
  sources: Sources,
): Promise<void> {
  const day = dayOf(now());
  for (const source of SOURCES)
    await addUses(tx, keyOf(secret, sources, source, day), 1, (day + 1 + DAYS) * DAY);
}

/** Of the median day in the week before today, which a few busy days don't move. One read by primary key. */
export async function readUsualRates(
  { secret, now }: Services,
  db: Reader,
  sources: Sources,
): Promise<Rates> {
  const today = dayOf(now());
  const weekOf = (source: Source): string[] =>
    Array.from({ length: DAYS }, (_, n) => keyOf(secret, sources, source, today - 1 - n));
  const uses = await readUses(db, SOURCES.flatMap(weekOf), now());
  function rateOf(source: Source): number {
    const counts = weekOf(source).map((key) => uses.get(key) ?? 0);
    return (counts.sort((a, b) => a - b)[Math.floor(DAYS / 2)] ?? 0) / 24;
  }
  return { network: rateOf("network"), domain: rateOf("domain"), site: rateOf("site") };
}
