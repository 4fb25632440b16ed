import { DAY, HOUR } from "@/lib/platform/time";
import type { SignUp } from "../facts";
import { hasSuffix } from "../mail/address";
import { counted, plural } from "../phrases";
import { COUNT_AT_MOST, defineRule } from "../rule";
import {
  beforeAnUpdate,
  generatedAs,
  groupsWithin,
  hasOrganisation,
  inRingBy,
  isHosted,
  isScripted,
  networkOfSignUp,
  ofOneFarm,
  sameAgent,
  sameBrowser,
  share,
  variety,
  type Groups,
} from "../sign-ups";
import { attemptsOf, within } from "../ties";
import { isPhone, looksLikeMany } from "../user-agents";

const FEW_PHONES = 0.1;
const ENOUGH_TO_COMPARE = 25;

interface Alike {
  members: SignUp[];
  what: "browser" | "script" | "user agent";
  /** How many more it takes, where strangers often have the same. */
  more: number;
}

/** A VPN's customers come from rented servers too, but with many kinds of browser. */
function* alikeOnServers(own: SignUp, groups: Groups): Generator<Alike> {
  const { network, provider, browser } = groups;
  const before = beforeAnUpdate(groups, provider);
  const isBrowser = (each: SignUp): boolean => sameBrowser(each, own) || before.includes(each);
  const isAgent = (each: SignUp): boolean => sameAgent(each, own);
  // Phones look alike, on a VPN too, but their owners' names don't all end in long numbers.
  const areNumbered = (signUps: SignUp[]): boolean =>
    share(signUps, ({ address }) => hasSuffix(address)) >= 0.8;
  const isCommon = looksLikeMany(own.userAgent) && !areNumbered(provider);
  const fillsSource =
    share(provider, isBrowser) >= 0.6 || (network.length > 1 && share(network, isBrowser) >= 0.6);
  if ((fillsSource || areNumbered(browser)) && share(browser, isHosted) >= 0.8)
    yield {
      members: [...browser, ...before].filter(isHosted),
      what: "browser",
      more: isCommon ? 4 : 0,
    };
  if (isScripted(own))
    yield {
      members: provider.filter((each) => isAgent(each) && isScripted(each)),
      what: "script",
      more: 0,
    };
  // A browser that has been here before says more than its user agent.
  if (isCommon || browser.length > 2) return;
  const isLike = (each: SignUp): boolean =>
    isAgent(each) && (each.browser === null) === (own.browser === null);
  for (const neighbours of [provider, network])
    if (share(neighbours, isAgent) >= 0.9)
      yield { members: ofOneFarm(own, neighbours).filter(isLike), what: "user agent", more: 1 };
}

const onPhones = (signUps: SignUp[]): number =>
  share(signUps, ({ userAgent }) => isPhone(userAgent));

interface Burst {
  /** It has more sign-ups than this. */
  limit: number;
  ms: number;
}

/** A VPN's customers may make a burst now and then, but a farm keeps up three times its pace. */
function isOrdinaryFarm(signUps: SignUp[], { limit, ms }: Burst): boolean {
  const span = (signUps[0]?.at ?? 0) - (signUps.at(-1)?.at ?? 0);
  // A farm that its addresses give away is for the other rules, and must not cost its neighbours their credit.
  const areOrdinary =
    share(signUps, (each) => each.address.kind === "public" && !generatedAs(each)) >= 0.8;
  return areOrdinary && (signUps.length - 1) * ms >= 3 * limit * span;
}

/**
 * What shows that a host's sign-ups come from its servers, and not from people behind a VPN. People have
 * ordinary names, and use phones too, unless those who come from elsewhere don't either.
 */
function serverSign(
  own: SignUp,
  recent: SignUp[],
  burst: Burst,
  { domain, provider }: Groups,
): string | null {
  const latest = recent.slice(0, burst.limit + 1);
  if (latest.every((each) => hasSuffix(each.address) || generatedAs(each)))
    return "with made-up names";
  const elsewhere = domain.filter((each) => !isHosted(each));
  if (
    isPhone(own.userAgent) ||
    (variety(elsewhere, (each) => each.browser ?? each.accountId) >= ENOUGH_TO_COMPARE &&
      onPhones(elsewhere) === 0)
  )
    return null;
  const lackPhones = own.origin?.carriesVpns
    ? onPhones(provider) === 0 && isOrdinaryFarm(provider, burst)
    : onPhones(recent) < FEW_PHONES;
  const isSpread = variety(recent, networkOfSignUp) >= Math.min(recent.length / 2, 5);
  return lackPhones && isSpread ? "hardly any on a phone" : null;
}

export default defineRule({
  abuse: "multi_accounting",
  about:
    "Many sign-ups from hosting providers with one browser, script or user agent, that are not a company’s people behind its proxy. A burst from one host, with made-up names or no phones, only loses its credit.",
  occasions: ["registration"],
  strength: "moderate",
  withholds: true,
  limits: {
    accounts: { title: "Accounts", value: 4, min: 2, max: COUNT_AT_MOST },
    days: { title: "Days", value: 45, min: 1, max: 365 },
    burst: { title: "Accounts in a burst", value: 5, min: 2, max: COUNT_AT_MOST },
    hours: { title: "Hours of a burst", value: 48, min: 1, max: 720 },
  },
  check(facts, limits) {
    const own = facts.signUp;
    if (!own?.origin) return { unknown: "no_address" };
    // No list has every host, and a script seldom runs anywhere else.
    if (!isHosted(own) && !(own.origin.provider && isScripted(own))) return "clean";
    const host = own.origin.providerName ?? own.origin.network;
    const groups = groupsWithin(facts, limits.days * DAY);
    for (const { members, what, more } of alikeOnServers(own, groups)) {
      const limit = limits.accounts + more;
      if (members.length <= limit || hasOrganisation(members, Math.max(0.4 * members.length, 2)))
        continue;
      return {
        summary: `${counted(members.length, "sign-up")} with one ${what} from rented servers in ${plural(limits.days, "day")}, this one at ${host}; the limit is ${limit}`,
        ...inRingBy(
          "browser",
          what === "browser" ? `${own.browser}` : `one ${what} at ${host}`,
          members,
          facts,
        ),
      };
    }
    // A company's people may all come through its proxy.
    const atProviders = groups.provider.filter(({ address }) => address.kind === "public");
    const burst = { limit: limits.burst, ms: limits.hours * HOUR };
    const recent = within(atProviders, own, burst.ms);
    const isBurst = isHosted(own) && recent[0] === own && recent.length > limits.burst;
    const sign = isBurst && serverSign(own, recent, burst, groups);
    if (!sign) return "clean";
    // A network alone ties nobody, so this makes no ring.
    const others = recent.slice(1);
    return {
      summary: `${counted(recent.length, "sign-up")} from servers at ${host} in ${plural(limits.hours, "hour")}, ${sign}; the limit is ${limits.burst}`,
      accounts: others.map(({ accountId }) => accountId),
      attempts: attemptsOf(others),
      basis: [`provider:${own.origin.provider}`],
      degree: "credit_only",
    };
  },
});
