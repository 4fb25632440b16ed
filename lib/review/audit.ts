import { addAudit, listAudit, type Act, type AuditFilter, type AuditRow } from "@/db/audit";
import type { Tx } from "@/db/connection";
import type { Listing } from "@/db/dashboard/paging";
import type { Desk } from "@/lib/auth/sessions";

/** Records what the operator at this desk did, in the commit that does it. */
export const audit = ({ operator, now }: Desk, tx: Tx, act: Omit<Act, "actor">): Promise<void> =>
  addAudit(tx, { actor: operator.email, ...act }, now());

export const getAudit = ({ db }: Desk, filter: AuditFilter): Promise<Listing<AuditRow>> =>
  listAudit(db.read, filter);
