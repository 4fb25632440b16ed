/** A deleted Customer's invoices can still be paid or voided, and what they restrict must end with them. */
import { lock } from "@/db/locks";
import { findAccount, findAccountByFormerCustomer } from "@/db/queries/accounts/accounts";
import { isPayable, listInvoicesOf } from "@/db/queries/billing/invoices";
import type { Services } from "@/lib/services";
import type { Ask } from "@/lib/stripe/ask";
import type { StripeFailure } from "@/lib/stripe/faults";
import { getInvoice, type Invoice } from "@/lib/stripe/invoices";
import { mirrorInvoices, readPayments } from "./mirror-invoices";
import { restrictForInvoices } from "./unpaid-invoices";

export async function syncLeftInvoices(
  services: Services,
  ask: Ask,
  customer: string,
): Promise<StripeFailure | null> {
  const { db } = services;
  const account = await findAccountByFormerCustomer(db.read, customer);
  if (!account) return null;
  const invoices: Invoice[] = [];
  // One by one, since a list may refuse a Customer that is gone.
  for (const row of (await listInvoicesOf(db.read, account.id)).filter(isPayable)) {
    const answer = await ask(getInvoice(row.id));
    if (!answer.ok) return answer.error;
    const { customer: owner, status } = answer.value;
    // Without its subscription, an invoice that is still open can't be told to be a new debt.
    if (owner === customer && (status !== "open" || row.state === "unpaid"))
      invoices.push(answer.value);
  }
  if (invoices.length === 0) return null;
  const payments = await readPayments(services, ask, invoices);
  if (!payments.ok) return payments.error;
  const ledger = { subscriptions: [], invoices, payments: payments.value };
  await db.write(
    async (tx) => {
      // The account may have been merged into another while we waited for Stripe.
      if (!(await findAccount(tx, account.id))) return;
      const newlyUnpaid = await mirrorInvoices(services, tx, account.id, ledger);
      await restrictForInvoices(services, tx, account.id, newlyUnpaid);
    },
    [lock.account(account.id)],
  );
  return null;
}
