import { lock } from "@/db/locks";
import { assignOpenCases, followRing, listOpenCaseIds } from "@/db/queries/cases/ring-verdicts";
import { findOldestOpenCase } from "@/db/queries/dashboard/rings";
import { findOperator } from "@/db/queries/operators/operators";
import type { OperatorContext } from "@/lib/auth/sessions";
import { inBatches } from "@/lib/platform/batches";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { yieldToRequests } from "@/lib/platform/yield-to-requests";
import { audit } from "../audit";

const BATCH = 200;

/** Assigns the ring's open cases. An empty email takes them from whoever has them. */
export async function assignRing(
  context: OperatorContext,
  ringId: string,
  email: string,
): Promise<Result<null>> {
  const { db } = context;
  const ring = await followRing(db.read, ringId);
  const assignee = email === "" ? null : (await findOperator(db.read, email))?.email;
  if (!ring || assignee === undefined) return fail("not_found");
  const before = { assignee: (await findOldestOpenCase(db.read, ring.id))?.assignee ?? null };
  const batches = [...inBatches(await listOpenCaseIds(db.longRead, ring.id), BATCH)];
  for (const batch of batches) {
    await db.write(
      async (tx) => {
        await assignOpenCases(tx, batch, assignee);
        if (batch !== batches[0]) return;
        const act = { subject: ring.id, before, after: { assignee } };
        await audit(context, tx, { action: "case_assigned", ...act });
      },
      [lock.team, lock.ring(ring.id)],
    );
    await yieldToRequests();
  }
  return ok(null);
}
