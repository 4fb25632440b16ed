/** Gathers the rules' facts from a history: the database's, or the one that a replay keeps in memory. */
import { DAY } from "@/lib/platform/time";
import { domainOf } from "./mail/domains";
import type { DeviceUse, Facts, Occasion, Origin, SignUp, Tie, Visit } from "./facts";
import { mailboxOf } from "./mail/mailbox";
import { restsOnUnproved, withoutStrangers } from "./mail/strangers";
import { countBy, groupsOf, hasColleagues, sameBrowser, sameMake, signUpOf } from "./sign-ups";
import { within } from "./ties";
import { isPhone } from "./user-agents";
import type { GroupKind, LinkKind } from "./vocabulary";

export const CARDS_AT_MOST = 5;
export const VISITS_AT_MOST = 20;
export const VISITS_FOR = 30 * DAY;

/** How many of the other accounts that were made on one computer are looked into. */
const HOUSEMATES_AT_MOST = 16;

/** Every list is newest first, and bounded. */
export interface History {
  /** The other accounts that have this key. */
  tiesOf(accountId: string, kind: LinkKind, key: string): Promise<Tie[]>;
  hasProved(accountId: string, mailbox: string): Promise<boolean>;
  /** Their sign-ups, for the keys that sign-ups are counted by. */
  signUpsIn(accountId: string, group: Key<GroupKind>): Promise<SignUp[]>;
  cardsOf(accountId: string): Promise<{ key: string; at: number }[]>;
  /** Each device's last sighting. */
  devicesOf(accountId: string): Promise<DeviceUse[]>;
  visitsOf(accountId: string, now: number): Promise<Visit[]>;
  /** What reviewers have found legitimate on this account. */
  clearedOn(accountId: string): Promise<ReadonlySet<string>>;
  /** The ties of the rings that reviewers have found legitimate. */
  clearedRings(): Promise<string[]>;
  /** Those of these things that an erased account had. */
  erasedAmong(keys: Key[]): Promise<Facts["erased"]>;
  mailServiceOf(domain: string): Promise<string | null>;
}

export interface Locator {
  /** The settings of the location databases that it lacks. */
  missing: readonly string[];
  originOf(ip: string): Origin;
}

/** What is being judged. */
export interface Subject extends Partial<Pick<Visit, "deviceId" | "userAgent" | "fingerprint">> {
  ip?: string | null;
  byApi?: boolean;
  /** At a sign-up, whether its address is proved. A row of a file is, and need not say so. */
  emailProved?: boolean;
  occasion: Occasion;
  accountId: string;
  email: string | null;
  at: number;
  bill?: Facts["bill"];
}

export interface Key<Kind extends LinkKind = LinkKind> {
  kind: Kind;
  key: string;
}

/** What an attempt shows that its account has. */
export function ownKeysOf({
  occasion,
  email,
  deviceId,
}: Pick<Subject, "occasion" | "email" | "deviceId">): Key<keyof Facts["ties"]>[] {
  const keys: Key<keyof Facts["ties"]>[] = [];
  if (email) keys.push({ kind: "mailbox", key: mailboxOf(email) });
  if (deviceId) keys.push({ kind: "device", key: deviceId });
  if (deviceId && occasion === "registration") keys.push({ kind: "signup", key: deviceId });
  return keys;
}

function visitOf(subject: Subject, locator: Locator): Visit {
  const { at, deviceId = null, ip = null, userAgent = null, fingerprint = null } = subject;
  return {
    attemptId: null,
    at,
    deviceId,
    userAgent,
    fingerprint,
    origin: ip ? locator.originOf(ip) : null,
  };
}

function signUpIn({ occasion, accountId, email }: Subject, visit: Visit): SignUp | null {
  return occasion === "registration" ? signUpOf(accountId, email, visit) : null;
}

/** All that an attempt links its account to. */
export function keysOf(subject: Subject, locator: Locator): Key[] {
  const signUp = signUpIn(subject, visitOf(subject, locator));
  return [...ownKeysOf(subject), ...(signUp ? groupsOf(signUp) : [])];
}

const once = (ties: Tie[]): Tie[] => [...new Map(ties.map((tie) => [tie.accountId, tie])).values()];

function withVisit(devices: DeviceUse[], visit: Visit): DeviceUse[] {
  const { attemptId, at, deviceId, userAgent, fingerprint, origin } = visit;
  if (deviceId === null) return devices;
  const firstAt = devices.find((known) => known.deviceId === deviceId)?.firstAt ?? at;
  return [
    // Field by field, since adding to a spread takes many times as long.
    { attemptId, at, deviceId, userAgent, fingerprint, origin, firstAt },
    ...devices.filter((known) => known.deviceId !== deviceId),
  ];
}

/** The sign-ups on this network that may have come from this computer's private windows. */
function lookAlikes(own: SignUp, onNetwork: SignUp[]): SignUp[] {
  if (isPhone(own.userAgent) || !own.browser) return [];
  return onNetwork.filter((each) => sameMake(each, own));
}

/**
 * The oldest, since they have had the most time to show whose they are. They matter only to a rule that
 * has seen one device or one fingerprint come back, so most sign-ups are spared reading their visits.
 */
function madeOnOneComputer(own: SignUp, onDevice: Tie[] = [], groups: Facts["signUps"]): string[] {
  const { network = [], prefix = [] } = groups;
  const alike = lookAlikes(own, network);
  const uses = countBy(alike, ({ browser }) => browser);
  const comesBack =
    [network, prefix].some((near) => near.filter((each) => sameBrowser(each, own)).length > 1) ||
    alike.some(({ browser }) => browser !== null && uses(browser) > 2);
  if (onDevice.length < 2 && (!comesBack || hasColleagues(network))) return [];
  const oldestFirst = within([...onDevice, ...alike], own, VISITS_FOR).sort((a, b) => a.at - b.at);
  const ids = [...new Set(oldestFirst.map(({ accountId }) => accountId))];
  return ids.length > 1 ? ids.slice(0, HOUSEMATES_AT_MOST) : [];
}

export async function gatherFacts(
  history: History,
  locator: Locator,
  subject: Subject,
): Promise<Facts> {
  const { occasion, accountId, email, at, deviceId, bill = null, byApi = false } = subject;
  const visit = visitOf(subject, locator);
  const signUp = signUpIn(subject, visit);
  const keys = ownKeysOf(subject);
  const groups = signUp ? groupsOf(signUp) : [];
  const logsIn = occasion === "login";
  const mayJoinRing = occasion === "registration" || occasion === "card";
  // A device that an account only ever tried to sign up on ties it too.
  if (deviceId && occasion !== "registration") keys.push({ kind: "signup", key: deviceId });
  // Asked together, they share one round trip to a database.
  const [tied, grouped, cards, devices, visits, cleared, clearedRings, erased, mailService] =
    await Promise.all([
      Promise.all(keys.map(({ kind, key }) => history.tiesOf(accountId, kind, key))),
      Promise.all(groups.map((group) => history.signUpsIn(accountId, group))),
      history.cardsOf(accountId),
      logsIn ? history.devicesOf(accountId) : [],
      logsIn ? history.visitsOf(accountId, at) : [],
      history.clearedOn(accountId),
      mayJoinRing ? history.clearedRings() : [],
      mayJoinRing ? history.erasedAmong(keys) : [],
      email && signUp?.address.kind === "private" ? history.mailServiceOf(domainOf(email)) : null,
    ]);

  const ties: Facts["ties"] = {};
  for (const [index, { kind }] of keys.entries()) ties[kind] = tied[index];
  const cardHolders: Tie[] = [];
  for (const card of cards) {
    const holders = await history.tiesOf(accountId, "card", card.key);
    ties.card = once([...(ties.card ?? []), ...holders]);
    cardHolders.push(...holders.filter((holder) => holder.at <= card.at));
  }
  const signUps = Object.fromEntries(groups.map(({ kind }, index) => [kind, grouped[index]]));
  const housemates = signUp ? madeOnOneComputer(signUp, ties.signup, signUps) : [];
  const cardKeys = mayJoinRing ? cards.map(({ key }): Key => ({ kind: "card", key })) : [];
  const facts: Facts = {
    occasion,
    byApi,
    email,
    visit,
    ties,
    signUp,
    signUps,
    housemates: await Promise.all(
      housemates.map(async (id) => ({ accountId: id, visits: await history.visitsOf(id, at) })),
    ),
    cardHolders: once(cardHolders),
    devices: withVisit(devices, visit),
    visits,
    bill,
    erased: cardKeys.length > 0 ? [...erased, ...(await history.erasedAmong(cardKeys))] : erased,
    mailService,
    missing: locator.missing,
    cleared: clearedRings.length === 0 ? cleared : new Set([...cleared, ...clearedRings]),
  };
  const isProved = signUp
    ? (subject.emailProved ?? true)
    : !email || !restsOnUnproved(facts) || (await history.hasProved(accountId, mailboxOf(email)));
  return withoutStrangers(facts, isProved);
}
