/** Anyone can type an address. So a mailbox ties two accounts only as far as they have proved it. */
import type { Facts, Tie } from "../facts";

/** Whether the rules would see less if this account had proved its address. */
export const restsOnUnproved = ({ ties, erased }: Facts): boolean =>
  Boolean(ties.mailbox?.some(({ unproved }) => unproved)) ||
  erased.some(({ kind }) => kind === "unproved_mailbox");

/**
 * Leaves out the accounts that may be a stranger's. One that is in use without proof counts until this
 * account has its own, or else each unconfirmed alias would bring a free credit. One with this
 * account's device or card is no stranger's.
 */
export function withoutStrangers(facts: Facts, isProved: boolean): Facts {
  const { mailbox = [], device = [], signup = [], card = [] } = facts.ties;
  if (mailbox.length === 0 && facts.erased.length === 0) return facts;
  const tiedOtherwise = new Set([...device, ...signup, ...card].map(({ accountId }) => accountId));
  const byMailboxAlone = (test: (tie: Tie) => boolean): string[] =>
    mailbox
      .filter((tie) => test(tie) && !tiedOtherwise.has(tie.accountId))
      .map(({ accountId }) => accountId);
  const strangers = byMailboxAlone(
    ({ unproved }) => unproved === "unused" || (isProved && unproved === "in_use"),
  );
  const others = <Item extends { accountId: string }>(items: Item[]): Item[] =>
    items.filter(({ accountId }) => !strangers.includes(accountId));
  return {
    ...facts,
    strangers,
    mailboxOwners: isProved ? [] : byMailboxAlone(({ unproved }) => !unproved),
    erased: facts.erased.filter(({ kind }) => !isProved || kind !== "unproved_mailbox"),
    ...(strangers.length > 0 && {
      ties: { ...facts.ties, mailbox: others(mailbox) },
      signUps: Object.fromEntries(
        Object.entries(facts.signUps).map(([kind, group]) => [kind, others(group)]),
      ),
    }),
  };
}
