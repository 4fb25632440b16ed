import { or } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { equals, paginate, type Listing, type Position } from "@/db/paging";
import { inserter } from "@/db/prepared";
import { audit } from "@/db/schema";
import { newId } from "@/lib/platform/ids";
import type { AuditAction } from "@/lib/risk/vocabulary";

export type AuditRow = typeof audit.$inferSelect;
export type Act = Omit<typeof audit.$inferInsert, "id" | "createdAt">;

/** The actor of what is done in a terminal. */
export const THE_COMMAND = "The command";

const insertAudit = inserter(audit);

/** Takes a Tx, so that the row commits with the change that it tells of. Nothing updates or deletes one. */
export async function addAudit(tx: Tx, act: Act, now: number): Promise<void> {
  await insertAudit(tx, { id: newId("aud"), ...act, createdAt: now });
}

export type AuditFilter = Position & {
  id?: string | null;
  account?: string;
  q?: string | null;
  action?: AuditAction | null;
};

export function listAudit(db: Reader, filter: AuditFilter): Promise<Listing<AuditRow>> {
  const q = filter.q?.trim();
  const filters = [
    equals(audit.id, filter.id),
    equals(audit.accountId, filter.account),
    equals(audit.action, filter.action),
    or(equals(audit.actor, q), equals(audit.subject, q), equals(audit.accountId, q)),
  ];
  return paginate(audit, filter, filters, (where, order, limit) =>
    db
      .select()
      .from(audit)
      .where(where)
      .orderBy(...order)
      .limit(limit),
  );
}
