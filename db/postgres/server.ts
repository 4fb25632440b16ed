/** The connections to one PostgreSQL. While it is away every query fails at once, and when it is back they work again. */
import { Socket } from "node:net";
import pg from "pg";
import { StoreError } from "@/lib/platform/errors";
import { MINUTE, SECOND } from "@/lib/platform/time";
import { Client } from "./client";
import { classify, UNREACHABLE, UNWRITABLE } from "./errors";
import { optionOf, peerOf, settingsOf } from "./peer";
import { onReadOnly, READ_ONLY, REQUIRE_PRIMARY } from "./primary";
import { ANSWER_WITHIN, durability, tuning, type Use } from "./tuning";
import { encode } from "./values";
import { watch } from "./watch";

/** Runs one statement, and returns its rows as arrays. */
export type Run = (sql: string, params: unknown[]) => Promise<{ rows: unknown[][] }>;

/** Told when PostgreSQL goes away, with the cause, and with null when it is back. */
export type OnOutage = (cause: string | null) => void;

const NAMED_AT_MOST = { statements: 600, params: 60 };
const PACKET_BYTES = 16 * 1024;

export class Server {
  /** Set while PostgreSQL is away. */
  outage: string | null = null;
  readonly #pools: Record<Use, pg.Pool>;
  readonly #sockets = new Set<Socket>();
  readonly #names = new Map<string, string>();
  /** Direct connections whose server has been made read-only since they were made. */
  readonly #leftBehind = new WeakSet<pg.ClientBase>();
  readonly #closing = new AbortController();
  readonly #watching: Promise<void>;
  #reading: Promise<pg.PoolClient> | null = null;
  /**
   * Through a pooler each transaction may get another session, which other programs use too. So nothing
   * is left in one, and outside a transaction a connection has one statement under way at a time.
   */
  #isPooled: boolean;
  readonly #looksForPooler: boolean;

  constructor(url: string, sizes: Record<Use, number>, onOutage?: OnOutage) {
    const pgbouncer = optionOf(url, "pgbouncer");
    this.#isPooled = pgbouncer === "true";
    this.#looksForPooler = pgbouncer !== "false";
    const open = (use: Use): pg.Pool =>
      new pg.Pool({
        ...settingsOf(url),
        Client,
        max: sizes[use],
        pipeline: true,
        query_timeout: ANSWER_WITHIN[use],
        idleTimeoutMillis: 10 * MINUTE,
        stream: () => this.#newSocket(),
        // eslint-disable-next-line @typescript-eslint/no-misused-promises -- The pool waits for it, though its types don't say so.
        onConnect: (client) => this.#prepare(client as pg.PoolClient, use),
      })
        // A connection's error also fails its queries, which is where it is dealt with.
        .on("error", () => undefined);
    this.#pools = { write: open("write"), read: open("read"), longRead: open("longRead") };
    this.#watching = watch(settingsOf(url), this.#closing.signal, (cause) => {
      if ((cause === null) !== (this.outage === null)) onOutage?.(cause);
      this.outage = cause === null ? null : cause === READ_ONLY ? UNWRITABLE : UNREACHABLE;
      if (cause !== null) this.#hangUp();
    });
  }

  async #prepare(client: pg.PoolClient, use: Use): Promise<void> {
    client.on("error", () => undefined);
    onReadOnly(client, () => this.#leftBehind.add(client));
    const { isPooler, whyUnusable } = await peerOf(client);
    this.#isPooled ||= isPooler && this.#looksForPooler;
    // What one session of a pooler says is not true of the next, so there each transaction asks.
    if (this.#isPooled) return;
    if (whyUnusable) throw new Error(whyUnusable);
    await client.query(`${tuning(use, "session")}; ${durability("session")}`);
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
    const name = named && !this.#isPooled ? this.#nameOf(text, values.length) : undefined;
    // pg clones a query's own properties, slowly, and leaves inherited ones as they are.
    const query = Object.create({ name, text, values, rowMode: "array" }) as pg.QueryArrayConfig;
    return new Promise((resolve, reject) =>
      client.query(query, (error, result) => {
        if (!error && !this.#leftBehind.has(client)) return resolve(result);
        const failure = error ? classify(error) : new StoreError(UNWRITABLE);
        reject(failure);
        // The others are likely on that server too, where a commit may wait for a standby that has left.
        if (failure.message === UNWRITABLE) this.#hangUp();
      }),
    );
  }

  /** Takes the statements that begin a transaction. */
  begin(client: pg.PoolClient, sql: string, use: Use = "write"): ReturnType<Run> {
    // Statements that are sent as one are in the transaction even before its BEGIN.
    return this.run(
      client,
      this.#isPooled ? `${tuning(use, "local")}; ${sql}; ${REQUIRE_PRIMARY}` : sql,
      [],
      false,
    );
  }

  commit(client: pg.PoolClient): ReturnType<Run> {
    // After a failed statement COMMIT rolls back and reports no error. Any other statement reports one.
    return this.run(
      client,
      `${this.#isPooled ? durability("local") : "select"}; commit`,
      [],
      false,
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

  /** With a connection to itself, and planned for its own values. */
  async #readAlone(use: Use, sql: string, params: unknown[]): ReturnType<Run> {
    const client = await this.connect(use);
    if (!this.#isPooled)
      return this.run(client, sql, params, false).finally(() => client.release());
    try {
      // One round trip. After a failure the transaction stays open, so that the pooler drops its session.
      const [, result] = await Promise.all([
        this.begin(client, "begin", use),
        this.run(client, sql, params),
        this.run(client, "select; commit", []),
      ]);
      client.release();
      return result;
    } catch (error) {
      client.release(true);
      throw error;
    }
  }

  /** Short reads share one connection, without waiting for each other's answers, unless it is a pooler's. */
  readonly read: Run = async (sql, params) => {
    const shared = this.#isPooled ? null : await this.#reader();
    // Making that connection may have found the pooler.
    return shared && !this.#isPooled
      ? this.run(shared, sql, params)
      : this.#readAlone("read", sql, params);
  };

  readonly longRead: Run = (sql, params) => this.#readAlone("longRead", sql, params);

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
