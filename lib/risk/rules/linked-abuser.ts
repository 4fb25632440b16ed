import { DAY } from "@/lib/time";
import type { Limits } from "../catalog";
import type { Check, Facts } from "../facts";
import { plural } from "../phrases";
import { restingOn, within } from "../ties";

const TIED_BY = [
  ["card", "card"],
  ["mailbox", "mailbox"],
  ["device", "device"],
  ["signup", "device"],
] as const;

const DEEDS = { banned: "is banned", unpaid: "has left an invoice unpaid" };

export function linkedAbuser(
  { ties, visit, occasion, devices, cleared }: Facts,
  limits: Limits<"linked_abuser">,
): Check {
  const marked = TIED_BY.flatMap(([kind, by]) =>
    within(ties[kind] ?? [], visit, limits.days * DAY).flatMap(({ mark, ...tie }) =>
      mark && !cleared.has(`linked_abuser:${tie.accountId}`) ? { ...tie, mark, by } : [],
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
  // A code at every login would punish a housemate, and a case each colleague on an expired card.
  const isNewDevice = devices.some(
    ({ deviceId, firstAt }) => deviceId === visit.deviceId && firstAt === visit.at,
  );
  const more = grounds.basis.length - 1;
  return {
    summary:
      `The same ${[...ways].join(" and ")} as ${first.email ?? first.accountId}, which ${DEEDS[first.mark]}` +
      (more > 0 ? `, and ties to ${plural(more, "more such account")}` : ""),
    ...grounds,
    ...(occasion === "login" && {
      degree: first.mark === "banned" || isNewDevice ? "lesser" : "faint",
    }),
  };
}
