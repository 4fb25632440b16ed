/**
 * Counts the browsers that use an account. A device id alone misjudges both ways: a private window makes
 * one browser look like many, and a copied id makes many look like one.
 */
import { MINUTE } from "@/lib/platform/time";
import type { DeviceUse, Facts, Found, Visit } from "./facts";
import { browserHashOf } from "./fingerprint";
import { attemptsOf } from "./ties";
import { isPhone, withoutVersions } from "./user-agents";

export interface Browser {
  /** Its user agent without the versions. */
  make: string | null;
  /** Oldest first. */
  visits: Visit[];
  firstAt: number;
  lastAt: number;
  devices: Set<string | null>;
  hashes: Set<string>;
  networks: Set<string>;
  /** Each one's number, or the network where that is unknown. */
  providers: Set<number | string>;
}

/** Nobody clears their cookies more often than this. */
const BETWEEN_VISITS = 10 * MINUTE;

function meets<Item>(a: Set<Item>, b: Set<Item>): boolean {
  for (const item of a) if (b.has(item)) return true;
  return false;
}

function browserOf(visit: Visit): Browser {
  const { at, deviceId, userAgent, fingerprint, origin } = visit;
  const hash = browserHashOf(fingerprint);
  return {
    make: userAgent && withoutVersions(userAgent),
    visits: [visit],
    firstAt: at,
    lastAt: at,
    devices: new Set([deviceId]),
    hashes: new Set(hash ? [hash] : []),
    networks: new Set(origin ? [origin.network] : []),
    providers: new Set(origin ? [origin.provider ?? origin.network] : []),
  };
}

function absorb(browser: Browser, other: Browser): void {
  browser.visits.push(...other.visits);
  browser.firstAt = Math.min(browser.firstAt, other.firstAt);
  browser.lastAt = Math.max(browser.lastAt, other.lastAt);
  for (const device of other.devices) browser.devices.add(device);
  for (const hash of other.hashes) browser.hashes.add(hash);
  for (const network of other.networks) browser.networks.add(network);
  for (const provider of other.providers) browser.providers.add(provider);
}

/** Joins each browser to the first earlier one that it is taken for. */
function merged(
  browsers: Browser[],
  isSame: (earlier: Browser, later: Browser) => boolean,
): Browser[] {
  const kept: Browser[] = [];
  for (const browser of browsers.toSorted((a, b) => a.firstAt - b.firstAt)) {
    const same = kept.find((earlier) => isSame(earlier, browser));
    if (same) absorb(same, browser);
    else kept.push(browser);
  }
  return kept;
}

const isOneMake = (a: Browser, b: Browser): boolean =>
  a.make === null || b.make === null || a.make === b.make;
const hashesDiffer = (a: Browser, b: Browser): boolean =>
  a.hashes.size > 0 && b.hashes.size > 0 && !meets(a.hashes, b.hashes);
const providersDiffer = (a: Browser, b: Browser): boolean =>
  [...a.providers, ...b.providers].every((each) => typeof each === "number") &&
  !meets(a.providers, b.providers);
const onPhone = ({ visits }: Browser): boolean => isPhone(visits[0]?.userAgent ?? null);

/** A cookie stays in its browser, so one id with another make or fingerprint has been copied. */
const isOneInstallation = (a: Browser, b: Browser): boolean =>
  meets(a.devices, b.devices) && isOneMake(a, b) && !hashesDiffer(a, b);

const isUpdated = (earlier: Browser, later: Browser): boolean =>
  earlier.visits.every(({ userAgent }) => userAgent !== later.visits[0]?.userAgent);

/** Updates change a fingerprint, and some browsers change theirs at every start. */
const hasChanged = (earlier: Browser, later: Browser): boolean =>
  meets(earlier.devices, later.devices) &&
  isOneMake(earlier, later) &&
  later.firstAt >= earlier.lastAt &&
  (meets(earlier.networks, later.networks) ||
    isUpdated(earlier, later) ||
    (onPhone(later) && meets(earlier.providers, later.providers)));

/** A new id that looks like an earlier browser, connects as that did, and is not in use beside it. */
function hasLostCookie(earlier: Browser, later: Browser): boolean {
  if (earlier.make !== later.make) return false;
  const isKnownBrowser = meets(earlier.hashes, later.hashes);
  if (later.make === null && !isKnownBrowser) return false;
  const isAfter = later.firstAt - earlier.lastAt >= (isKnownBrowser ? 0 : BETWEEN_VISITS);
  const isWindow = later.firstAt === later.lastAt;
  if (isKnownBrowser)
    return (isAfter || isWindow) && !(onPhone(later) && providersDiffer(earlier, later));
  if (hashesDiffer(earlier, later))
    return (
      isAfter &&
      earlier.visits.length <= earlier.devices.size &&
      meets(earlier.networks, later.networks)
    );
  return isAfter && meets(earlier.providers, later.providers);
}

/** The ids whose user agent has changed as no update changes it: to another make, or back again. */
function copiedAmong(sightings: Visit[]): Set<string | null> {
  const agents = new Map<string | null, string[]>();
  for (const { deviceId, userAgent } of sightings) {
    const known = agents.get(deviceId) ?? [];
    if (userAgent && known.at(-1) !== userAgent) agents.set(deviceId, [...known, userAgent]);
  }
  const isCopied = (seen: string[]): boolean =>
    new Set(seen).size < seen.length || new Set(seen.map(withoutVersions)).size > 1;
  return new Set([...agents].flatMap(([deviceId, seen]) => (isCopied(seen) ? [deviceId] : [])));
}

/**
 * Drops the fingerprints of a browser that makes one up at every start, as Brave does. None of its
 * fingerprints comes back, and they change even where its network and its version don't.
 */
function withoutRandomFingerprints(sightings: Visit[]): Visit[] {
  function isRandom(deviceId: string | null): boolean {
    const own = sightings.filter((each) => each.deviceId === deviceId && each.fingerprint);
    const places = new Set(own.map(({ origin, userAgent }) => `${origin?.network} ${userAgent}`));
    return (
      places.size < own.length && new Set(own.map((each) => each.fingerprint)).size === own.length
    );
  }
  const random = new Set([...new Set(sightings.map(({ deviceId }) => deviceId))].filter(isRandom));
  return sightings.map((each) =>
    random.has(each.deviceId) ? { ...each, fingerprint: null } : each,
  );
}

const basisOf = (deviceId: string | null): string => `device:${deviceId}`;

/** Splits each device's visits where its id has been copied. */
function installationsOf(sightings: Visit[], devices: DeviceUse[]): Browser[] {
  const copied = copiedAmong(sightings);
  // Without fingerprints, the copies of one make are told apart by their providers.
  const isOneCopy = (a: Browser, b: Browser): boolean =>
    !meets(a.devices, copied) || meets(a.hashes, b.hashes) || meets(a.providers, b.providers);
  const installations = merged(
    sightings.map(browserOf),
    (a, b) => isOneInstallation(a, b) && isOneCopy(a, b),
  );
  for (const { deviceId, firstAt } of devices) {
    const [only, another] = installations.filter((each) => each.devices.has(deviceId));
    if (only && !another) only.firstAt = firstAt;
  }
  return installations;
}

/** Two rules ask about each login. */
const workedOut = new WeakMap<Facts, Browser[]>();

/**
 * The account's browsers, but for those that a reviewer has found legitimate. Most accounts plainly have
 * fewer than `least`, and get none, which spares their logins the work.
 */
export function browsersInUse(facts: Facts, least: number): Browser[] {
  const { devices, visits, visit, cleared } = facts;
  const seen = new Set([visit, ...visits].map(({ deviceId }) => deviceId));
  // The visits go back only so far. Each device's last one stands in for what is older.
  const older = devices.filter(({ deviceId }) => !seen.has(deviceId));
  const sightings = [visit, ...visits, ...older].filter(
    ({ deviceId }) => deviceId !== null && !cleared.has(basisOf(deviceId)),
  );
  const ids = new Set(sightings.map(({ deviceId }) => deviceId)).size;
  const looks = new Set(sightings.map(({ fingerprint, userAgent }) => fingerprint ?? userAgent))
    .size;
  if (ids < least && looks <= ids) return [];
  const browsers =
    workedOut.get(facts) ??
    merged(
      merged(installationsOf(withoutRandomFingerprints(sightings), devices), hasChanged),
      hasLostCookie,
    );
  workedOut.set(facts, browsers);
  return browsers;
}

export const restingOnBrowsers = (browsers: Browser[]): Omit<Found, "summary"> => ({
  attempts: attemptsOf(browsers.flatMap(({ visits }) => visits.slice(-1))),
  basis: [...new Set(browsers.flatMap(({ devices }) => [...devices].map(basisOf)))],
});

/** One for each cookie, however its browser's looks have changed. */
export const withOwnCookies = (browsers: Browser[]): Browser[] =>
  browsers.filter((each) => browsers.find(({ devices }) => meets(devices, each.devices)) === each);

/** Whether it has connected through a known provider that none of the account's other browsers uses. */
export const hasOwnProvider = (browser: Browser, all: Browser[]): boolean =>
  browser.visits.some(({ origin }) => {
    const provider = origin?.anonymizer ? null : origin?.provider;
    return provider && all.every((other) => other === browser || !other.providers.has(provider));
  });

/**
 * Browsers that have been on one network are one household's, or one office's. One that has only been
 * seen through a VPN or a relay could be anybody's, and makes no household.
 */
export function householdsOf(browsers: Browser[]): Browser[][] {
  let households: Browser[][] = [];
  for (const browser of browsers) {
    if (browser.visits.every(({ origin }) => !origin || origin.anonymizer)) continue;
    const isNear = (household: Browser[]): boolean =>
      household.some(({ networks }) => meets(networks, browser.networks));
    households = [
      ...households.filter((each) => !isNear(each)),
      [browser, ...households.filter(isNear).flat()],
    ];
  }
  return households;
}
