const PAGE_BITS = 14;
const PAGE_SIZE = 2 ** PAGE_BITS;

type Page = Uint8Array | Uint32Array | Float64Array;

/**
 * One number for each of millions of things, outside the JavaScript heap, where an object for each would take
 * several times the room. It grows by pages, so nothing is copied. What was never set is 0, and takes no memory.
 */
export class Column {
  readonly #pages: (Page | undefined)[] = [];

  constructor(private readonly PageType: new (size: number) => Page = Uint32Array) {}

  get(index: number): number {
    return this.#pages[index >>> PAGE_BITS]?.[index & (PAGE_SIZE - 1)] ?? 0;
  }

  set(index: number, value: number): void {
    if (value === 0 && !this.#pages[index >>> PAGE_BITS]) return;
    const page = (this.#pages[index >>> PAGE_BITS] ??= new this.PageType(PAGE_SIZE));
    page[index & (PAGE_SIZE - 1)] = value;
  }

  /** Where each entry is the index of the next, and 0 ends the chain: the first indexes from `first` on. */
  chain(first: number, atMost = Infinity): number[] {
    const indexes: number[] = [];
    for (let index = first; index !== 0 && indexes.length < atMost; index = this.get(index))
      indexes.push(index);
    return indexes;
  }
}
