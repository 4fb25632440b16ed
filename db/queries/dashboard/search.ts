import { and, eq, inArray, isNotNull, or } from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import type { Reader } from "@/db/connection";
import {
  accounts,
  disputes,
  invoices,
  links,
  packedRequests,
  paymentEvaluations,
  prepayments,
  restrictions,
  scans,
  sessions,
  stripeCalls,
  subscriptions,
} from "@/db/schema";

const MOST = 25;

/** By an id's prefix, the columns that hold such ids, each with the column of its account. */
const OWNED: Record<string, [SQLiteColumn, SQLiteColumn][]> = {
  sub: [[subscriptions.id, subscriptions.accountId]],
  in: [[invoices.id, invoices.accountId]],
  pi: [[prepayments.paymentIntent, prepayments.accountId]],
  pre: [[prepayments.id, prepayments.accountId]],
  res: [[restrictions.id, restrictions.accountId]],
  ses: [[sessions.id, sessions.accountId]],
  ch: [[disputes.charge, disputes.accountId]],
  py: [[disputes.charge, disputes.accountId]],
  dp: [[disputes.id, disputes.accountId]],
  du: [[disputes.id, disputes.accountId]],
  issfr: [[disputes.id, disputes.accountId]],
  pm: [
    [accounts.paymentMethod, accounts.id],
    [scans.paymentMethod, scans.accountId],
  ],
};

/** The accounts that have this object, or this device, browser, card fingerprint or mailbox. */
export async function findOwners(
  db: Reader,
  text: string,
  mailbox: string | null,
): Promise<string[]> {
  const [prefix = ""] = text.split("_");
  const owners = await db
    .selectDistinct({ id: links.accountId })
    .from(links)
    .where(
      or(
        and(inArray(links.kind, ["device", "signup", "browser", "card"]), eq(links.key, text)),
        and(eq(links.kind, "mailbox"), eq(links.key, mailbox ?? "")),
      ),
    )
    .limit(MOST);
  for (const [column, account] of Object.hasOwn(OWNED, prefix) ? (OWNED[prefix] ?? []) : []) {
    const rows = await db
      .selectDistinct({ id: account })
      .from(column.table)
      .where(and(eq(column, text), isNotNull(account)))
      .limit(MOST);
    owners.push(...rows.map(({ id }) => ({ id: String(id) })));
  }
  return [...new Set(owners.map(({ id }) => id))];
}

/** The attempt, scan or run about which Stripe got this request. */
export async function findSubjectOfRequest(db: Reader, requestId: string): Promise<string | null> {
  // In this order, so that a call that is packed meanwhile isn't missed.
  for (const table of [stripeCalls, packedRequests]) {
    const [call] = await db
      .select({ subject: table.subject })
      .from(table)
      .where(eq(table.requestId, requestId))
      .limit(1);
    if (call) return call.subject;
  }
  return null;
}

export async function findPaymentId(db: Reader, text: string): Promise<string | null> {
  const { id, evaluation } = paymentEvaluations;
  const [row] = await db
    .select({ id })
    .from(paymentEvaluations)
    .where(or(eq(id, text), eq(evaluation, text)))
    .limit(1);
  return row?.id ?? null;
}
