import { getAccount } from "@/db/accounts";
import type { Tx } from "@/db/connection";
import { readAccess } from "@/lib/billing/access";
import type { Services } from "@/lib/services";
import { announce } from "./webhooks";

/** Tells the app what the account may use now: after a restriction, a prepayment or a ban. */
export function announceAccess(services: Services, tx: Tx, accountId: string): Promise<void> {
  return announce(services, tx, async () => {
    const { customer, externalId } = await getAccount(tx, accountId);
    return {
      type: "restriction.changed",
      data: { customer, external_id: externalId, ...(await readAccess(services, tx, accountId)) },
    };
  });
}
