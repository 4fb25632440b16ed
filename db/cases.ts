import { and, eq } from "drizzle-orm";
import { newId } from "@/lib/ids";
import { SCORED_LEVELS, type ScoredLevel } from "@/lib/words";
import type { Reader, Tx } from "./connection";
import { first } from "./rows";
import { cases } from "./schema";

export type Case = typeof cases.$inferSelect;
export type Evidence = Pick<Case, "accountId" | "kind" | "riskLevel" | "summary">;

const gravity = (level: ScoredLevel | null): number => (level ? SCORED_LEVELS.indexOf(level) : -1);

/** Opens a case, or adds to the one that is open for this account and kind. */
export async function addEvidence(
  tx: Tx,
  evidence: Evidence,
  now: number,
): Promise<{ id: string; opened: boolean }> {
  const { accountId, kind, riskLevel, summary } = evidence;
  const open = await findOpenCase(tx, accountId, kind);
  if (!open) {
    const id = newId("case");
    await tx
      .insert(cases)
      .values({ id, ...evidence, status: "open", createdAt: now, updatedAt: now });
    return { id, opened: true };
  }
  const headline = gravity(riskLevel) >= gravity(open.riskLevel) ? { riskLevel, summary } : {};
  await tx
    .update(cases)
    .set({ ...headline, updatedAt: now })
    .where(eq(cases.id, open.id));
  return { id: open.id, opened: false };
}

export async function findCase(db: Reader, id: string): Promise<Case | null> {
  return first(await db.select().from(cases).where(eq(cases.id, id)));
}

/** Says whether it was still open. */
export async function resolveOpenCase(
  tx: Tx,
  id: string,
  resolution: Pick<Case, "verdict" | "note" | "resolvedBy" | "resolvedAt">,
): Promise<boolean> {
  const open = and(eq(cases.id, id), eq(cases.status, "open"));
  return (
    (
      await tx
        .update(cases)
        .set({ ...resolution, status: "resolved" })
        .where(open)
        .returning({ id: cases.id })
    ).length > 0
  );
}

export async function findOpenCase(
  db: Reader,
  accountId: string,
  kind: Case["kind"],
): Promise<Case | null> {
  return first(
    await db
      .select()
      .from(cases)
      .where(and(eq(cases.accountId, accountId), eq(cases.kind, kind), eq(cases.status, "open"))),
  );
}
