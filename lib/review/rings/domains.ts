/** Which of the domains that tie a ring together may be blocked. */
import type { Reader } from "@/db/connection";
import { listAddressesInRing, type Ring } from "@/db/queries/cases/rings";
import { readProof } from "@/db/queries/evidence/ties";
import { readEntryValue } from "@/lib/evidence/lists/entry";
import { domainAndParents, domainOf } from "@/lib/risk/mail/domains";
import type { RingTie } from "@/lib/risk/facts";
import { kindOfDomain } from "@/lib/risk/mail/domain-kinds";
import { mailboxOf } from "@/lib/risk/mail/mailbox";

/** Never a public provider's, whatever a tie says, since honest people have their mail there. */
function blockableDomains(ties: RingTie[]): string[] {
  const domains = ties.flatMap(({ kind, label }) => {
    const read = kind === "domain" && readEntryValue(label, "domain");
    return read && "value" in read && kindOfDomain(read.value) === "private" ? read.value : [];
  });
  return [...new Set(domains)];
}

/** The domains whose block would hold for this email. */
export const domainsOver = (email: string | null): string[] =>
  email ? domainAndParents(domainOf(email)) : [];

async function anyHasProved(
  db: Reader,
  members: { id: string }[],
  mailbox: string,
): Promise<boolean> {
  for (const { id } of members) if ((await readProof(db, id, mailbox)) === "proved") return true;
  return false;
}

/**
 * The mailboxes whose aliases are all that the ring has at their domain, and that no member has proved. A
 * stranger may have typed them, so blocking the domain could lock their owner out.
 */
export async function listBorrowedMailboxes(db: Reader, { id, ties }: Ring): Promise<string[]> {
  const borrowed: string[] = [];
  for (const { kind, label: mailbox } of ties) {
    const domain =
      kind === "mailbox" &&
      blockableDomains(ties).find((each) => domainsOver(mailbox).includes(each));
    if (!domain) continue;
    const atDomain = (await listAddressesInRing(db, id)).filter(({ email }) =>
      domainsOver(email).includes(domain),
    );
    if (atDomain.some(({ email }) => email && mailboxOf(email) !== mailbox)) continue;
    if (!(await anyHasProved(db, atDomain, mailbox))) borrowed.push(mailbox);
  }
  return borrowed;
}

/** A block would lock out a member who was left out of the verdict, so their domains are spared. */
export function domainsToBlock(
  ties: RingTie[],
  wanted: true | string[],
  sparedEmails: (string | null)[],
): string[] {
  const spared = new Set(sparedEmails.flatMap(domainsOver));
  return blockableDomains(ties).filter(
    (domain) => (wanted === true || wanted.includes(domain)) && !spared.has(domain),
  );
}
