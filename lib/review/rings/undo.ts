/** Takes back a verdict on a ring: its own effects at once, and its cases as carry-out.ts gets to them. */
import {
  findRingVerdict,
  followRing,
  listRingVerdicts,
  updateRingVerdict,
} from "@/db/queries/cases/ring-verdicts";
import { updateRing } from "@/db/queries/cases/rings";
import { addJob } from "@/db/queries/system/jobs";
import { must } from "@/db/rows";
import type { OperatorContext } from "@/lib/auth/sessions";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { audit } from "../audit";
import { takeBackBlocked } from "../verdict-entries";
import { carryOutIfSmall, isUnderWay } from "./carry-out";

export async function undoRingVerdict(context: OperatorContext, id: string): Promise<Result<null>> {
  const { db, now, operator } = context;
  const ordered = await db.write(async (tx) => {
    const found = await findRingVerdict(tx, id);
    if (!found || found.state === "undone") return fail("no_ring_verdict");
    const ring = must(await followRing(tx, found.ringId));
    const standing = await listRingVerdicts(tx, ring.id);
    if (standing.some(isUnderWay)) return fail("ring_busy");
    // A later verdict has set the ring's state since.
    if (standing[0]?.id !== id) return fail("later_ring_verdict");
    await updateRingVerdict(tx, id, { state: "undoing", done: 0, undoneBy: operator.email });
    await updateRing(tx, found.ringId, { clearedAt: found.wasClearedAt });
    await takeBackBlocked(tx, found, { author: operator.email, at: now() });
    await addJob(tx, "ring_verdict", id, now());
    await audit(context, tx, {
      action: "ring_verdict_undone",
      subject: found.ringId,
      before: { verdict: found.verdict, cases: found.judged, note: found.note },
      after: { status: "open" },
    });
    return ok(null);
  });
  if (ordered.ok) await carryOutIfSmall(context, id);
  return ordered;
}
