/** Older calls to Stripe are packed by the hundred: alone they would take more disk than all else together. */
import { promisify } from "node:util";
import { deflateRaw, deflateRawSync, inflateRawSync } from "node:zlib";
import { and, desc, eq, gt, gte, inArray, lt, lte, notLike } from "drizzle-orm";
import type { Database, Reader, Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { callPacks, stripeCalls } from "@/db/schema";
import { newId } from "@/lib/platform/ids";

type Call = typeof stripeCalls.$inferSelect;

const CALLS_IN_A_PACK = 400;

/** However old they are, this many stay loose, for the health checks. */
const KEPT_LOOSE = 5000;

const kindOf = (subject: string): string | undefined => subject.split("_")[0];

const pack = (calls: Call[]): Promise<Buffer> => promisify(deflateRaw)(JSON.stringify(calls));
const unpack = (body: Buffer): Call[] => JSON.parse(inflateRawSync(body).toString()) as Call[];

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
    const [first, last] = [calls[0], calls.at(-1)];
    if (!first || !last) return;
    const row = {
      id: newId("pack"),
      firstSubject: first.subject,
      lastSubject: last.subject,
      createdAt: Math.min(...calls.map((call) => call.createdAt)),
      body: await pack(calls),
    };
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
        await tx.insert(callPacks).values(row);
      },
      [lock.archive],
    );
    // The last subject may have more calls.
    after = calls.findLast(({ subject }) => subject !== last.subject)?.subject ?? after;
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
      const kept = unpack(body).filter((call) => !gone.has(call.subject));
      await tx
        .update(callPacks)
        .set({ body: deflateRawSync(JSON.stringify(kept)) })
        .where(eq(callPacks.id, id));
    }
  }
}
