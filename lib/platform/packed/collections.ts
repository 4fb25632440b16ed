/** Collections for millions of texts, which hold only the texts' ids. */
import { Column } from "./column";
import { Texts } from "./texts";
import { unpacking } from "./unpacking";

/** A text or null for each of millions of things. Columns that share their `Texts` keep a text once between them. */
export class TextColumn {
  readonly #ids = new Column();

  constructor(private readonly texts = new Texts()) {}

  get(index: number): string | null {
    return this.texts.textOrNull(this.#ids.get(index));
  }

  set(index: number, text: string | null): void {
    this.#ids.set(index, this.texts.idOf(text));
  }
}

/** A small object for each of millions of things, most of which have the same as many others. */
export class JsonColumn<Value> {
  readonly #ids = new Column();
  readonly #texts = new Texts();
  readonly #parse = unpacking((id) => JSON.parse(this.#texts.text(id)) as Value);

  /** For an index that has been set. */
  get(index: number): Value {
    return this.#parse(this.#ids.get(index));
  }

  set(index: number, value: Value): void {
    this.#ids.set(index, this.#texts.idOf(JSON.stringify(value)));
  }
}

/** In place of a `Map` from text to number. A text that was never set has 0. */
export class NumberByText {
  readonly #numbers = new Column();

  constructor(private readonly texts = new Texts()) {}

  get(text: string): number {
    return this.#numbers.get(this.texts.find(text));
  }

  set(text: string, value: number): void {
    this.#numbers.set(this.texts.idOf(text), value);
  }
}

/** In place of a `Set` of texts. */
export class TextSet {
  readonly #isIn = new Column(Uint8Array);

  constructor(private readonly texts = new Texts()) {}

  has(text: string): boolean {
    return this.#isIn.get(this.texts.find(text)) === 1;
  }

  add(text: string): void {
    this.#isIn.set(this.texts.idOf(text), 1);
  }
}
