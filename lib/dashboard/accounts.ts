import type { Listing } from "@/db/paging";
import { getAccount } from "@/db/queries/accounts/accounts";
import { listDisputesOf, type DisputeRow } from "@/db/queries/billing/disputes";
import { findNewestEarlyInvoice, type EarlyInvoice } from "@/db/queries/billing/early-invoices";
import { listInvoicesOf, type InvoiceRow } from "@/db/queries/billing/invoices";
import { listPrepaidSince, type Prepayment } from "@/db/queries/billing/prepayments";
import { listSubscriptionsOf, type SubscriptionRow } from "@/db/queries/billing/subscriptions";
import { listRestrictions, type Restriction } from "@/db/queries/cases/restrictions";
import { listAccounts, type AccountFilter, type AccountRow } from "@/db/queries/dashboard/lists";
import type { CreditRecord } from "@/db/schema";
import { readProof } from "@/db/queries/evidence/ties";
import type { OperatorContext } from "@/lib/auth/sessions";
import { knownPlan } from "@/lib/plan/plan";
import type { Mode } from "@/lib/platform/modes";
import { creditRecordOf } from "@/lib/restrictions/free-credit";
import { needsReviewer } from "@/lib/risk/credit-policy";
import { mailboxOf } from "@/lib/risk/mail/mailbox";
import type { AccountKind, CardCheck } from "@/lib/risk/vocabulary";
import { sinceOf } from "./period";

/** What a reviewer needs in order to act on an account. */
export interface AccountBilling {
  accountId: string;
  /** The currency that a restriction's amount is most likely in. */
  currency: string;
  kind: AccountKind;
  mode: Mode;
  banned: boolean;
  freeCredit: CreditRecord & { cardCheck: CardCheck | null; needsReviewer: boolean };
  ringId: string | null;
  restrictions: Restriction[];
  subscriptions: (SubscriptionRow & { earlyInvoice: EarlyInvoice | null })[];
  invoices: InvoiceRow[];
  prepayments: Prepayment[];
  disputes: DisputeRow[];
}

/** `prepaid` is a number of days in which the account has prepaid, and `days` one in which it was made. */
export function getAccounts(
  context: OperatorContext,
  { prepaid, days, ...filter }: AccountFilter & Partial<Record<"prepaid" | "days", string | null>>,
): Promise<Listing<AccountRow>> {
  return listAccounts(context.db.read, {
    ...filter,
    since: sinceOf(context, days),
    prepaidSince: /^[1-9]\d{0,3}$/.test(prepaid ?? "") ? sinceOf(context, prepaid) : null,
  });
}

export async function getAccountRow(
  context: OperatorContext,
  id: string,
): Promise<AccountRow | null> {
  return (await getAccounts(context, { id })).rows[0] ?? null;
}

/** What a reviewer should know before they go by the account's address. */
export async function getAddressDoubt(
  context: OperatorContext,
  id: string,
): Promise<"taken_over" | "unproved" | null> {
  const { read } = context.db;
  const { email, emailLostAt } = await getAccount(read, id);
  if (emailLostAt !== null) return "taken_over";
  return email && (await readProof(read, id, mailboxOf(email))) !== "proved" ? "unproved" : null;
}

export async function getAccountBilling(
  context: OperatorContext,
  accountId: string,
): Promise<AccountBilling> {
  const { read } = context.db;
  const account = await getAccount(read, accountId);
  const { kind, bannedAt, cardCheck, ringId } = account;
  const subscriptions = (await listSubscriptionsOf(read, accountId)).reverse();
  return {
    accountId,
    currency: subscriptions[0]?.currency ?? (await knownPlan(context))?.currency ?? "",
    kind,
    mode: context.config.mode,
    banned: bannedAt !== null,
    freeCredit: { ...creditRecordOf(account), cardCheck, needsReviewer: needsReviewer(account) },
    ringId,
    restrictions: await listRestrictions(read, accountId),
    subscriptions: await Promise.all(
      subscriptions.map(async (row) => ({
        ...row,
        earlyInvoice: await findNewestEarlyInvoice(read, row.id),
      })),
    ),
    invoices: (await listInvoicesOf(read, accountId)).slice(0, 12),
    disputes: await listDisputesOf(read, accountId),
    prepayments: await listPrepaidSince(read, accountId, 0),
  };
}
