import type { Listing } from "@/db/paging";
import { listAccounts } from "@/db/queries/dashboard/lists";
import { listAudit, type AuditFilter, type AuditRow } from "@/db/queries/operators/audit";
import type { OperatorContext } from "@/lib/auth/sessions";

/** `email` is that of the account which it is about, as it is now. */
export type AuditLine = AuditRow & { email: string | null };

export async function getAudit(
  { db }: OperatorContext,
  filter: AuditFilter,
): Promise<Listing<AuditLine>> {
  const listing = await listAudit(db.read, filter);
  const ids = listing.rows.flatMap(({ accountId }) => accountId ?? []);
  const accounts = await listAccounts(db.read, { ids, size: ids.length });
  const emails = new Map(accounts.rows.map(({ id, accountEmail }) => [id, accountEmail]));
  const rows = listing.rows.map((row) => ({
    ...row,
    email: emails.get(row.accountId ?? "") ?? null,
  }));
  return { ...listing, rows };
}
