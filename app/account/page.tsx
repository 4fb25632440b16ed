import type { Metadata } from "next";
import Link from "next/link";
import type { ReactNode } from "react";
import { PasswordForm } from "@/components/auth/password-form";
import { Box } from "@/components/customer/box";
import { CardBox } from "@/components/customer/card-box";
import { CloseAccount } from "@/components/customer/close-account";
import { ConfirmEmail } from "@/components/customer/confirm-email";
import { Invoices } from "@/components/customer/invoices";
import { PlanBox } from "@/components/customer/plan-box";
import { PrepayButton } from "@/components/customer/prepay-button";
import { RestrictionNotice } from "@/components/customer/restriction-notice";
import { SessionList } from "@/components/customer/sessions";
import { UsageBox } from "@/components/customer/usage-box";
import { ClockControls } from "@/components/demo/clock-controls";
import { AutoRefresh } from "@/components/ui/auto-refresh";
import { SiteFrame } from "@/components/ui/site-frame";
import { SubmitButton } from "@/components/ui/submit-button";
import { requireMember } from "@/lib/auth/cookie-session";
import { listSessions } from "@/lib/auth/devices";
import { getStatement } from "@/lib/plan/statement";
import { getServices } from "@/lib/services";
import { skipTimeAction } from "../demo-actions";
import {
  beginCardAction,
  checkPrepaymentAction,
  closeAccountAction,
  finishCardAction,
  logOutAction,
  passwordAction,
  prepayAction,
  removeCardAction,
  renewalAction,
  resendConfirmationAction,
  signOutAction,
  spendAction,
  subscribeAction,
} from "./actions";

export const metadata: Metadata = { title: "Your account" };

export default async function AccountPage(): Promise<ReactNode> {
  const member = await requireMember();
  const services = getServices();
  const statement = await getStatement(services, member);
  const { notice, creditNotice, confirmation, prepayment, card, updating } = statement;
  const publishableKey = services.stripe.publishableKey ?? "";
  const logOut = (
    <form action={logOutAction}>
      <SubmitButton>Log out</SubmitButton>
    </form>
  );
  return (
    <SiteFrame actions={logOut}>
      {/* In the demo, the clock and the dashboard change things under the visitor's eyes. */}
      {(updating || services.demo) && <AutoRefresh everyMs={2000} />}
      <div className="space-y-1">
        <h1 className="text-xl font-semibold tracking-tight">Your account</h1>
        <p className="wrap-anywhere text-muted">Logged in as {member.email}</p>
      </div>
      {notice && (
        <RestrictionNotice {...notice}>
          {prepayment && (
            <PrepayButton
              due={prepayment}
              hasCard={card !== null}
              publishableKey={publishableKey}
              prepay={prepayAction}
              check={checkPrepaymentAction}
            />
          )}
        </RestrictionNotice>
      )}
      {creditNotice && <RestrictionNotice {...creditNotice} stopsUsage={false} />}
      {confirmation && <ConfirmEmail {...confirmation} resend={resendConfirmationAction} />}
      <div className="grid gap-4 md:grid-cols-2">
        <UsageBox {...statement} spend={spendAction} />
        <PlanBox {...statement} subscribe={subscribeAction} setRenewal={renewalAction} />
        <CardBox
          card={card}
          publishableKey={publishableKey}
          begin={beginCardAction}
          finish={finishCardAction}
          remove={removeCardAction}
        />
        <Invoices invoices={statement.invoices} linked={!services.demo} />
      </div>
      <Box title="Your devices">
        <SessionList
          sessions={await listSessions(services, member)}
          current={member.sessionId}
          signOut={signOutAction}
        />
        {member.hasPassword ? (
          <PasswordForm change={passwordAction} />
        ) : (
          <p className="text-muted">
            Your account has no password.{" "}
            <Link href="/forgot" className="link">
              Set one by email
            </Link>
          </p>
        )}
      </Box>
      <CloseAccount hasPassword={member.hasPassword} close={closeAccountAction} />
      {services.demo && <ClockControls now={services.billingNow()} skip={skipTimeAction} />}
    </SiteFrame>
  );
}
