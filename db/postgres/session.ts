/** A connection of its own, for work that comes before a store is open: migrating, and copying. */
import pg from "pg";
import { SECOND } from "@/lib/platform/time";
import { UsageError } from "@/lib/platform/usage-error";
import { only } from "../rows";
import { adviceOn } from "./advice";
import { Client } from "./client";
import { causeOf } from "./errors";
import { peerOf, settingsOf } from "./peer";

/** A wrong login, database, schema or right: SQLSTATEs that only a change of set-up mends. */
const SET_UP = /^(28|3D|3F|42501|42P07)/;

/** Without the user and the password, for messages. */
export function nameOf(url: string): string {
  const [, address = ""] = /^\w+:\/\/(?:[^/?#]*@)?([^?#]*)/.exec(url) ?? [];
  return `PostgreSQL at ${address}`;
}

async function checkServer(client: pg.Client): Promise<void> {
  // A pooler lets a client in while its database is down, and then keeps it waiting for minutes.
  const timer = setTimeout(
    () => client.connection.stream.destroy(new Error("it does not answer")),
    10 * SECOND,
  );
  const { whyUnusable } = await peerOf(client).finally(() => clearTimeout(timer));
  if (whyUnusable) throw new Error(whyUnusable);
  const { rows } = await client.query<{ version: number; encoding: string }>(
    "select current_setting('server_version_num')::int / 10000 as version, current_setting('server_encoding') as encoding",
  );
  const { version, encoding } = only(rows);
  if (version < 15) throw new UsageError(`It is version ${version}, and 15 or later is needed.`);
  if (encoding !== "UTF8")
    throw new UsageError(
      `Its encoding is ${encoding}. Make the database with \`createdb --encoding UTF8 --template template0\`.`,
    );
}

/** A transaction that the work leaves open is rolled back. */
export async function inSession<T>(
  url: string,
  work: (client: pg.Client) => Promise<T>,
): Promise<T> {
  let client: pg.Client | undefined;
  try {
    // An error of the connection also fails the query in hand, or the next.
    client = new Client(settingsOf(url)).on("error", () => undefined);
    await client.connect();
    await checkServer(client);
    return await work(client);
  } catch (cause) {
    const advice = adviceOn(cause);
    const isSetUp =
      advice !== null ||
      cause instanceof UsageError ||
      (cause instanceof pg.DatabaseError && SET_UP.test(cause.code ?? ""));
    const message = `Could not use ${nameOf(url)}: ${causeOf(cause)}`;
    throw new (isSetUp ? UsageError : Error)(advice ? `${message}. ${advice}` : message, { cause });
  } finally {
    await client?.end();
  }
}
