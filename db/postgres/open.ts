import type { Database } from "../connection";
import { migrate } from "./migrate";
import { queriesOn } from "./queries";
import { Server, type OnOutage } from "./server";
import { Writer, WRITERS } from "./writer";

/** Opens the database, making and migrating its tables if need be. */
export async function openPostgres(url: string, onOutage?: OnOutage): Promise<Database> {
  await migrate(url);
  const server = new Server(url, { write: WRITERS, read: 4, longRead: 4 }, onOutage);
  const writer = new Writer(server);
  return {
    read: queriesOn(server.read),
    longRead: queriesOn(server.longRead),
    write: writer.write,
    lastWriteError: () => writer.lastWriteError,
    outage: () => server.outage,
    close: () => writer.idle().then(() => server.close()),
  };
}
