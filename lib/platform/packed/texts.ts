import { Column } from "./column";
import { unpacking } from "./unpacking";

const PAGE_SIZE = 1024;
const FULL_AT = 0.7;

/** Random, so that nobody can sign up with addresses that all collide. No id depends on it. */
const SEED = Math.floor(Math.random() * 2 ** 32);

/** FNV-1a, with its high bits stirred into the low ones, which choose the slot. */
function hashOf(text: string): number {
  let hash = SEED;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}

interface Page {
  bytes: Buffer;
  encoding: "utf8" | "utf16le";
  ends: Uint32Array;
}

function pack(texts: string[]): Page {
  // JSON can spell half of a surrogate pair, which UTF-8 would lose.
  const encoding = texts.some((text) => /\p{Cs}/u.test(text)) ? "utf16le" : "utf8";
  let end = 0;
  const ends = Uint32Array.from(texts, (text) => (end += Buffer.byteLength(text, encoding)));
  const bytes = Buffer.alloc(end);
  texts.forEach((text, place) => bytes.write(text, ends[place - 1] ?? 0, encoding));
  return { bytes, encoding, ends };
}

/** Numbers distinct texts from 1, and keeps each once, outside the JavaScript heap. Null has the id 0. */
export class Texts {
  readonly #pages: Page[] = [];
  /** The newest texts, until they fill a page. */
  #loose: string[] = [];
  #count = 0;
  /** A hash table of ids, in which a collision takes the next free slot. */
  #slots = new Uint32Array(16);
  /** A byte of each text's hash, which spares unpacking the texts that it collides with. */
  readonly #checks = new Column(Uint8Array);

  /** One text is often asked for many times in a row. */
  #lastText: string | null = null;
  #lastId = 0;

  /** Adds the text if it is new. */
  idOf(text: string | null): number {
    return text === null ? 0 : this.#lookUp(text, true);
  }

  /** 0 for a text that was never added. */
  find(text: string): number {
    return this.#lookUp(text, false);
  }

  /** For an id that is not 0. */
  readonly text = unpacking((id) => this.#unpack(id));

  textOrNull(id: number): string | null {
    return id === 0 ? null : this.text(id);
  }

  #lookUp(text: string, mayAdd: boolean): number {
    if (text === this.#lastText) return this.#lastId;
    const hash = hashOf(text);
    const slot = this.#slotOf(text, hash);
    const id = this.#slots[slot] || (mayAdd ? this.#add(text, hash, slot) : 0);
    if (id === 0) return 0;
    this.#lastText = text;
    return (this.#lastId = id);
  }

  #unpack(id: number): string {
    const page = this.#pages[Math.floor((id - 1) / PAGE_SIZE)];
    const place = (id - 1) % PAGE_SIZE;
    if (!page) return this.#loose[place] ?? "";
    return page.bytes.toString(page.encoding, place && page.ends[place - 1], page.ends[place]);
  }

  /** The slot that has the text, or else the free one where it belongs. */
  #slotOf(text: string, hash: number): number {
    const last = this.#slots.length - 1;
    for (let slot = hash & last; ; slot = (slot + 1) & last) {
      const id = this.#slots[slot];
      if (!id || (this.#checks.get(id) === hash >>> 24 && this.text(id) === text)) return slot;
    }
  }

  #add(text: string, hash: number, slot: number): number {
    const id = (this.#count += 1);
    this.#slots[slot] = id;
    this.#checks.set(id, hash >>> 24);
    if (this.#loose.push(text) === PAGE_SIZE) {
      this.#pages.push(pack(this.#loose));
      this.#loose = [];
    }
    if (id > this.#slots.length * FULL_AT) this.#grow();
    return id;
  }

  #grow(): void {
    this.#slots = new Uint32Array(this.#slots.length * 2);
    for (let id = 1; id <= this.#count; id++) {
      const text = this.#unpack(id);
      this.#slots[this.#slotOf(text, hashOf(text))] = id;
    }
  }
}
