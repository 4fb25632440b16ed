import { and, eq } from "drizzle-orm";
import { newId } from "@/lib/ids";
import { SCORED_LEVELS, type ScoredLevel } from "@/lib/words";
import type { Tx } from "./connection";
import { cases } from "./schema";

export type Case = typeof cases.$inferSelect;
type Evidence = Pick<Case, "accountId" | "kind" | "riskLevel" | "summary">;

const gravity = (level: ScoredLevel | null): number => (level ? SCORED_LEVELS.indexOf(level) : -1);

/** Opens a case, or adds to the one that is open for this account and kind. Returns its id. */
export async function openCase(tx: Tx, evidence: Evidence, now: number): Promise<string> {
  const { accountId, kind, riskLevel, summary } = evidence;
  const [open] = await tx
    .select()
    .from(cases)
    .where(and(eq(cases.accountId, accountId), eq(cases.kind, kind), eq(cases.status, "open")));
  if (!open) {
    const id = newId("case");
    await tx
      .insert(cases)
      .values({ id, ...evidence, status: "open", createdAt: now, updatedAt: now });
    return id;
  }
  const headline = gravity(riskLevel) >= gravity(open.riskLevel) ? { riskLevel, summary } : {};
  await tx
    .update(cases)
    .set({ ...headline, updatedAt: now })
    .where(eq(cases.id, open.id));
  return open.id;
}
