/** A history that lives in memory, so that a replay touches no stored data. It is added to in order of time. */
import {
  SEEN_AT_MOST,
  type DeviceUse,
  type Facts,
  type SignUp,
  type Tie,
  type Visit,
} from "@/lib/risk/facts";
import {
  CARDS_AT_MOST,
  VISITS_AT_MOST,
  VISITS_FOR,
  type History,
  type Key,
} from "@/lib/risk/history";
import { groupsOf } from "@/lib/risk/sign-ups";
import type { GroupKind, Mark } from "@/lib/risk/vocabulary";

type OwnKind = keyof Facts["ties"];

interface Account {
  id: string;
  email: string | null;
  mark: Mark | null;
  markedAt: number | null;
  hasSignUp: boolean;
  newestLink: Link | null;
  /** Newest first. */
  visits: Visit[];
}

// Chains, and not arrays: most hold one item, and there may be millions of them.
interface Link extends Key<OwnKind> {
  account: Account;
  at: number;
  /** A device's last sighting. */
  last: Visit | null;
  olderOfKey: Link | null;
  olderOfAccount: Link | null;
}

/** How far back an account's own links are searched. A device from before that counts as new. */
const SEARCHED = 4 * SEEN_AT_MOST;
const NO_VISITS: Visit[] = [];
const NOTHING_CLEARED = new Set<string>();

function linksOf(account: Account | undefined, kind: OwnKind): Link[] {
  const links: Link[] = [];
  let link = account?.newestLink;
  for (let searched = 0; link && searched < SEARCHED; searched++, link = link.olderOfAccount)
    if (link.kind === kind) links.push(link);
  return links;
}

export class MemoryHistory implements History {
  /** The ties of the rings that reviewers have found legitimate. */
  clearedTies: string[] = [];
  readonly #accounts = new Map<string, Account>();
  readonly #newest: Record<OwnKind, Map<string, Link>> = {
    device: new Map(),
    signup: new Map(),
    card: new Map(),
    mailbox: new Map(),
  };
  /** Newest first, and no more than a rule is shown. Most groups have one member. */
  readonly #groups: Record<GroupKind, Map<string, SignUp | SignUp[]>> = {
    network: new Map(),
    prefix: new Map(),
    provider: new Map(),
    browser: new Map(),
    domain: new Map(),
    series: new Map(),
  };

  #account(id: string): Account {
    const known = this.#accounts.get(id);
    if (known) return known;
    const account: Account = {
      id,
      email: id,
      mark: null,
      markedAt: null,
      hasSignUp: false,
      newestLink: null,
      visits: NO_VISITS,
    };
    this.#accounts.set(id, account);
    return account;
  }

  link(accountId: string, key: Key<OwnKind>, at: number): void {
    this.#link(this.#account(accountId), key, at, null);
  }

  #link(account: Account, { kind, key }: Key<OwnKind>, at: number, last: Visit | null): void {
    const known = linksOf(account, kind).find((link) => link.key === key);
    if (known) {
      known.last = last;
      return;
    }
    const olderOfKey = this.#newest[kind].get(key) ?? null;
    account.newestLink = {
      kind,
      key,
      account,
      at,
      last,
      olderOfKey,
      olderOfAccount: account.newestLink,
    };
    this.#newest[kind].set(key, account.newestLink);
  }

  addAttempt(accountId: string, email: string | null, visit: Visit, keys: Key<OwnKind>[]): void {
    const account = this.#account(accountId);
    account.email = email;
    account.visits = [visit].concat(account.visits.slice(0, VISITS_AT_MOST - 1));
    for (const key of keys)
      this.#link(account, key, visit.at, key.kind === "device" ? visit : null);
  }

  #members({ kind, key }: Key<GroupKind>): SignUp[] {
    const members = this.#groups[kind].get(key) ?? [];
    return Array.isArray(members) ? members : [members];
  }

  /** Looking through a group for an account is slow, and few accounts sign up twice. */
  #othersIn(group: Key<GroupKind>, account: Account | undefined): SignUp[] {
    const members = this.#members(group);
    return account?.hasSignUp
      ? members.filter(({ accountId }) => accountId !== account.id)
      : members;
  }

  addSignUp(signUp: SignUp): void {
    const account = this.#account(signUp.accountId);
    for (const group of groupsOf(signUp)) {
      const members = this.#members(group);
      if (account.hasSignUp && members.some(({ accountId }) => accountId === account.id)) continue;
      const newest =
        members.length === 0 ? signUp : [signUp].concat(members.slice(0, SEEN_AT_MOST));
      this.#groups[group.kind].set(group.key, newest);
    }
    account.hasSignUp = true;
  }

  signUpsIn(accountId: string, group: Key<GroupKind>): Promise<SignUp[]> {
    const others = this.#othersIn(group, this.#accounts.get(accountId));
    return Promise.resolve(others.slice(0, SEEN_AT_MOST));
  }

  clearedRings(): Promise<string[]> {
    return Promise.resolve(this.clearedTies);
  }

  mark(accountId: string, mark: Mark, markedAt: number): void {
    Object.assign(this.#account(accountId), { mark, markedAt });
  }

  tiesOf(accountId: string, kind: OwnKind, key: string): Promise<Tie[]> {
    const ties: Tie[] = [];
    let link: Link | null | undefined = this.#newest[kind].get(key);
    for (; link && ties.length < SEEN_AT_MOST; link = link.olderOfKey) {
      const { account, at } = link;
      const { id, email, mark, markedAt } = account;
      if (id === accountId) continue;
      ties.push({ accountId: id, accountKind: "api", email, attemptId: null, at, mark, markedAt });
    }
    return Promise.resolve(ties);
  }

  hasProved(): Promise<boolean> {
    return Promise.resolve(true);
  }

  cardsOf(accountId: string): ReturnType<History["cardsOf"]> {
    return Promise.resolve(linksOf(this.#accounts.get(accountId), "card").slice(0, CARDS_AT_MOST));
  }

  devicesOf(accountId: string): Promise<DeviceUse[]> {
    const devices: DeviceUse[] = [];
    const links = linksOf(this.#accounts.get(accountId), "device").slice(0, SEEN_AT_MOST);
    for (const { key: deviceId, at: firstAt, last } of links) {
      if (!last) continue;
      // Field by field, since a spread takes many times as long, and gives each object its own shape.
      const { attemptId, at, userAgent, fingerprint, origin } = last;
      devices.push({ attemptId, at, deviceId, userAgent, fingerprint, origin, firstAt });
    }
    return Promise.resolve(devices);
  }

  visitsOf(accountId: string, now: number): Promise<Visit[]> {
    const visits = this.#accounts.get(accountId)?.visits ?? NO_VISITS;
    return Promise.resolve(visits.filter(({ at }) => at > now - VISITS_FOR));
  }

  erasedAmong(): ReturnType<History["erasedAmong"]> {
    return Promise.resolve([]);
  }

  mailServiceOf(): Promise<null> {
    return Promise.resolve(null);
  }

  clearedOn(): Promise<ReadonlySet<string>> {
    return Promise.resolve(NOTHING_CLEARED);
  }
}
