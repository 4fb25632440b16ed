import { prefixOf } from "@/lib/platform/network";
import { DAY } from "@/lib/platform/time";
import type { SignUp } from "../facts";
import { isChosenByItsOwner } from "../mail/address";
import { counted, plural } from "../phrases";
import { COUNT_AT_MOST, defineRule } from "../rule";
import {
  areClassmates,
  countBy,
  generatedAs,
  groupsWithin,
  inRingBy,
  isHosted,
  networkOfSignUp,
  ofOneFarm,
  sameAgent,
  share,
  variety,
  type Groups,
} from "../sign-ups";

interface Series {
  members: SignUp[];
  /** The one browser, provider, network or domain that this sign-up is tied by. */
  source: string;
  how: string;
}

const isGenerated = (signUp: SignUp): boolean => generatedAs(signUp) !== null;

/** A few honest people have random addresses too, so a source counts only where such are most of what it sends. */
const isMostlyGenerated = (signUps: SignUp[], least: number): boolean =>
  signUps.length >= least && share(signUps, isGenerated) >= 0.6;

const byBrowser = (own: SignUp, members: SignUp[]): Series => ({
  members,
  source: `browser ${own.browser}`,
  how: "from one browser",
});

const byOrigin = ({ origin }: SignUp, members: SignUp[]): Series => ({
  members,
  source: (origin?.hosting && origin.providerName) || `${origin?.network}`,
  how: origin?.hosting ? "from rented servers" : "from a few networks",
});

/** Those that a chain of common domains, blocks of addresses and small hosts leads to, this sign-up included. */
function tiedTo(own: SignUp, signUps: SignUp[]): SignUp[] {
  function keysOf({ address, origin }: SignUp): (string | number)[] {
    if (!origin) return [address.domain];
    // Many companies have their proxy in one cloud, but hardly two at one small host.
    return [address.domain, (!origin.carriesVpns && origin.provider) || prefixOf(origin.network)];
  }
  const tied = new Set([own]);
  for (const member of tied) {
    const keys = keysOf(member);
    for (const each of signUps) if (keysOf(each).some((key) => keys.includes(key))) tied.add(each);
  }
  // A company's people come through one proxy, under the few subdomains of its branches.
  const members = [...tied];
  return variety(members, ({ address }) => address.domain) > 1 ? members : [];
}

/** For an address that looks made up: each way in which others like it could be one person's. */
function* seriesAmong(own: SignUp, groups: Groups): Generator<Series> {
  if (isMostlyGenerated(groups.browser, 2))
    yield byBrowser(own, groups.browser.filter(isGenerated));

  const isAgent = (each: SignUp): boolean => sameAgent(each, own) || !own.userAgent;
  const alike = ofOneFarm(own, groups.series);
  const atNetwork = countBy(alike, networkOfSignUp);
  const returning = alike.filter(
    (each) =>
      each === own ||
      (each.origin && atNetwork(networkOfSignUp(each)) > 1 && (isHosted(each) || isAgent(each))),
  );
  if (isMostlyGenerated(groups.network, 2)) yield byOrigin(own, returning);
  if (isHosted(own) && isMostlyGenerated(groups.provider, 1)) {
    const isNear = (each: SignUp): boolean =>
      returning.includes(each) || each.origin?.provider === own.origin?.provider;
    const hosted = alike.filter(isHosted);
    // The rest may be a VPN's honest customers, so they count only at a farm's start.
    yield byOrigin(own, hosted.filter(isNear));
    yield byOrigin(
      own,
      hosted.filter((each) => isNear(each) || isAgent(each)),
    );
  }

  const { domain, subdomain, madeUpSubdomain } = own.address;
  if (isHosted(own) && subdomain) yield byOrigin(own, tiedTo(own, alike.filter(isHosted)));
  const subdomains = variety(groups.domain, ({ address }) => address.subdomain);
  if (!madeUpSubdomain || subdomains < Math.max(groups.domain.length, 2)) return;
  const atDomain = countBy(alike, ({ address }) => address.domain);
  yield {
    members: alike.filter(({ address }) => atDomain(address.domain) > 1),
    source: domain,
    how: "at a few domains",
  };
}

/** Chance makes some random names pronounceable. Such a one is known by the sign-ups around it. */
function* seriesAround(own: SignUp, groups: Groups, least: number): Generator<Series> {
  const { address } = own;
  const isLikeAName = /[._-]/.test(address.name) && !address.odd && !address.subdomain;
  if (!isChosenByItsOwner(address) || address.style === "id" || isLikeAName) return;
  function around([, ...others]: SignUp[], enough: number): SignUp[] {
    const members = others.filter(
      (each) => isGenerated(each) && each.address.kind === address.kind,
    );
    return members.length >= Math.max(enough, 0.75 * others.length) ? [own, ...members] : [];
  }
  yield byBrowser(own, around(groups.browser, least));
  yield byOrigin(own, around(groups.network, least));
  if (isHosted(own) && address.odd) yield byOrigin(own, around(groups.provider, least));
}

export default defineRule({
  abuse: "multi_accounting",
  about:
    "Addresses that a program made up, at any domain, with a browser or servers in common. One by itself is weak, and withholds nothing.",
  occasions: ["registration"],
  strength: "moderate",
  withholds: true,
  sign: "address",
  limits: {
    accounts: { title: "Accounts", value: 3, min: 2, max: COUNT_AT_MOST },
    days: { title: "Days", value: 30, min: 1, max: 365 },
  },
  check(facts, limits) {
    const own = facts.signUp;
    if (!own || !facts.email) return { unknown: "no_email" };
    const groups = groupsWithin(facts, limits.days * DAY);
    if (
      own.address.kind === "private" &&
      areClassmates(groups.domain.filter((each) => networkOfSignUp(each) === networkOfSignUp(own)))
    )
      return "clean";
    const candidates = isGenerated(own)
      ? seriesAmong(own, groups)
      : seriesAround(own, groups, limits.accounts);
    for (const { members, source, how } of candidates) {
      const style = members.map(generatedAs).find(Boolean);
      // Colleagues at one branch of a company have one subdomain.
      const apart =
        own.address.style === "random"
          ? members.length
          : variety(members, ({ address }) => address.subdomain || address.name);
      if (apart > limits.accounts)
        return {
          summary: `${counted(members.length, "sign-up")} with ${style} in ${plural(limits.days, "day")}, ${how}; the limit is ${limits.accounts}`,
          ...inRingBy("series", `${style} (${source})`, members, facts),
        };
    }
    if (!isGenerated(own) || !(own.address.style === "random" || own.address.madeUpSubdomain))
      return "clean";
    return {
      summary: "The address looks made up by a program",
      basis: ["generated_address"],
      degree: "faint",
    };
  },
});
