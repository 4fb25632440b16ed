/** Takes back a verdict on a ring: its own effects at once, and its cases as carry-out.ts gets to them. */
import { lock } from "@/db/locks";
import {
  findRingVerdict,
  listRingVerdicts,
  lockRing,
  updateRingVerdict,
} from "@/db/queries/cases/ring-verdicts";
import { updateRing } from "@/db/queries/cases/rings";
import { addJob } from "@/db/queries/system/jobs";
import type { OperatorContext } from "@/lib/auth/sessions";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { audit } from "../audit";
import { takeBackBlocked } from "../verdict-entries";
import { carryOutIfSmall, isUnderWay } from "./carry-out";

export async function undoRingVerdict(context: OperatorContext, id: string): Promise<Result<null>> {
  const { db, now, operator } = context;
  const ordered = await db.write(
    async (tx) => {
      const known = await findRingVerdict(tx, id);
      const ring = known && (await lockRing(tx, known.ringId));
      // Read again under the ring's lock.
      const found = await findRingVerdict(tx, id);
      if (!ring || !found || found.state === "undone") return fail("no_ring_verdict");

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
    },
    [lock.lists],
  );
  if (ordered.ok) await carryOutIfSmall(context, id);
  return ordered;
}
