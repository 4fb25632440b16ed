/** The simulator's state. It is a SQLite file, so restarts and other processes see the same Stripe. */
import { randomBytes } from "node:crypto";
import Sqlite from "better-sqlite3";
import { noSuch } from "./errors";
import type { Fault } from "./faults";
import { toWire, type ObjectOf, type ObjectType, type StoredObject } from "./objects";

const TABLES = `
  create table if not exists objects (
    seq integer primary key, id text not null unique, type text not null,
    customer text, due_at integer, json text not null);
  create index if not exists objects_by_type on objects (type, seq);
  create index if not exists objects_by_customer on objects (customer, type, seq);
  create index if not exists objects_due on objects (due_at) where due_at is not null;
  create table if not exists usage (
    identifier text primary key, customer text not null, event_name text not null,
    value integer not null, at integer not null, billed integer not null default 0);
  create index if not exists usage_by_customer on usage (customer, event_name, billed);
  create table if not exists sightings (customer text, device text, primary key (customer, device));
  create index if not exists sightings_by_device on sightings (device);
  create table if not exists replies (
    key text primary key, request text not null, status integer not null, body text not null, at integer not null);
  create table if not exists outbox (seq integer primary key, json text not null);
  create table if not exists settings (key text primary key, json text not null);`;

interface Settings {
  faults: Fault[];
  /** How far the simulated clock is ahead, in seconds. */
  clockOffset: number;
  leavesSignalsPending: boolean;
}

const DEFAULTS: Settings = { faults: [], clockOffset: 0, leavesSignalsPending: false };

export const newStripeId = (prefix: string): string =>
  `${prefix}_sim${randomBytes(9).toString("hex")}`;

/** When the passing of time next changes the object. */
function dueAt(object: StoredObject): number | null {
  const renews =
    object.object === "subscription" &&
    !["canceled", "incomplete", "paused"].includes(object.status);
  return renews ? (object.items.data[0]?.current_period_end ?? null) : null;
}

export class Store {
  readonly #db: Sqlite.Database;
  readonly #statements = new Map<string, Sqlite.Statement>();

  constructor(file: string) {
    this.#db = new Sqlite(file, { timeout: 10_000 });
    this.#db.pragma("journal_mode = WAL");
    this.#db.pragma("synchronous = NORMAL");
    this.atomically(() => this.#db.exec(TABLES));
  }

  sql<Row = never>(source: string): Sqlite.Statement<unknown[], Row> {
    const statement = this.#statements.get(source) ?? this.#db.prepare(source);
    this.#statements.set(source, statement);
    return statement as Sqlite.Statement<unknown[], Row>;
  }

  atomically<T>(work: () => T): T {
    return this.#db.transaction(work).immediate();
  }

  /** The simulated time, in Unix seconds. */
  now(): number {
    return Math.floor(Date.now() / 1000) + this.setting("clockOffset");
  }

  setting<Key extends keyof Settings>(key: Key): Settings[Key] {
    const row = this.sql<{ json: string }>("select json from settings where key = ?").get(key);
    return row ? (JSON.parse(row.json) as Settings[Key]) : DEFAULTS[key];
  }

  set<Key extends keyof Settings>(key: Key, value: Settings[Key]): void {
    this.sql("replace into settings values (?, ?)").run(key, JSON.stringify(value));
  }

  /** Stores the object, and queues a webhook event about it if a type is given. */
  save<T extends StoredObject>(object: T, eventType?: string): T {
    this.sql(
      `insert into objects (id, type, customer, due_at, json) values (?, ?, ?, ?, ?)
       on conflict (id) do update set customer = excluded.customer, due_at = excluded.due_at, json = excluded.json`,
    ).run(
      object.id,
      object.object,
      "customer" in object ? object.customer : null,
      dueAt(object),
      JSON.stringify(object),
    );
    if (eventType) this.emit(eventType, { object });
    return object;
  }

  emit(type: string, data: { object: StoredObject; previous_attributes?: object }): void {
    this.queue({
      object: "event",
      api_version: "2026-12-16.endive",
      type,
      created: this.now(),
      data,
    });
  }

  /** Queues a webhook event of either kind: with a copy of its object, or thin. */
  queue(event: object): void {
    this.sql("insert into outbox (json) values (?)").run(
      toWire({ id: newStripeId("evt"), livemode: false, ...event }),
    );
  }

  find(id: string): StoredObject | null {
    const row = this.sql<{ json: string }>("select json from objects where id = ?").get(id);
    return row ? (JSON.parse(row.json) as StoredObject) : null;
  }

  /** Throws Stripe's error, naming the parameter, if there is no such object. */
  get<Type extends ObjectType>(type: Type, id: string, param = "id"): ObjectOf<Type> {
    const found = this.find(id);
    if (found?.object !== type) throw noSuch(type, id, param);
    return found as ObjectOf<Type>;
  }

  /** Newest first. */
  *all<Type extends ObjectType>(
    type: Type,
    { customer, after }: { customer?: string; after?: string } = {},
  ): Generator<ObjectOf<Type>> {
    type Row = { seq: number; json: string };
    const start = after
      ? this.sql<Row>("select seq from objects where id = ?").get(after)
      : undefined;
    const batch = this.sql<Row>(
      `select seq, json from objects where type = ? and seq < ? ${customer ? "and customer = ?" : ""}
       order by seq desc limit 128`,
    );
    for (let before = start?.seq ?? Number.MAX_SAFE_INTEGER; ;) {
      const rows = batch.all(type, before, ...(customer ? [customer] : []));
      if (rows.length === 0) return;
      for (const row of rows) {
        before = row.seq;
        yield JSON.parse(row.json) as ObjectOf<Type>;
      }
    }
  }

  close(): void {
    this.#db.close();
  }
}
