/** The simulator's state. It is a SQLite file, so restarts and other processes see the same Stripe. */
import { randomUUID } from "node:crypto";
import Sqlite from "better-sqlite3";
import type { Clock } from "@/lib/platform/time";
import { noSuch } from "./errors";
import type { Fault } from "./faults";
import {
  DEFAULT_FIELDS,
  toWire,
  type ObjectOf,
  type ObjectType,
  type StoredObject,
} from "./objects";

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
  create table if not exists uncounted_usage (identifier text primary key);
  create table if not exists sightings (customer text, device text, primary key (customer, device));
  create index if not exists sightings_by_device on sightings (device);
  create table if not exists replies (
    key text primary key, request text not null, status integer not null, body text not null, at integer not null);
  create table if not exists outbox (seq integer primary key, json text not null);
  create table if not exists settings (key text primary key, json text not null);`;

/** The three ways in which Stripe may say that an account lacks an API. */
type Lack = "route" | "version" | "access";

interface Settings {
  faults: Fault[];
  /** How far the simulated clock is ahead, in seconds. */
  clockOffset: number;
  leavesSignalsPending: boolean;
  /** Meter events are accepted, and not counted until `countUsage`. */
  delaysUsage: boolean;
  /** By the last part of each one's path, such as `customer_evaluations`. */
  missingApis: Record<string, Lack>;
  omitsNonPaymentSignal: boolean;
  eventPayload: "snapshot" | "thin";
}

const DEFAULTS: Settings = {
  faults: [],
  clockOffset: 0,
  leavesSignalsPending: false,
  delaysUsage: false,
  missingApis: {},
  omitsNonPaymentSignal: false,
  eventPayload: "snapshot",
};

const INCOMPLETE_SECONDS = 23 * 3600;

/** A UUID comes from a pool, where randomBytes asks the system each time. Its ends are random. */
export function newStripeId(prefix: string): string {
  const uuid = randomUUID();
  return `${prefix}_sim${uuid.slice(0, 6)}${uuid.slice(-12)}`;
}

/** When the passing of time next changes the object. */
function dueAt(object: StoredObject): number | null {
  if (object.object === "payment_intent")
    return object.status === "processing" ? (object._clearsAt ?? null) : null;
  if (object.object === "invoice")
    return object.status === "open" && !object._overdue ? object.due_date : null;
  if (object.object !== "subscription") return null;
  if (object.status === "incomplete") return object.created + INCOMPLETE_SECONDS;
  if (["canceled", "incomplete_expired", "paused"].includes(object.status)) return null;
  const ends = object.items.data.map((item) => item.current_period_end);
  return Math.min(...ends, object.cancel_at ?? Infinity);
}

function customerOf(object: StoredObject): string | null {
  if ("_customer" in object) return object._customer;
  return "customer" in object ? object.customer : null;
}

function revive(json: string): StoredObject {
  const stored = JSON.parse(json) as StoredObject;
  return Object.assign(structuredClone(DEFAULT_FIELDS[stored.object] ?? {}), stored);
}

function open(file: string): Sqlite.Database {
  const db = new Sqlite(file, { timeout: 10_000 });
  db.pragma("journal_mode = WAL");
  db.pragma("synchronous = NORMAL");
  db.transaction(() => db.exec(TABLES)).immediate();
  return db;
}

export class Store {
  readonly #db: Sqlite.Database;
  readonly #statements = new Map<string, Sqlite.Statement>();

  constructor(
    source: string | Sqlite.Database,
    private readonly ownClock?: Clock,
  ) {
    this.#db = typeof source === "string" ? open(source) : source;
  }

  /** The same state by another clock, which nobody else's requests go by. */
  withClock(clock: Clock): Store {
    return new Store(this.#db, clock);
  }

  sql<Row = never>(source: string): Sqlite.Statement<unknown[], Row> {
    const statement = this.#statements.get(source) ?? this.#db.prepare(source);
    this.#statements.set(source, statement);
    return statement as Sqlite.Statement<unknown[], Row>;
  }

  atomically<T>(work: () => T): T {
    return this.#db.transaction(work).immediate();
  }

  /** One transaction for work that awaits. Whatever else this process asks meanwhile becomes part of it. */
  async together<T>(work: () => Promise<T>): Promise<T> {
    this.#db.exec("begin immediate");
    try {
      const result = await work();
      this.#db.exec("commit");
      return result;
    } finally {
      if (this.#db.inTransaction) this.#db.exec("rollback");
    }
  }

  /** The simulated time, in Unix seconds. */
  now(): number {
    if (this.ownClock) return Math.floor(this.ownClock() / 1000);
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
    ).run(object.id, object.object, customerOf(object), dueAt(object), JSON.stringify(object));
    if (eventType) this.emit(eventType, { object });
    return object;
  }

  emit(type: string, data: { object: StoredObject; previous_attributes?: object }): void {
    if (this.setting("eventPayload") === "thin") return this.emitThin(`v1.${type}`, data.object);
    this.#queue({
      object: "event",
      api_version: "2026-12-16.endive",
      type,
      created: this.now(),
      data,
    });
  }

  /** A thin event names its object, and holds no copy of it. */
  emitThin(type: string, { id, object }: StoredObject): void {
    const path = object.replaceAll(".", "/");
    this.#queue({
      object: "v2.core.event",
      type,
      created: new Date(this.now() * 1000).toISOString(),
      related_object: {
        id,
        type: object,
        url: `${path.startsWith("v2/") ? "" : "/v1"}/${path}s/${id}`,
      },
    });
  }

  #queue(event: object): void {
    this.sql("insert into outbox (json) values (?)").run(
      toWire({ id: newStripeId("evt"), livemode: false, ...event }),
    );
  }

  find(id: string): StoredObject | null {
    const row = this.sql<{ json: string }>("select json from objects where id = ?").get(id);
    return row ? revive(row.json) : null;
  }

  /** Throws Stripe's error, naming the parameter, if there is no such object. */
  get<Type extends ObjectType>(type: Type, id: string, param = "id"): ObjectOf<Type> {
    const found = this.find(id);
    if (found?.object !== type || "_deleted" in found) throw noSuch(type, id, param);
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
        const object = revive(row.json);
        if (!("_deleted" in object)) yield object as ObjectOf<Type>;
      }
    }
  }

  close(): void {
    this.#db.close();
  }
}
