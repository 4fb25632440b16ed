import { lock } from "@/db/locks";
import { findFirstAdmin } from "@/db/queries/operators/operators";
import { must } from "@/db/rows";
import { openSession } from "@/lib/auth/sessions";
import type { Visitor } from "@/lib/auth/visitor";
import type { Services } from "@/lib/services";

/** A session of the first admin, without their password. A second factor that they have set up is still asked for. */
export function openDashboard({ db, now }: Services, visitor: Visitor): Promise<string> {
  return db.write(
    async (tx) => {
      const { id, totpSeed } = must(await findFirstAdmin(tx));
      return openSession(tx, { operatorId: id }, visitor, now(), totpSeed !== null);
    },
    [lock.team],
  );
}
