import { and, desc, eq, isNull, type SQL } from "drizzle-orm";
import { newId } from "@/lib/ids";
import type { Reader, Tx } from "./connection";
import { first } from "./rows";
import { restrictions } from "./schema";

export type Restriction = typeof restrictions.$inferSelect;
type NewRestriction = Omit<typeof restrictions.$inferInsert, "id" | "createdAt">;

/** Each source keeps its own restrictions, so that none can lift another's. */
export type RestrictionKey = Pick<Restriction, "accountId" | "source" | "subject">;

const inForce = ({ accountId, source, subject }: RestrictionKey): SQL | undefined =>
  and(
    eq(restrictions.accountId, accountId),
    eq(restrictions.source, source),
    eq(restrictions.subject, subject),
    isNull(restrictions.liftedAt),
  );

export async function findRestriction(
  db: Reader,
  key: RestrictionKey,
): Promise<Restriction | null> {
  return first(await db.select().from(restrictions).where(inForce(key)));
}

export async function liftRestriction(
  tx: Tx,
  key: RestrictionKey,
  reason: string,
  now: number,
): Promise<void> {
  await tx.update(restrictions).set({ liftedAt: now, liftReason: reason }).where(inForce(key));
}

/** Takes the place of any that is in force under the same key. */
export async function imposeRestriction(
  tx: Tx,
  restriction: NewRestriction,
  now: number,
): Promise<void> {
  await liftRestriction(tx, restriction, "Replaced by a newer restriction.", now);
  await tx.insert(restrictions).values({ id: newId("res"), ...restriction, createdAt: now });
}

/** The account's restrictions, lifted ones too, newest first. */
export async function listRestrictions(db: Reader, accountId: string): Promise<Restriction[]> {
  return db
    .select()
    .from(restrictions)
    .where(eq(restrictions.accountId, accountId))
    .orderBy(desc(restrictions.createdAt), desc(restrictions.id))
    .limit(50);
}
