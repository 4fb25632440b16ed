import { eq, getTableColumns, gte } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { equals, paginate, type Listing } from "@/db/paging";
import type { Prepayment } from "@/db/queries/billing/prepayments";
import { accounts, prepayments } from "@/db/schema";
import { owner, type Filter, type Owner } from "./lists";
import { matches } from "./matching";

export type PrepaymentRow = Prepayment & Owner;
export type PrepaymentFilter = Filter<{ q: string; currency: string; since: number }>;

/** Those that have been paid. */
export async function listPrepayments(
  db: Reader,
  filter: PrepaymentFilter,
): Promise<Listing<PrepaymentRow>> {
  const filters = [
    gte(prepayments.paidAt, filter.since ?? 0),
    equals(prepayments.currency, filter.currency),
    await matches(db, filter.q, prepayments.accountId, [prepayments.paymentIntent]),
  ];
  return paginate(prepayments, filter, filters, (where, order, limit) =>
    db
      .select({ ...getTableColumns(prepayments), ...owner })
      .from(prepayments)
      .innerJoin(accounts, eq(accounts.id, prepayments.accountId))
      .where(where)
      .orderBy(...order)
      .limit(limit),
  );
}
