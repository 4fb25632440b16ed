/** All that is stored about one account. */
import { eq, getTableColumns, getTableName, inArray } from "drizzle-orm";
import type { SQLiteColumn, SQLiteTable } from "drizzle-orm/sqlite-core";
import { domainToUnicode } from "node:url";
import type { Reader } from "@/db/connection";
import type { Account } from "@/db/queries/accounts/accounts";
import { listReplacedCustomers } from "@/db/queries/accounts/replaced-customers";
import { listCasesOf } from "@/db/queries/cases/cases";
import * as t from "@/db/schema";
import { emailKey, lowerCase } from "@/lib/platform/email";
import { ERASED } from "@/lib/platform/redact";

const OWNED = [
  t.attempts,
  t.sessions,
  t.identities,
  t.links,
  t.marks,
  t.replacedCustomers,
  t.replacedIds,
  t.cases,
  t.restrictions,
  t.scans,
  t.subscriptions,
  t.invoices,
  t.disputes,
  t.usage,
  t.prepayments,
  t.passwordResets,
  t.audit,
];

/** These would let their holder in, and tell nothing about the person. */
const SECRET = new Set(["passwordHash", "tokenHash"]);

const shown = (table: SQLiteTable): Record<string, SQLiteColumn> =>
  Object.fromEntries(Object.entries(getTableColumns(table)).filter(([name]) => !SECRET.has(name)));

/** By the table's name. */
export async function listPersonalRows(
  db: Reader,
  accountId: string,
): Promise<Record<string, Record<string, unknown>[]>> {
  const cases = db.select({ id: t.cases.id }).from(t.cases).where(eq(t.cases.accountId, accountId));
  const rows: Record<string, Record<string, unknown>[]> = {
    accounts: await db
      .select(shown(t.accounts))
      .from(t.accounts)
      .where(eq(t.accounts.id, accountId)),
    case_notes: await db.select().from(t.caseNotes).where(inArray(t.caseNotes.caseId, cases)),
  };
  for (const table of OWNED)
    rows[getTableName(table)] = await db
      .select(shown(table))
      .from(table)
      .where(eq(table.accountId, accountId));
  return rows;
}

export interface Traces {
  /** Each address that the account has had, as it was stored and in lower case. */
  emails: string[];
  payments: (typeof t.paymentEvaluations.$inferSelect)[];
  /** All that its calls to Stripe were about. */
  subjects: string[];
  /** The emails of the accounts that its findings name. */
  others: (string | null)[];
}

/** A finding or a list entry may hold an international domain in either script. */
function inBothScripts(email: string): string[] {
  const key = emailKey(email);
  return [
    email,
    key,
    key.replace(/(?<=@)[^@]*xn--[^@]*$/, (domain) => domainToUnicode(domain) || domain),
  ];
}

export async function listTraces(db: Reader, account: Account): Promise<Traces> {
  const { id, email, evidence } = t.attempts;
  const attempts = await db
    .select({ id, email, evidence })
    .from(t.attempts)
    .where(eq(t.attempts.accountId, account.id));
  const scans = await db
    .select({ id: t.scans.id, evidence: t.scans.evidence })
    .from(t.scans)
    .where(eq(t.scans.accountId, account.id));
  // Anyone can log in with any mix of cases, so those spellings are one.
  const spellings = [
    account.email,
    account.customerEmail,
    ...attempts.map((row) => row.email && lowerCase(row.email)),
  ];
  const emails = [...new Set(spellings)].filter(
    (each): each is string => Boolean(each) && each !== ERASED,
  );
  const replaced = await listReplacedCustomers(db, account.id);
  const payments = await db
    .select()
    .from(t.paymentEvaluations)
    .where(
      inArray(
        t.paymentEvaluations.payer,
        emails.concat(account.customer ?? [], account.deletedCustomer ?? [], replaced),
      ),
    );

  const findings = [
    ...[...attempts, ...scans].map((row) => row.evidence),
    ...(await listCasesOf(db, account.id)),
  ].flatMap((row) => row?.findings ?? []);
  const named = [
    ...new Set(findings.flatMap((finding) => finding.basis.map((key) => key.split(":")[1] ?? ""))),
  ];
  const others = await db
    .select({ email: t.accounts.email })
    .from(t.accounts)
    .where(inArray(t.accounts.id, named.slice(0, 10_000)));
  return {
    emails: [...new Set(emails.flatMap(inBothScripts))],
    payments,
    subjects: [...attempts, ...scans, ...payments].map((row) => row.id),
    others: others.map((row) => row.email),
  };
}
