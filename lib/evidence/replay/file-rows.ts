/** A file's rows, in columns. A row is an object only while it is being looked at. */
import { TextColumn } from "@/lib/platform/packed/collections";
import { Column } from "@/lib/platform/packed/column";
import type { Verdict } from "@/lib/risk/vocabulary";
import type { FileRow } from "./row";
import { SharedTexts } from "./shared-texts";

const LABELS: (Verdict | null)[] = [null, "abuse", "legitimate"];

export class FileRows implements Iterable<FileRow> {
  readonly texts = new SharedTexts();
  readonly #line = new Column();
  readonly #time = new Column(Float64Array);
  readonly #isLogin = new Column(Uint8Array);
  readonly #email = new TextColumn(this.texts.emails);
  readonly #ip = new TextColumn(this.texts.ips);
  readonly #userAgent = new TextColumn(this.texts.userAgents);
  readonly #deviceId = new TextColumn(this.texts.devices);
  readonly #fingerprint = new TextColumn(this.texts.fingerprints);
  readonly #externalId = new TextColumn(this.texts.externalIds);
  readonly #customer = new TextColumn(this.texts.customers);
  readonly #hasScore = new Column(Uint8Array);
  readonly #score = new Column(Float64Array);
  readonly #label = new Column(Uint8Array);
  readonly #undated = new Column(Uint8Array);
  readonly #listsUser = new Column(Uint8Array);
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** Returns the row's index. Its time is set apart, since a later row may have to settle how dates are read. */
  add(row: Omit<FileRow, "time">): number {
    const index = this.#length++;
    this.#line.set(index, row.line);
    this.#isLogin.set(index, Number(row.type === "login"));
    this.#email.set(index, row.email);
    this.#ip.set(index, row.ip);
    this.#userAgent.set(index, row.userAgent);
    this.#deviceId.set(index, row.deviceId);
    this.#fingerprint.set(index, row.fingerprint);
    this.#externalId.set(index, row.externalId);
    this.#customer.set(index, row.customer);
    this.#hasScore.set(index, Number(row.score !== null));
    this.#score.set(index, row.score ?? 0);
    this.#label.set(index, LABELS.indexOf(row.label));
    this.#undated.set(index, row.undated ? 1 : 0);
    this.#listsUser.set(index, row.listsUser ? 1 : 0);
    return index;
  }

  readonly setTime = (index: number, time: number): void => this.#time.set(index, time);

  emailAt(index: number): string | null {
    return this.#email.get(index);
  }

  at(index: number): FileRow {
    return {
      line: this.#line.get(index),
      time: this.#time.get(index),
      type: this.#isLogin.get(index) ? "login" : "registration",
      email: this.#email.get(index),
      ip: this.#ip.get(index),
      userAgent: this.#userAgent.get(index),
      deviceId: this.#deviceId.get(index),
      fingerprint: this.#fingerprint.get(index),
      externalId: this.#externalId.get(index),
      customer: this.#customer.get(index),
      score: this.#hasScore.get(index) ? this.#score.get(index) : null,
      label: LABELS[this.#label.get(index)] ?? null,
      undated: this.#undated.get(index) === 1,
      listsUser: this.#listsUser.get(index) === 1,
    };
  }

  /** In the file's order. */
  *[Symbol.iterator](): Generator<FileRow> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }

  times(): Float64Array {
    return new Float64Array(this.length).map((_, index) => this.#time.get(index));
  }

  /** The rows' indexes, oldest first. Of one moment, sign-ups go first, then the file's order. */
  inOrderOfTime(): Uint32Array {
    const [time, isLogin] = [this.#time, this.#isLogin];
    return new Uint32Array(this.length)
      .map((_, index) => index)
      .sort((a, b) => time.get(a) - time.get(b) || isLogin.get(a) - isLogin.get(b) || a - b);
  }
}
