/** The connections to one PostgreSQL. While it is away every query fails at once, and when it is back they work again. */
import { Socket } from "node:net";
import pg from "pg";
import { StoreError } from "@/lib/platform/errors";
import { MINUTE, SECOND } from "@/lib/platform/time";
import { classify, UNREACHABLE } from "./errors";
import { LOCK_PATIENCE } from "./locking";
import { encode, types } from "./values";
import { watch } from "./watch";

/** Runs one statement, and returns its rows as arrays. */
export type Run = (sql: string, params: unknown[]) => Promise<{ rows: unknown[][] }>;

/** Told when PostgreSQL goes away, with the cause, and with null when it is back. */
export type OnOutage = (cause: string | null) => void;

type Use = "write" | "read" | "longRead";

// A process that freezes inside a transaction loses its locks before the others give up on them.
const SESSION = `set lock_timeout = '${LOCK_PATIENCE}ms'; set idle_in_transaction_session_timeout = '8s';
  set statement_timeout = '10min'; set jit = off;
  select set_config('synchronous_commit', 'on', false) where current_setting('synchronous_commit') = 'off'`;

// A statement keeps the plan that it got while its table was small, until the table is next analysed.
// Reading all of a table that grows meanwhile, as in an import, would keep other writes waiting.
const WRITER_SESSION = `${SESSION}; set enable_seqscan = off`;

const NAMED_AT_MOST = { statements: 600, params: 60 };
const PACKET_BYTES = 16 * 1024;

export const settingsOf = (url: string): pg.ClientConfig => ({
  connectionString: url,
  fallback_application_name: "gatehouse",
  connectionTimeoutMillis: 10 * SECOND,
  keepAlive: true,
  keepAliveInitialDelayMillis: 10 * SECOND,
  types,
});

export class Server {
  /** Set while PostgreSQL is away. */
  outage: string | null = null;
  readonly #pools: Record<Use, pg.Pool>;
  readonly #sockets = new Set<Socket>();
  readonly #names = new Map<string, string>();
  readonly #closing = new AbortController();
  readonly #watching: Promise<void>;
  #reading: Promise<pg.PoolClient> | null = null;

  constructor(url: string, sizes: Record<Use, number>, onOutage?: OnOutage) {
    const open = (max: number, session = SESSION): pg.Pool =>
      new pg.Pool({
        ...settingsOf(url),
        max,
        pipeline: true,
        idleTimeoutMillis: 10 * MINUTE,
        stream: () => this.#newSocket(),
      })
        // A connection's error also fails its queries, which is where it is dealt with.
        .on("error", () => undefined)
        .on("connect", (client) => {
          client.on("error", () => undefined);
          client.query(session).catch(() => client.connection.stream.destroy());
        });
    this.#pools = {
      write: open(sizes.write, WRITER_SESSION),
      read: open(sizes.read),
      longRead: open(sizes.longRead),
    };
    this.#watching = watch(settingsOf(url), this.#closing.signal, (cause) => {
      if ((cause === null) !== (this.outage === null)) onOutage?.(cause);
      this.outage = cause === null ? null : UNREACHABLE;
      if (cause !== null) this.#hangUp();
    });
  }

  #newSocket(): Socket {
    const socket = new Socket().once("close", () => this.#sockets.delete(socket));
    this.#sockets.add(socket);
    // Requests that were queued for a connection must not each wait for one that can't be made.
    if (this.outage) process.nextTick(() => socket.destroy());
    return socket;
  }

  #hangUp(): void {
    for (const socket of this.#sockets) socket.destroy();
  }

  /** The caller releases it. */
  async connect(use: Use): Promise<pg.PoolClient> {
    if (this.outage) throw new StoreError(this.outage);
    return this.#pools[use].connect().catch((cause: unknown) => {
      const refused = cause instanceof pg.DatabaseError && classify(cause);
      if (refused instanceof StoreError) throw refused;
      throw new StoreError(UNREACHABLE, { cause });
    });
  }

  /** A named statement is parsed once on each connection, and planned once if one plan fits all values. */
  #nameOf(text: string, params: number): string | undefined {
    // A long list of values is seldom as long again, but a bulk insert comes in a few sizes.
    const recurs = params <= NAMED_AT_MOST.params || text.startsWith("insert ");
    const fits = recurs && this.#names.size < NAMED_AT_MOST.statements;
    if (fits && !this.#names.has(text)) this.#names.set(text, `q${this.#names.size}`);
    return this.#names.get(text);
  }

  /** Statements that are run without waiting for each other leave in one packet. */
  run(client: pg.PoolClient, sql: string, params: unknown[], named = true): ReturnType<Run> {
    const { stream } = client.connection;
    // PostgreSQL can begin on a full one while the next is put together.
    if (stream.writableLength > PACKET_BYTES) stream.uncork();
    if (stream.writableCorked === 0) {
      stream.cork();
      setImmediate(() => stream.uncork());
    }
    const { text, values } = encode(sql, params);
    const name = named ? this.#nameOf(text, values.length) : undefined;
    // pg clones a query's own properties, slowly, and leaves inherited ones as they are.
    const query = Object.create({ name, text, values, rowMode: "array" }) as pg.QueryArrayConfig;
    return new Promise((resolve, reject) =>
      client.query(query, (error, result) => (error ? reject(classify(error)) : resolve(result))),
    );
  }

  #reader(): Promise<pg.PoolClient> {
    return (this.#reading ??= this.connect("read").then(
      (client) =>
        client.once("end", () => {
          this.#reading = null;
          client.release(true);
        }),
      (error: unknown) => {
        this.#reading = null;
        throw error;
      },
    ));
  }

  /** Short reads share one connection, without waiting for each other's answers. */
  readonly read: Run = async (sql, params) => this.run(await this.#reader(), sql, params);

  /** A long read has a connection to itself, and is planned for its own values. */
  readonly longRead: Run = async (sql, params) => {
    const client = await this.connect("longRead");
    return this.run(client, sql, params, false).finally(() => client.release());
  };

  async close(): Promise<void> {
    this.#closing.abort();
    const cutOff = setTimeout(() => this.#hangUp(), 2 * SECOND);
    const ended = Object.values(this.#pools).map((pool) => pool.end());
    await this.#reading?.then(
      (client) => client.end(),
      () => undefined,
    );
    await Promise.all([...ended, this.#watching]);
    clearTimeout(cutOff);
  }
}
