import { DAY } from "@/lib/platform/time";
import type { Facts, Found, Tie } from "../facts";
import { areColleagues, areMostlyColleagues } from "../mail/mailbox";
import { plural } from "../phrases";
import { defineRule } from "../rule";
import { restingOn } from "../ties";

const TIED_BY = [
  ["card", "card"],
  ["mailbox", "mailbox"],
  ["device", "device"],
  ["signup", "device"],
] as const;

const DEEDS = {
  banned: "is banned",
  disputed: "has had a payment charged back",
  unpaid: "has left an invoice unpaid",
};

/** Whether the other account is a colleague's, or shares a card that two colleagues have. */
function isCompanyCard({ email, ties }: Facts, tie: Tie): boolean {
  const holders = ties.card?.some(({ accountId }) => accountId === tie.accountId) ? ties.card : [];
  return (
    areColleagues(tie.email, email) ||
    areMostlyColleagues([email, ...holders.map((each) => each.email)])
  );
}

/** A code at every login would punish a housemate, and an expired company card must not flag each colleague. */
function degreeOf(facts: Facts, tie: Tie): Found["degree"] {
  const { occasion, devices, visit } = facts;
  if (occasion !== "registration" && tie.mark !== "banned" && isCompanyCard(facts, tie))
    return "faint";
  if (occasion !== "login") return undefined;
  const isNewDevice = devices.some(
    ({ deviceId, firstAt }) => deviceId === visit.deviceId && firstAt === visit.at,
  );
  return tie.mark === "banned" || isNewDevice ? "lesser" : "faint";
}

export default defineRule({
  abuse: "non_payment_abuse",
  about:
    "A device, card or mailbox of an account that is banned, has left an invoice unpaid or has had a payment charged back. One step weaker at a login.",
  occasions: ["registration", "login", "card", "scan"],
  strength: "strong",
  withholds: true,
  limits: { days: { title: "Days", value: 365, min: 1, max: 3650 } },
  check(facts, limits) {
    const { ties, visit, occasion, cleared } = facts;
    const isRecent = ({ at, markedAt }: Tie): boolean =>
      Math.max(at, markedAt ?? 0) > visit.at - limits.days * DAY;
    const marked = TIED_BY.flatMap(([kind, by]) =>
      (ties[kind] ?? []).flatMap((tie) =>
        tie.mark && isRecent(tie) && !cleared.has(`linked_abuser:${tie.accountId}`)
          ? { ...tie, mark: tie.mark, by }
          : [],
      ),
    );
    const first = marked.find(({ mark }) => mark === "banned") ?? marked[0];
    if (!first) {
      if (occasion === "registration" || occasion === "login")
        return ties.device ? "clean" : { unknown: "no_device" };
      return ties.card ? "clean" : { unknown: "no_card" };
    }
    const ways = new Set(
      marked.filter(({ accountId }) => accountId === first.accountId).map(({ by }) => by),
    );
    const grounds = restingOn("linked_abuser", marked);
    const more = grounds.basis.length - 1;
    return {
      summary:
        `The same ${[...ways].join(" and ")} as ${first.email ?? first.accountId}, which ${DEEDS[first.mark]}` +
        (more > 0 ? `, and ties to ${plural(more, "more such account")}` : ""),
      ...grounds,
      degree: degreeOf(facts, first),
    };
  },
});
