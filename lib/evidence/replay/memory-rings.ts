/** The rings of a replay. lib/evidence/rings.ts does the same in the database. */
import { Column } from "@/lib/platform/packed/column";
import type { Texts } from "@/lib/platform/packed/texts";
import type { Join } from "@/lib/risk/facts";

export class MemoryRing {
  /** The accounts, each by the id of its text. */
  readonly members: number[] = [];
  readonly tiedBy = new Set<string>();
  /** The number of the oldest ring that has become part of it. */
  since: number;

  constructor(
    readonly number: number,
    private readonly accountIds: Texts,
  ) {
    this.since = number;
  }

  get id(): string {
    return `ring_${this.number}`;
  }

  get accounts(): string[] {
    return this.members.map(this.accountIds.text);
  }
}

const largestFirst = (a: MemoryRing, b: MemoryRing): number => b.members.length - a.members.length;

export class MemoryRings {
  readonly #rings = new Map<number, MemoryRing>();
  readonly #ringOf = new Column();
  #made = 0;

  constructor(
    private readonly leastSize: number,
    private readonly accountIds: Texts,
  ) {}

  ringOf(accountId: string): MemoryRing | undefined {
    return this.#rings.get(this.#ringOf.get(this.accountIds.find(accountId)));
  }

  /** The largest first. */
  all(): MemoryRing[] {
    return [...this.#rings.values()].sort((a, b) => largestFirst(a, b) || a.since - b.since);
  }

  #make(): MemoryRing {
    const ring = new MemoryRing(++this.#made, this.accountIds);
    this.#rings.set(ring.number, ring);
    return ring;
  }

  #admit(ring: MemoryRing, members: number[]): void {
    for (const member of members) {
      ring.members.push(member);
      this.#ringOf.set(member, ring.number);
    }
  }

  /** Returns the accounts that were in no ring before, and are now. */
  join(accountId: string, joins: Join[]): string[] {
    const ids = new Set([accountId].concat(...joins.map(({ accounts }) => accounts)));
    const newcomers: string[] = [];
    const rings: MemoryRing[] = [];
    for (const id of ids) {
      const ring = this.ringOf(id);
      if (!ring) newcomers.push(id);
      else if (!rings.includes(ring)) rings.push(ring);
    }
    if (rings.length === 0 && newcomers.length < this.leastSize) return [];
    // The largest takes the others over, so that no account moves often.
    const [ring = this.#make(), ...others] = rings.sort(largestFirst);
    this.#admit(
      ring,
      newcomers.map((id) => this.accountIds.idOf(id)),
    );
    for (const { tie } of joins) ring.tiedBy.add(tie.kind);
    for (const other of others) {
      this.#admit(ring, other.members);
      for (const kind of other.tiedBy) ring.tiedBy.add(kind);
      ring.since = Math.min(ring.since, other.since);
      this.#rings.delete(other.number);
    }
    return newcomers;
  }
}
