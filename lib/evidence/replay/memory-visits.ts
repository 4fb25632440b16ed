/** The visits of a history in memory. They are numbered from 1, and an account goes by the id of its text. */
import { JsonColumn, TextColumn } from "@/lib/platform/packed/collections";
import { Column } from "@/lib/platform/packed/column";
import type { Origin, Visit } from "@/lib/risk/facts";
import { VISITS_AT_MOST } from "@/lib/risk/history";
import type { SharedTexts } from "./shared-texts";

type RestOfOrigin = [
  place: Origin["place"],
  anonymizer: Origin["anonymizer"],
  provider: Origin["provider"],
  providerName: Origin["providerName"],
  hosting: boolean,
  carriesVpns: boolean,
];

export class MemoryVisits {
  readonly #at = new Column(Float64Array);
  readonly #deviceId: TextColumn;
  readonly #userAgent: TextColumn;
  readonly #fingerprint: TextColumn;
  readonly #network: TextColumn;
  /** Kept, since looking an address up again takes many times as long. */
  readonly #restOfOrigin = new JsonColumn<RestOfOrigin>();
  readonly #olderOfAccount = new Column();
  readonly #newestOfAccount = new Column();
  #count = 0;

  constructor(texts: SharedTexts) {
    this.#deviceId = new TextColumn(texts.devices);
    this.#userAgent = new TextColumn(texts.userAgents);
    this.#fingerprint = new TextColumn(texts.fingerprints);
    this.#network = new TextColumn(texts.ips);
  }

  /** Returns the visit's number. */
  add(account: number, { at, deviceId, userAgent, fingerprint, origin }: Visit): number {
    const visit = (this.#count += 1);
    this.#at.set(visit, at);
    this.#deviceId.set(visit, deviceId);
    this.#userAgent.set(visit, userAgent);
    this.#fingerprint.set(visit, fingerprint);
    if (origin) {
      const { network, place, anonymizer, provider, providerName, hosting, carriesVpns } = origin;
      this.#network.set(visit, network);
      this.#restOfOrigin.set(visit, [
        place,
        anonymizer,
        provider,
        providerName,
        hosting,
        carriesVpns,
      ]);
    }
    this.#olderOfAccount.set(visit, this.#newestOfAccount.get(account));
    this.#newestOfAccount.set(account, visit);
    return visit;
  }

  get(visit: number): Visit {
    return {
      attemptId: null,
      at: this.#at.get(visit),
      deviceId: this.#deviceId.get(visit),
      userAgent: this.#userAgent.get(visit),
      fingerprint: this.#fingerprint.get(visit),
      origin: this.#originOf(visit),
    };
  }

  #originOf(visit: number): Origin | null {
    const network = this.#network.get(visit);
    if (network === null) return null;
    const [place, anonymizer, provider, providerName, hosting, carriesVpns] =
      this.#restOfOrigin.get(visit);
    return { network, place, anonymizer, provider, providerName, hosting, carriesVpns };
  }

  hasAny(account: number): boolean {
    return this.#newestOfAccount.get(account) !== 0;
  }

  /** Newest first. */
  latestOf(account: number, after: number): Visit[] {
    return this.#olderOfAccount
      .chain(this.#newestOfAccount.get(account), VISITS_AT_MOST)
      .filter((visit) => this.#at.get(visit) > after)
      .map((visit) => this.get(visit));
  }
}
