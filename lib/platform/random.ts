const LETTERS = "abcdefghijklmnopqrstuvwxyz";
const DIGITS = "0123456789";
export const ALPHANUMERIC = LETTERS + DIGITS;
export const HEX = `${DIGITS}abcdef`;

/** A seeded stream of chances (mulberry32). */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed, 0x9e3779b1);
  }

  between(low: number, high: number): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return low + (((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32) * (high - low);
  }

  /** Both ends are included. */
  int(low: number, high: number): number {
    return Math.floor(this.between(low, high + 1));
  }

  /** Like `int`, but small numbers are the commonest, as with the sizes of groups. */
  few(low: number, high: number): number {
    return Math.floor(low * ((high + 1) / low) ** this.between(0, 1));
  }

  chance(share: number): boolean {
    return this.between(0, 1) < share;
  }

  /** An item that is listed twice is twice as likely. */
  pick<T>(items: readonly T[]): T {
    const item = items[this.int(0, items.length - 1)];
    if (item === undefined) throw new Error("There is nothing to pick from.");
    return item;
  }

  /** Picks so many of the items, and none of them twice. */
  sample<T>(items: readonly T[], count: number): T[] {
    const left = [...items];
    return several(count, () => left.splice(this.int(0, left.length - 1), 1)).flat();
  }

  text(length: number, alphabet = LETTERS): string {
    return several(length, () => alphabet.charAt(this.int(0, alphabet.length - 1))).join("");
  }

  digits(length: number): string {
    return this.text(length, DIGITS);
  }
}

export function several<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

/** Makes each key's value on first use, and keeps it. */
export function remembered<K, V>(make: (key: K) => V): (key: K) => V {
  const values = new Map<K, V>();
  return (key) => {
    const value = values.get(key) ?? make(key);
    values.set(key, value);
    return value;
  };
}

/** A value that is replaced once a period, and not at the same moment for everybody. */
export function renewed<V>(random: Random, period: number, make: () => V): (time: number) => V {
  const phase = random.between(0, period);
  const value = remembered<number, V>(make);
  return (time) => value(Math.floor((time + phase) / period));
}
