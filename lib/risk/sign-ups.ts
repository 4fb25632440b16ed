/** Sign-ups as the rules about farms compare them, and the sums that those rules share. */
import { prefixOf } from "@/lib/platform/network";
import { DAY } from "@/lib/platform/time";
import type { Facts, Found, SignUp, Visit } from "./facts";
import { automationSignsOf, browserHashOf } from "./fingerprint";
import type { Key } from "./history";
import { isChosenByItsOwner, NO_ADDRESS, readAddress } from "./mail/address";
import { attemptsOf, within } from "./ties";
import { isNewer, programSignOf, withoutVersions } from "./user-agents";
import type { GroupKind, RingTieKind } from "./vocabulary";

export function signUpOf(accountId: string, email: string | null, visit: Visit): SignUp {
  const { attemptId, at, deviceId, userAgent, fingerprint, origin } = visit;
  const [browser, address] = [browserHashOf(fingerprint), email ? readAddress(email) : NO_ADDRESS];
  return { accountId, attemptId, at, deviceId, userAgent, fingerprint, origin, browser, address };
}

/** How a program made its address up, if it seems that one did. From a rented server it takes less. */
export function generatedAs({ address, origin }: SignUp): string | null {
  const { kind, style, subdomain, madeUpSubdomain } = address;
  if (!isChosenByItsOwner(address)) return null;
  if (madeUpSubdomain || (origin?.hosting && kind === "private" && subdomain.length >= 3))
    return "made-up subdomains";
  // A name with a number at its end stays with its namesakes, wherever each comes from.
  const isUnbroken = /^[a-z\d]{8,}$/.test(address.name) && !/^[a-z]+\d+$/.test(address.name);
  const leansRandom = origin?.hosting && address.odd && style !== "id" && isUnbroken;
  if (style !== "random" && !leansRandom) return null;
  return kind === "private"
    ? "random names at private domains"
    : "random names at public providers";
}

/** What the addresses of one series have in common: the way they were made up, or their stem. */
function seriesOf(signUp: SignUp): string | null {
  const { address } = signUp;
  const hasStem = isChosenByItsOwner(address) && /\p{L}{3}/u.test(address.stem);
  return generatedAs(signUp) ?? (hasStem ? address.stem : null);
}

/** The groups that a sign-up is counted in. */
export function groupsOf(signUp: SignUp): Key<GroupKind>[] {
  const { origin, browser, address } = signUp;
  const keys: [GroupKind, string | null | undefined][] = [
    ["network", origin?.network],
    ["prefix", origin && prefixOf(origin.network)],
    ["provider", origin?.provider?.toString()],
    ["browser", browser],
    ["domain", address.domain],
    ["series", seriesOf(signUp)],
  ];
  return keys.flatMap(([kind, key]) => (key ? { kind, key } : []));
}

/** This sign-up, and then the recent ones that have the same network, browser or the like. */
export function groupOf(facts: Facts, kind: GroupKind, ms: number): SignUp[] {
  const others = facts.signUps[kind];
  return facts.signUp && others ? [facts.signUp, ...within(others, facts.visit, ms)] : [];
}

/** The recent sign-ups in each of this one's groups, with this one first. */
export type Groups = Record<GroupKind, SignUp[]>;

export function groupsWithin(facts: Facts, ms: number): Groups {
  const of = (kind: GroupKind): SignUp[] => groupOf(facts, kind, ms);
  return {
    network: of("network"),
    prefix: of("prefix"),
    provider: of("provider"),
    browser: of("browser"),
    domain: of("domain"),
    series: of("series"),
  };
}

/** With this many sign-ups, what a few strangers could have in common by chance counts too. */
export const SURE_FROM = 6;

/** A farmer who works by hand takes the weekend off. */
const LONGEST_PAUSE = 3 * DAY;

export const share = <Item>(items: Item[], test: (item: Item) => unknown): number =>
  items.length === 0 ? 0 : items.filter(test).length / items.length;

/** How many different values there are. An absent one is none. */
export const variety = <Item>(
  items: Item[],
  of: (item: Item) => string | number | null | undefined,
): number => new Set(items.flatMap((item) => of(item) ?? [])).size;

/** How often each value occurs. */
export function countBy<Item, Value>(
  items: Item[],
  of: (item: Item) => Value,
): (value: Value) => number {
  const counts = new Map<Value, number>();
  for (const item of items) counts.set(of(item), (counts.get(of(item)) ?? 0) + 1);
  return (value) => counts.get(value) ?? 0;
}

export const networkOfSignUp = ({ origin }: SignUp): string | undefined => origin?.network;
export const deviceOfSignUp = ({ deviceId, accountId }: SignUp): string => deviceId ?? accountId;
export const providerOfSignUp = ({ origin }: SignUp): number | null | undefined => origin?.provider;
export const isHosted = ({ origin }: SignUp): boolean => origin?.hosting ?? false;

export const isScripted = ({ userAgent, fingerprint }: SignUp): boolean =>
  automationSignsOf(fingerprint).length > 0 ||
  (userAgent !== null && programSignOf(userAgent) !== null);

export const sameBrowser = (a: SignUp, b: SignUp): boolean =>
  a.browser !== null && a.browser === b.browser;

export const sameAgent = (a: SignUp, b: SignUp): boolean =>
  a.userAgent !== null && a.userAgent === b.userAgent;

/** The same browser, perhaps at another version. */
export const sameMake = ({ userAgent: a }: Visit, { userAgent: b }: Visit): boolean =>
  a !== null && b !== null && withoutVersions(a) === withoutVersions(b);

/** Two farms may use the same hosts and make their names in one way. They are told apart where each keeps to its browser. */
export function ofOneFarm(own: SignUp, signUps: SignUp[]): SignUp[] {
  const uses = countBy(signUps, ({ browser }) => browser);
  const keepsBrowser = ({ browser }: SignUp): boolean => browser !== null && uses(browser) > 2;
  return signUps.filter((each) =>
    keepsBrowser(own) ? sameBrowser(each, own) : !keepsBrowser(each),
  );
}

/** An organisation's ids all have their letters and digits in the same places. */
export const areIds = (signUps: SignUp[]): boolean =>
  signUps.every(({ address }) => address.digits) &&
  variety(signUps, ({ address }) => address.name.replace(/[a-z]/g, "a").replace(/\d/g, "0")) === 1;

/** For sign-ups at one domain. Login names such as ge47kuv look random, but a class has them in one pattern, in one place. */
export const areClassmates = (signUps: SignUp[]): boolean =>
  signUps.length > 1 &&
  !signUps.some((each) => isHosted(each) || each.address.madeUpSubdomain) &&
  variety(signUps, networkOfSignUp) === 1 &&
  areIds(signUps);

/** Whether people with a company's or a school's addresses have signed up here, each on a device of their own. */
export function hasOrganisation(signUps: SignUp[], people: number): boolean {
  const members = signUps.filter(({ address }) => address.kind === "private");
  if (members.length < people) return false;
  function peopleAt(domain: string): SignUp[] {
    const all = members.filter(({ address }) => address.domain === domain);
    if (all.length < people || areClassmates(all)) return all;
    return all.filter(({ address }) => address.academic || address.style !== "random");
  }
  return [...new Set(members.map(({ address }) => address.domain))].some(
    (domain) => variety(peopleAt(domain), deviceOfSignUp) >= people,
  );
}

/** Two addresses among many are no organisation: a mail provider that no list has gives as many. */
export const hasColleagues = (signUps: SignUp[]): boolean =>
  hasOrganisation(signUps, Math.max(2, 0.2 * signUps.length));

/**
 * An update changes a fingerprint. These are the neighbours with the one that this browser's has replaced: it is of
 * the same make, came again and again until just before, and has not come since. A fingerprint's first sign-up has
 * none, since it looks just like a stranger's.
 */
export function beforeAnUpdate({ browser }: Groups, neighbours: SignUp[]): SignUp[] {
  const first = browser.at(-1);
  if (!first || browser.length < 2 || hasColleagues(browser)) return [];
  const alike = neighbours.filter((each) => each.browser && sameMake(each, first));
  const uses = countBy(alike, (each) => each.browser);
  const last = alike.find((each) => each.at < first.at && uses(each.browser) > 2);
  if (!last || first.at - last.at > LONGEST_PAUSE) return [];
  const before = alike.filter((each) => sameBrowser(each, last));
  // A new screen or driver changes it too, but then only numbers tell it from a stranger's.
  const isSuccessor = isNewer(first.userAgent, last.userAgent) || before.length >= SURE_FROM;
  return isSuccessor && before[0] === last ? before : [];
}

/**
 * Whether the accounts that were made on this computer are different people's, as a family's or a
 * library's visitors' are: some have since been used in a browser of their own, each in another.
 */
export function isSharedComputer({ housemates, visit }: Facts): boolean {
  const isAnother = (other: Visit): boolean =>
    other.deviceId !== visit.deviceId &&
    (other.fingerprint === null || other.fingerprint !== visit.fingerprint) &&
    Boolean(other.userAgent && visit.userAgent) &&
    !sameMake(other, visit);
  const ownDevices = housemates.flatMap(({ visits }) => visits.find(isAnother)?.deviceId ?? []);
  const people = new Set(ownDevices).size;
  return people > 0 && people === ownDevices.length && people >= housemates.length / 8;
}

/** Whether they come from two or more computers that each keep their cookie, as a reading room's do. */
export function hasSeveralComputers(signUps: SignUp[]): boolean {
  const uses = countBy(signUps, deviceOfSignUp);
  return variety(signUps, ({ deviceId }) => (deviceId && uses(deviceId) > 1 ? deviceId : null)) > 1;
}

/** The parts of a finding that puts these sign-ups in a ring. */
export function inRingBy(
  kind: RingTieKind,
  label: string,
  members: SignUp[],
  { signUp }: Facts,
): Omit<Found, "summary"> {
  const others = members.filter((member) => member !== signUp);
  const key = `${kind}:${label}`;
  return {
    accounts: others.map(({ accountId }) => accountId),
    attempts: attemptsOf(others),
    basis: [key],
    tie: { kind, label, key },
  };
}
