import type { ReactNode } from "react";
import { Billing } from "@/components/desk/billing";
import { Restrictions } from "@/components/desk/restrictions";
import type { Desk } from "@/lib/auth/sessions";
import { getAccountBilling } from "@/lib/review/accounts";
import { earlyInvoiceAction, imposeAction, liftAction, quoteAction } from "./actions";

/** The part of a sheet in which an operator acts on the account: a case's, a scan's or its own. */
export async function accountPanel(desk: Desk, accountId: string): Promise<ReactNode> {
  const billing = await getAccountBilling(desk, accountId);
  return (
    <>
      <Restrictions {...billing} impose={imposeAction} lift={liftAction} />
      <Billing {...billing} quote={quoteAction} order={earlyInvoiceAction} />
    </>
  );
}
