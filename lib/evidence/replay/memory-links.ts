/** What ties the accounts of a history in memory to devices, mailboxes and cards. An account goes by the id of its text. */
import { Column } from "@/lib/platform/packed/column";
import { Texts } from "@/lib/platform/packed/texts";
import { SEEN_AT_MOST, type Facts } from "@/lib/risk/facts";
import type { Key } from "@/lib/risk/history";
import type { SharedTexts } from "./shared-texts";

export type OwnKind = keyof Facts["ties"];

const KINDS: OwnKind[] = ["device", "signup", "card", "mailbox"];

/** How far back an account's own links are searched. A device from before that counts as new. */
const SEARCHED = 4 * SEEN_AT_MOST;

/** Links are numbered from 1. Each is in two chains, newest first: its key's and its account's. */
export class MemoryLinks {
  readonly account = new Column();
  readonly at = new Column(Float64Array);
  /** The number of the last visit that showed it. */
  readonly lastVisit = new Column();
  readonly #kind = new Column(Uint8Array);
  readonly #key = new Column();
  readonly #olderOfKey = new Column();
  readonly #olderOfAccount = new Column();
  readonly #newestOfAccount = new Column();
  readonly #kinds: Record<OwnKind, { keys: Texts; newestOfKey: Column }>;
  #count = 0;

  constructor({ devices, emails }: SharedTexts) {
    this.#kinds = {
      device: { keys: devices, newestOfKey: new Column() },
      signup: { keys: devices, newestOfKey: new Column() },
      card: { keys: new Texts(), newestOfKey: new Column() },
      mailbox: { keys: emails, newestOfKey: new Column() },
    };
  }

  /** Returns the link's number. One that the account has already keeps its time. */
  add(account: number, { kind, key }: Key<OwnKind>, at: number): number {
    const { keys, newestOfKey } = this.#kinds[kind];
    const keyId = keys.idOf(key);
    const known = this.ofAccount(account, kind).find((link) => this.#key.get(link) === keyId);
    if (known) return known;
    const link = (this.#count += 1);
    this.account.set(link, account);
    this.at.set(link, at);
    this.#kind.set(link, KINDS.indexOf(kind));
    this.#key.set(link, keyId);
    this.#olderOfKey.set(link, newestOfKey.get(keyId));
    newestOfKey.set(keyId, link);
    this.#olderOfAccount.set(link, this.#newestOfAccount.get(account));
    this.#newestOfAccount.set(account, link);
    return link;
  }

  keyOf(link: number, kind: OwnKind): string {
    return this.#kinds[kind].keys.text(this.#key.get(link));
  }

  ofAccount(account: number, kind: OwnKind): number[] {
    const wanted = KINDS.indexOf(kind);
    return this.#olderOfAccount
      .chain(this.#newestOfAccount.get(account), SEARCHED)
      .filter((link) => this.#kind.get(link) === wanted);
  }

  /** The other accounts' links to a key, and no more than a rule is shown. */
  ofOthers(account: number, { kind, key }: Key<OwnKind>): number[] {
    const { keys, newestOfKey } = this.#kinds[kind];
    const links: number[] = [];
    let link = newestOfKey.get(keys.find(key));
    for (; link && links.length < SEEN_AT_MOST; link = this.#olderOfKey.get(link))
      if (this.account.get(link) !== account) links.push(link);
    return links;
  }
}
