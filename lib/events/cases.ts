import { addEvidence, type Evidence } from "@/db/cases";
import type { Tx } from "@/db/connection";
import { listCases } from "@/db/dashboard/lists";
import { only } from "@/db/rows";
import { presentCase } from "@/lib/api/present";
import type { Services } from "@/lib/services";
import { announce } from "./webhooks";

export function announceCase(
  services: Services,
  tx: Tx,
  type: "case.opened" | "case.resolved",
  id: string,
): Promise<void> {
  return announce(services, tx, async () => ({
    type,
    data: presentCase(only((await listCases(tx, { id })).rows)),
  }));
}

/** Opens a case, or adds to the one that is open for this account and kind. Returns its id. */
export async function openCase(services: Services, tx: Tx, evidence: Evidence): Promise<string> {
  const { id, opened } = await addEvidence(tx, evidence, services.now());
  if (opened) await announceCase(services, tx, "case.opened", id);
  return id;
}
