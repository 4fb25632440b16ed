/** A history that lives in memory, so that a replay touches no stored data. It is added to in order of time. */
import { TextColumn } from "@/lib/platform/packed/collections";
import type { Texts } from "@/lib/platform/packed/texts";
import { SEEN_AT_MOST, type DeviceUse, type SignUp, type Tie, type Visit } from "@/lib/risk/facts";
import { CARDS_AT_MOST, VISITS_FOR, type History, type Key } from "@/lib/risk/history";
import type { GroupKind, Mark } from "@/lib/risk/vocabulary";
import { MemoryLinks, type OwnKind } from "./memory-links";
import { MemorySignUps } from "./memory-sign-ups";
import { MemoryVisits } from "./memory-visits";
import type { SharedTexts } from "./shared-texts";

const NOTHING_CLEARED = new Set<string>();

/** It holds numbers in columns, and makes objects only of what a rule is shown. */
export class MemoryHistory implements History {
  /** The ties of the rings that reviewers have found legitimate. */
  clearedTies: string[] = [];
  /** Gives each account's id the number that it goes by here. */
  readonly #accounts: Texts;
  readonly #emails: TextColumn;
  readonly #marks = new Map<number, { mark: Mark; markedAt: number }>();
  readonly #links: MemoryLinks;
  readonly #visits: MemoryVisits;
  readonly #signUps: MemorySignUps;

  constructor(texts: SharedTexts) {
    this.#accounts = texts.emails;
    this.#emails = new TextColumn(texts.emails);
    this.#links = new MemoryLinks(texts);
    this.#visits = new MemoryVisits(texts);
    this.#signUps = new MemorySignUps(texts, this.#visits);
  }

  link(accountId: string, key: Key<OwnKind>, at: number): void {
    const account = this.#accounts.idOf(accountId);
    if (!this.#visits.hasAny(account)) this.#emails.set(account, accountId);
    this.#links.add(account, key, at);
  }

  /** With `signUp`, the attempt is also counted in that sign-up's groups. */
  addAttempt(
    accountId: string,
    email: string | null,
    visit: Visit,
    keys: Key<OwnKind>[] = [],
    signUp: SignUp | null = null,
  ): void {
    const account = this.#accounts.idOf(accountId);
    const added = this.#visits.add(account, visit);
    this.#emails.set(account, email);
    for (const key of keys)
      this.#links.lastVisit.set(this.#links.add(account, key, visit.at), added);
    if (signUp) this.#signUps.add(account, added, signUp);
  }

  mark(accountId: string, mark: Mark, markedAt: number): void {
    this.#marks.set(this.#accounts.idOf(accountId), { mark, markedAt });
  }

  signUpsIn(accountId: string, group: Key<GroupKind>): Promise<SignUp[]> {
    return Promise.resolve(this.#signUps.othersIn(group, this.#accounts.find(accountId)));
  }

  clearedRings(): Promise<string[]> {
    return Promise.resolve(this.clearedTies);
  }

  tiesOf(accountId: string, kind: OwnKind, key: string): Promise<Tie[]> {
    const links = this.#links.ofOthers(this.#accounts.find(accountId), { kind, key });
    return Promise.resolve(links.map((link) => this.#tieBy(link)));
  }

  #tieBy(link: number): Tie {
    const account = this.#links.account.get(link);
    const marked = this.#marks.get(account);
    return {
      accountId: this.#accounts.text(account),
      accountKind: "api",
      email: this.#emails.get(account),
      attemptId: null,
      at: this.#links.at.get(link),
      mark: marked?.mark ?? null,
      markedAt: marked?.markedAt ?? null,
    };
  }

  hasProved(): Promise<boolean> {
    return Promise.resolve(true);
  }

  cardsOf(accountId: string): ReturnType<History["cardsOf"]> {
    const cards = this.#links
      .ofAccount(this.#accounts.find(accountId), "card")
      .slice(0, CARDS_AT_MOST)
      .map((link) => ({ key: this.#links.keyOf(link, "card"), at: this.#links.at.get(link) }));
    return Promise.resolve(cards);
  }

  devicesOf(accountId: string): Promise<DeviceUse[]> {
    const devices: DeviceUse[] = [];
    const links = this.#links.ofAccount(this.#accounts.find(accountId), "device");
    for (const link of links.slice(0, SEEN_AT_MOST)) {
      const last = this.#links.lastVisit.get(link);
      if (!last) continue;
      const [deviceId, firstAt] = [this.#links.keyOf(link, "device"), this.#links.at.get(link)];
      const { attemptId, at, userAgent, fingerprint, origin } = this.#visits.get(last);
      devices.push({ attemptId, at, deviceId, userAgent, fingerprint, origin, firstAt });
    }
    return Promise.resolve(devices);
  }

  visitsOf(accountId: string, now: number): Promise<Visit[]> {
    return Promise.resolve(this.#visits.latestOf(this.#accounts.find(accountId), now - VISITS_FOR));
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
