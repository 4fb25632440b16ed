/** Older calls to Stripe are packed by the hundred: alone they would take more disk than all else together. */
import { promisify } from "node:util";
import { deflateRaw, deflateRawSync, inflateRawSync } from "node:zlib";
import { and, desc, eq, gt, gte, inArray, lt, lte, notLike, type SQL } from "drizzle-orm";
import type { Database, Reader, Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { bare, bulkInserter, insertAll } from "@/db/prepared";
import { only } from "@/db/rows";
import { callPacks, packedRequests, stripeCalls } from "@/db/schema";
import { newId } from "@/lib/platform/ids";

type Call = typeof stripeCalls.$inferSelect;
type Pack = typeof callPacks.$inferSelect;

export const CALLS_IN_A_PACK = 400;

/** However old they are, this many stay loose, for the health checks. */
const KEPT_LOOSE = 5000;

export const kindOf = (subject: string): string | undefined => subject.split("_")[0];

const unpack = (body: Buffer): Call[] => JSON.parse(inflateRawSync(body).toString()) as Call[];

type PackedRequest = typeof packedRequests.$inferSelect;

const requestsOf = (calls: Call[]): PackedRequest[] =>
  calls.flatMap(({ requestId, subject }) => (requestId ? { requestId, subject } : []));

const addRequests = bulkInserter<PackedRequest>((tx, rows) =>
  tx.insert(packedRequests).values(rows.map(bare)).onConflictDoNothing().prepare(),
);

async function deleteRequests(tx: Tx, calls: Call[]): Promise<void> {
  const ids = requestsOf(calls).map(({ requestId }) => requestId);
  await tx.delete(packedRequests).where(inArray(packedRequests.requestId, ids));
}

/** The calls are in the order of their subjects. */
export async function packOf(calls: Call[]): Promise<Pack> {
  return {
    id: newId("pack"),
    firstSubject: only(calls).subject,
    lastSubject: only(calls.slice(-1)).subject,
    createdAt: Math.min(...calls.map((call) => call.createdAt)),
    body: await promisify(deflateRaw)(JSON.stringify(calls)),
  };
}

export async function addPack(tx: Tx, pack: Pack, calls: Call[]): Promise<void> {
  await tx.insert(callPacks).values(pack);
  await insertAll(tx, addRequests, requestsOf(calls));
}

/** Calls that were made before the time, and are not among the newest. Yields after each pack. */
export async function* packCalls(db: Database, before: number): AsyncGenerator<void> {
  const [edge] = await db.longRead
    .select({ id: stripeCalls.id })
    .from(stripeCalls)
    .orderBy(desc(stripeCalls.id))
    .offset(KEPT_LOOSE)
    .limit(1);
  for (let after = ""; edge;) {
    const old = and(
      gt(stripeCalls.subject, after),
      lte(stripeCalls.id, edge.id),
      lt(stripeCalls.createdAt, before),
      // A run's page names many Customers, and an erasure must be able to find each.
      notLike(stripeCalls.subject, "run%"),
    );
    // By subject, so that a pack answers for a narrow range of them.
    const found = await db.longRead
      .select()
      .from(stripeCalls)
      .where(old)
      .orderBy(stripeCalls.subject)
      .limit(CALLS_IN_A_PACK);
    // A pack that reached from attempts into scans would answer for every later attempt.
    const calls = found.filter(
      ({ subject }) => kindOf(subject) === kindOf(found[0]?.subject ?? ""),
    );
    if (calls.length === 0) return;
    const pack = await packOf(calls);
    await db.write(
      async (tx) => {
        const ids = calls.map(({ id }) => id);
        // Another worker, or an erasure, may have taken some meanwhile.
        const left = await tx
          .select({ id: stripeCalls.id })
          .from(stripeCalls)
          .where(inArray(stripeCalls.id, ids));
        if (left.length < ids.length) return;
        await tx.delete(stripeCalls).where(inArray(stripeCalls.id, ids));
        await addPack(tx, pack, calls);
      },
      [lock.archive],
    );
    // The last subject may have more calls.
    after = calls.findLast(({ subject }) => subject !== pack.lastSubject)?.subject ?? after;
    yield;
  }
}

function packsAround(db: Reader, subject: string): Promise<{ id: string; body: Buffer }[]> {
  return db
    .select({ id: callPacks.id, body: callPacks.body })
    .from(callPacks)
    .where(and(gte(callPacks.lastSubject, subject), lte(callPacks.firstSubject, subject)));
}

export async function listPackedCalls(db: Reader, subject: string): Promise<Call[]> {
  return (await packsAround(db, subject)).flatMap(({ body }) =>
    unpack(body).filter((call) => call.subject === subject),
  );
}

export async function deletePackedCalls(tx: Tx, subjects: string[]): Promise<void> {
  const gone = new Set(subjects);
  const done = new Set<string>();
  for (const subject of subjects) {
    for (const { id, body } of await packsAround(tx, subject)) {
      if (done.has(id)) continue;
      done.add(id);
      const calls = unpack(body);
      const kept = calls.filter((call) => !gone.has(call.subject));
      await deleteRequests(
        tx,
        calls.filter((call) => gone.has(call.subject)),
      );
      await tx
        .update(callPacks)
        .set({ body: deflateRawSync(JSON.stringify(kept)) })
        .where(eq(callPacks.id, id));
    }
  }
}

export async function deletePacks(tx: Tx, chosen: SQL): Promise<void> {
  const gone = await tx.delete(callPacks).where(chosen).returning({ body: callPacks.body });
  for (const { body } of gone) await deleteRequests(tx, unpack(body));
}
