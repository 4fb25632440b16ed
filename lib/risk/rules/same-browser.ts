import { isLoopbackNetwork } from "@/lib/platform/network";
import { DAY, HOUR } from "@/lib/platform/time";
import type { Facts, Found, SignUp } from "../facts";
import { automationSignsOf } from "../fingerprint";
import { hasSuffix, isChosenByItsOwner } from "../mail/address";
import { counted, plural } from "../phrases";
import { COUNT_AT_MOST, defineRule } from "../rule";
import {
  beforeAnUpdate,
  countBy,
  deviceOfSignUp,
  groupsWithin,
  hasColleagues,
  hasOrganisation,
  inRingBy,
  isScripted,
  isSharedComputer,
  networkOfSignUp,
  providerOfSignUp,
  sameBrowser,
  sameMake,
  share,
  SURE_FROM,
  variety,
  type Groups,
} from "../sign-ups";
import { isPhone, looksLikeMany } from "../user-agents";

const LONGER_THAN_AN_EVENT = 12 * HOUR;

/** Two a day or fewer on one network, as at a library whose computers keep no cookies. */
function isSlowRun(own: SignUp, members: SignUp[]): boolean {
  const span = own.at - (members.at(-1)?.at ?? own.at);
  return variety(members, networkOfSignUp) === 1 && span >= ((members.length - 1) * DAY) / 2;
}

/** This browser's sign-ups among its neighbours, if they are most of them and nothing innocent explains that. */
function amongNeighbours(own: SignUp, neighbours: SignUp[], everywhere: SignUp[]): SignUp[] {
  // An update changes a fingerprint, so one that has been here many times stands for its successor.
  const uses = countBy(neighbours, ({ browser }) => browser);
  const isEarlierSelf = (each: SignUp): boolean =>
    each.browser !== null &&
    uses(each.browser) > 2 &&
    sameMake(each, own) &&
    networkOfSignUp(each) === networkOfSignUp(own);
  const members = neighbours.filter((each) => sameBrowser(each, own) || isEarlierSelf(each));
  const isCommon = looksLikeMany(own.userAgent);
  const isRare = !isCommon && members.length >= 0.8 * everywhere.length;
  const isSpreadOut = own.at - (members.at(-1)?.at ?? own.at) >= LONGER_THAN_AN_EVENT;
  const counts = isRare
    ? members.length >= 0.6 * neighbours.filter(({ userAgent }) => !isPhone(userAgent)).length
    : members.length >= Math.max(0.85 * neighbours.length, SURE_FROM) && (!isCommon || isSpreadOut);
  // A company's laptops and a school's computers are all alike.
  return counts && !hasColleagues(neighbours) ? members : [];
}

/** Those of the browser's sign-ups that pass the test, if nearly all do, and few of other browsers'. */
function unlikeOthers(
  own: SignUp,
  groups: Groups,
  test: (each: SignUp) => boolean,
  least: number,
): SignUp[] {
  const members = groups.browser.filter(test);
  const others = groups.domain.filter((each) => !sameBrowser(each, own));
  const isTelling =
    members.length >= Math.max(0.8 * groups.browser.length, least) && share(others, test) < 0.4;
  return isTelling ? [...new Set([own, ...members])] : [];
}

/** A new fingerprint that keeps to one provider, with the one of its make that had done so until it appeared. */
function sinceAnUpdate(own: SignUp, groups: Groups): SignUp[] {
  const { browser, provider } = groups;
  const keepsToIt = browser.every((each) => providerOfSignUp(each) === providerOfSignUp(own));
  const before = keepsToIt ? beforeAnUpdate(groups, provider) : [];
  const members = [...browser, ...before];
  return before.length > 0 && members.length >= SURE_FROM ? members : [];
}

/** At a domain of their own, a farmer needs no name that a provider would accept. */
function isMadeUp({ address }: SignUp, own: SignUp): boolean {
  const { kind, odd, digits, style } = address;
  if (!isChosenByItsOwner(address) || kind !== own.address.kind) return false;
  return hasSuffix(address) || (kind === "private" && style !== "id" && (odd || digits !== ""));
}

/** Each tie that makes a fingerprint count, the most telling first. */
function* tiesAmong(
  own: SignUp,
  groups: Groups,
  facts: Facts,
): Generator<[members: SignUp[], how: string]> {
  const { origin, address } = own;
  // Behind a proxy that isn't trusted, everyone seems to come from the machine itself.
  if (origin && !isLoopbackNetwork(origin.network) && !isSharedComputer(facts)) {
    yield [amongNeighbours(own, groups.network, groups.browser), `on ${origin.network}`];
    yield [amongNeighbours(own, groups.prefix, groups.browser), "in one block of addresses"];
  }
  // One private domain is for `farm_domain` to judge.
  if (hasOrganisation(groups.browser, 0.7 * groups.browser.length)) return;
  const isPrivate = address.kind === "private" && !address.academic;
  if (isPrivate || isMadeUp(own, own))
    yield [
      unlikeOthers(own, groups, (each) => isMadeUp(each, own), isPrivate ? 0 : SURE_FROM),
      "with made-up names",
    ];
  if (!origin?.provider) return;
  if (automationSignsOf(own.fingerprint).length > 0) {
    const before = beforeAnUpdate(groups, groups.domain.filter(isScripted));
    yield [[...groups.browser.filter(isScripted), ...before], "that a program drives"];
  }
  // One model of phone may be sold by one carrier. What many Macs share turns up at other providers too.
  if (origin.anonymizer || isPhone(own.userAgent)) return;
  const near = unlikeOthers(
    own,
    groups,
    (each) => each.origin?.provider === origin.provider,
    SURE_FROM,
  );
  const members = near.length > 0 ? near : sinceAnUpdate(own, groups);
  const roams = variety(members, networkOfSignUp) >= Math.min(members.length / 2, 4);
  if (roams && !hasColleagues(members)) yield [members, `at ${origin.providerName}`];
}

export default defineRule({
  abuse: "multi_accounting",
  about:
    "One fingerprint on many sign-ups that also share a network, a provider or a way of making names up. A phone’s, which many have, takes more, and so does a slow run on one network.",
  occasions: ["registration"],
  strength: "moderate",
  withholds: true,
  sign: "browser",
  limits: {
    accounts: { title: "Accounts", value: 4, min: 2, max: COUNT_AT_MOST },
    days: { title: "Days", value: 45, min: 1, max: 365 },
  },
  check(facts, limits) {
    const own = facts.signUp;
    if (!own?.browser) return { unknown: "no_fingerprint" };
    if (!facts.signUps.browser?.length && !facts.signUps.prefix?.length) return "clean";
    const groups = groupsWithin(facts, limits.days * DAY);
    const period = plural(limits.days, "day");
    let slow: Found | undefined;
    for (const [members, how] of tiesAmong(own, groups, facts)) {
      // Sign-ups that keep their cookie, as on a library's few computers, are for `same_device` to count.
      const devices = variety(members, deviceOfSignUp);
      // A library's first users get time to show, by a login elsewhere, that they are different people.
      const waits = devices <= 2 * limits.accounts && isSlowRun(own, members);
      const limit = limits.accounts + Number(waits);
      if (devices <= limit) continue;
      const found = {
        summary: `${counted(members.length, "sign-up")} from one browser ${how} in ${period}; the limit is ${limit}`,
        ...inRingBy("browser", own.browser, members, facts),
      };
      if (!waits) return found;
      slow ??= { ...found, degree: "credit_only" };
    }
    if (slow) return slow;
    const few = amongNeighbours(own, groups.network, groups.browser);
    if (few.length < 3 || isLoopbackNetwork(`${own.origin?.network}`)) return "clean";
    return {
      summary: `${plural(few.length, "sign-up")} from one browser on ${own.origin?.network} in ${period}`,
      basis: [`browser:${own.browser}`],
      degree: "faint",
    };
  },
});
