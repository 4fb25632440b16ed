/** Raising an alert. Its words name no person, since it leaves for a service from which nothing can be erased. */
import type { Reader, Tx } from "@/db/connection";
import { lock, readLocked } from "@/db/locks";
import type { Ring } from "@/db/queries/cases/rings";
import { addAlert, listDestinations, type Alert } from "@/db/queries/system/alerts";
import { ensureJob } from "@/db/queries/system/jobs";
import { getMeta, setMeta } from "@/db/queries/system/meta";
import { newId } from "@/lib/platform/ids";
import { HOUR } from "@/lib/platform/time";
import { listed, plural } from "@/lib/risk/phrases";
import type { AlertEvent, AlertKind, RingTieKind } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";

export type News = Pick<Alert, "event" | "text" | "path">;

export const kindOf = (event: AlertEvent): AlertKind =>
  event === "health_red" || event === "health_green" ? "health" : event;

/** For a watcher, which need not look while nobody would be told. */
export const isWanted = async (db: Reader, kind: AlertKind): Promise<boolean> =>
  (await listDestinations(db)).some(({ kinds }) => kinds.includes(kind));

/** Call it in the commit of the fact. */
export async function raiseAlert({ now, silent }: Services, tx: Tx, news: News): Promise<void> {
  if (silent) return;
  // Locked, or an admin could remove one before its alert is stored.
  const wanting = await readLocked(
    tx,
    async () =>
      (await listDestinations(tx)).filter(({ kinds }) => kinds.includes(kindOf(news.event))),
    (found) => found.map(({ id }) => lock.row("destination", id)),
  );
  for (const { id, state, quietUntil } of wanting) {
    await addAlert(tx, { id: newId("alr"), destinationId: id, ...news, createdAt: now() });
    if (state !== "stopped") await ensureJob(tx, "deliver_alerts", id, Math.max(now(), quietUntil));
  }
}

const TIES: Record<Exclude<RingTieKind, "domain">, string> = {
  device: "a device",
  mailbox: "a mailbox",
  card: "a card",
  series: "a series of names",
  browser: "a browser",
};

export async function alertOfRing(services: Services, tx: Tx, ring: Ring | null): Promise<void> {
  if (!ring) return;
  const ties = ring.ties.map(({ kind, label }) =>
    kind === "domain" ? `the domain ${label}` : TIES[kind],
  );
  await raiseAlert(services, tx, {
    event: "ring",
    text: `A ring of ${plural(ring.size, "account")} has formed, tied by ${listed([...new Set(ties)])}.`,
    path: `/admin/cases?open=${ring.id}`,
  });
}

/** Call it for as long as a surge lasts. It is a new one only after an hour without. */
export async function alertOfSurge(services: Services, tx: Tx, text: string): Promise<void> {
  await tx.locking.acquire([lock.row("surge")]);
  const seenAt = Number(await getMeta(tx, "surge_seen_at"));
  await setMeta(tx, "surge_seen_at", String(services.now()));
  if (seenAt > services.now() - HOUR) return;
  await raiseAlert(services, tx, {
    event: "surge",
    text,
    path: "/admin/evaluations?type=registration",
  });
}
