/** Lets one process migrate at a time, through a pooler too, and passes the turn on as soon as that process dies. */
import type pg from "pg";
import { SECOND, sleep } from "@/lib/platform/time";
import { only } from "../../rows";
import { Client } from "../client";
import { TRY_MIGRATING } from "../locking";
import { settingsOf } from "../peer";

/** Should its machine vanish without closing the connection, the holder loses its turn after this long. */
const SILENCE = 30 * SECOND;

/** Asks again and again. A statement that waited for the lock would make an index's build wait for it in turn. */
async function take(holder: pg.Client, onWait: () => void): Promise<void> {
  for (let tries = 0; ; tries++) {
    await holder.query(
      `begin isolation level read committed; set local idle_in_transaction_session_timeout = ${SILENCE}`,
    );
    if (only((await holder.query<{ taken: boolean }>(TRY_MIGRATING)).rows).taken) return;
    await holder.query("rollback");
    if (tries === 0) onWait();
    await sleep(250);
  }
}

/** The lock belongs to a transaction on a connection of its own, which reads no table and so is in nobody's way. */
export async function inTurn(
  url: string,
  onWait: () => void,
  work: () => Promise<void>,
): Promise<void> {
  const holder = new Client(settingsOf(url)).on("error", () => undefined);
  let pulse: NodeJS.Timeout | undefined;
  try {
    await holder.connect();
    await take(holder, onWait);
    // If the turn is lost all the same, `advance` keeps any step from being done twice.
    pulse = setInterval(() => void holder.query("select").catch(() => undefined), SILENCE / 6);
    await work();
  } finally {
    clearInterval(pulse);
    await holder.end();
  }
}
