import type { ReactNode } from "react";
import { Billing } from "@/components/desk/billing";
import { Restrictions } from "@/components/desk/restrictions";
import { ActionButton } from "@/components/ui/action-button";
import { Section } from "@/components/ui/section";
import type { Desk } from "@/lib/auth/sessions";
import { getAccountBilling } from "@/lib/review/accounts";
import {
  earlyInvoiceAction,
  imposeAction,
  liftAction,
  liftBanAction,
  quoteAction,
} from "./actions";

/** The part of a sheet in which an operator acts on the account: a case's, a scan's or its own. */
export async function accountPanel(desk: Desk, accountId: string): Promise<ReactNode> {
  const billing = await getAccountBilling(desk, accountId);
  return (
    <>
      {billing.banned && (
        <Section title="The account is banned">
          <p className="text-muted">It can’t log in or use anything.</p>
          <ActionButton action={liftBanAction} name="account" value={accountId}>
            Lift the ban
          </ActionButton>
        </Section>
      )}
      <Restrictions {...billing} impose={imposeAction} lift={liftAction} />
      <Billing {...billing} quote={quoteAction} order={earlyInvoiceAction} />
    </>
  );
}
