import { DAY, HOUR } from "@/lib/platform/time";
import type { Facts, Found, Tie } from "../facts";
import { counted, plural } from "../phrases";
import { COUNT_AT_MOST, defineRule } from "../rule";
import {
  groupOf,
  hasOrganisation,
  hasSeveralComputers,
  isSharedComputer,
  sameMake,
} from "../sign-ups";
import { restingOn, within, withoutRelatives } from "../ties";

/** A farmer drops an account once its credit is spent. */
const isKept = ({ accountId, at }: Tie, { housemates }: Facts): boolean =>
  housemates.some(
    (each) => each.accountId === accountId && each.visits.some((visit) => visit.at - at > 7 * DAY),
  );

export default defineRule({
  abuse: "multi_accounting",
  about:
    "Many sign-ups on one device. A slow run of them is one step weaker than a burst, and its first only lose their credit.",
  occasions: ["registration"],
  strength: "strong",
  withholds: true,
  limits: {
    burst: { title: "Accounts in a burst", value: 3, min: 1, max: COUNT_AT_MOST },
    hours: { title: "Hours of a burst", value: 24, min: 1, max: 720 },
    accounts: { title: "Accounts in all", value: 2, min: 1, max: COUNT_AT_MOST },
    ring: { title: "Accounts before a case", value: 4, min: 1, max: COUNT_AT_MOST },
    days: { title: "Days in all", value: 45, min: 1, max: 3650 },
  },
  // Only sign-ups count: a library's computer sees many logins.
  check(facts, limits) {
    const { ties, visit } = facts;
    if (!ties.signup || !visit.deviceId) return { unknown: "no_device" };
    const tie = { kind: "device", label: visit.deviceId, key: `device:${visit.deviceId}` } as const;
    const found = (others: Tie[], period: string, limit: number): Found => ({
      summary: `${counted(others.length + 1, "account")} made on this device in ${period}; the limit is ${limit}`,
      ...restingOn("same_device", others),
      tie,
    });
    const burst = within(ties.signup, visit, limits.hours * HOUR);
    const all = within(ties.signup, visit, limits.days * DAY);
    if (all.length < limits.accounts && burst.length < limits.burst) return "clean";
    const isShared = isSharedComputer(facts);
    const neighbours = groupOf(facts, "network", limits.days * DAY);
    const isReadingRoom = hasSeveralComputers(neighbours.filter((each) => sameMake(each, visit)));
    const isBusyDay = isShared && (isReadingRoom || all.length > 2 * burst.length);
    if (burst.length >= limits.burst && !isBusyDay)
      return found(burst, plural(limits.hours, "hour"), limits.burst);
    const slow = found(all, plural(limits.days, "day"), limits.accounts);
    if (isShared || hasOrganisation(neighbours, 3)) return { ...slow, degree: "faint" };
    if (isReadingRoom)
      return { ...slow, degree: all.length >= limits.ring ? "credit_only" : "faint" };
    if (all.length >= limits.ring) return { ...slow, degree: "lesser" };
    const isFamily =
      withoutRelatives(all, facts.email).filter((tie) => !isKept(tie, facts)).length <
      limits.accounts;
    return { ...slow, degree: isFamily ? "faint" : "credit_only" };
  },
});
