import type { Metadata } from "next";
import { headers } from "next/headers";
import Link from "next/link";
import type { ReactNode } from "react";
import { GateForm } from "@/components/auth/gate-form";
import { Notice } from "@/components/ui/notice";
import { Panel } from "@/components/ui/panel";
import { findLoggedInMember, requireCustomerPages } from "@/lib/auth/cookie-session";
import { visitorFrom } from "@/lib/auth/visitor";
import { openConfirmation } from "@/lib/gate/confirmation";
import { messages } from "@/lib/platform/messages";
import { getServices } from "@/lib/services";
import { confirmAction } from "../actions";
import { loadQuery, type PageProps } from "../query";

export const metadata: Metadata = { title: "Confirm your email" };

const toAccount = (
  <Link href="/account" className="link">
    Go to your account
  </Link>
);

export default async function ConfirmPage({ searchParams }: PageProps): Promise<ReactNode> {
  requireCustomerPages();
  const { token } = await loadQuery(searchParams);
  const [member, visitor] = [await findLoggedInMember(), visitorFrom(await headers())];
  const view = await openConfirmation(getServices(), token, member, visitor);
  if (!view)
    return (
      <Panel title="Confirm your email" footer={toAccount}>
        <Notice kind="error">{messages.confirmation_link_spent}</Notice>
      </Panel>
    );
  if (view.isConfirmed)
    return (
      <Panel title="Thank you" footer={toAccount}>
        <Notice kind="info">Your address {view.email} is confirmed.</Notice>
      </Panel>
    );
  return (
    <Panel
      title="Confirm your email"
      intro={`Enter the password that you chose when you signed up as ${view.email}.`}
      footer={
        <>
          Didn’t sign up, or forgot the password?{" "}
          <Link href={{ pathname: "/forgot", query: { email: view.email } }} className="link">
            Choose a new one
          </Link>
          , and only you can log in with this address.
        </>
      }
    >
      <GateForm name="confirm" action={confirmAction} fields={["password"]} submit="Confirm">
        <input type="hidden" name="token" value={token} />
      </GateForm>
    </Panel>
  );
}
