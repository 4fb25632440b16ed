/** The rings of a replay. lib/evidence/rings.ts does the same in the database. */
import type { Join } from "@/lib/risk/facts";

export interface MemoryRing {
  id: string;
  accounts: string[];
  tiedBy: Set<string>;
}

export class MemoryRings {
  readonly #ringOf = new Map<string, MemoryRing>();
  #made = 0;

  constructor(private readonly leastSize: number) {}

  ringOf(accountId: string): MemoryRing | undefined {
    return this.#ringOf.get(accountId);
  }

  /** The largest first. */
  all(): MemoryRing[] {
    return [...new Set(this.#ringOf.values())].sort(
      (a, b) => b.accounts.length - a.accounts.length,
    );
  }

  /** Returns the accounts that were in no ring before, and are now. */
  join(accountId: string, joins: Join[]): string[] {
    const ids = new Set([accountId].concat(...joins.map(({ accounts }) => accounts)));
    const newcomers: string[] = [];
    const rings: MemoryRing[] = [];
    for (const id of ids) {
      const ring = this.#ringOf.get(id);
      if (!ring) newcomers.push(id);
      else if (!rings.includes(ring)) rings.push(ring);
    }
    if (rings.length === 0 && newcomers.length < this.leastSize) return [];
    // The largest takes the others over, so that no account moves often.
    const [
      ring = { id: `ring_${++this.#made}`, accounts: [], tiedBy: new Set<string>() },
      ...others
    ] = rings.sort((a, b) => b.accounts.length - a.accounts.length);
    for (const id of [...newcomers, ...others.flatMap(({ accounts }) => accounts)]) {
      ring.accounts.push(id);
      this.#ringOf.set(id, ring);
    }
    for (const kind of [
      ...joins.map(({ tie }) => tie.kind),
      ...others.flatMap(({ tiedBy }) => [...tiedBy]),
    ])
      ring.tiedBy.add(kind);
    return newcomers;
  }
}
