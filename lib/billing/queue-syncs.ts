import { ensureJob } from "@/db/jobs";
import { NO_LOCK } from "@/db/locks";
import { inBatches } from "@/lib/batches";
import type { Services } from "@/lib/services";

/** A write for each Customer, since one for thousands would keep logins waiting. */
export async function queueSyncs({ db, now }: Services, customers: string[]): Promise<void> {
  for (const batch of inBatches(customers, 4))
    await Promise.all(
      batch.map((customer) =>
        db.write((tx) => ensureJob(tx, "sync_customer", customer, now()), NO_LOCK),
      ),
    );
}
