import type { Metadata } from "next";
import { headers } from "next/headers";
import Link from "next/link";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { GateForm } from "@/components/auth/gate-form";
import { ActionButton } from "@/components/ui/action-button";
import { AutoRefresh } from "@/components/ui/auto-refresh";
import { buttonClass } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import { Panel } from "@/components/ui/panel";
import { requireCustomerPages } from "@/lib/auth/cookie-session";
import { visitorFrom } from "@/lib/auth/visitor";
import { viewChallenge, type ChallengeView } from "@/lib/gate/challenge";
import { SECOND } from "@/lib/platform/time";
import { getServices } from "@/lib/services";
import { continueAction, resendAction, verifyAction } from "../actions";

export const metadata: Metadata = { title: "Check your mail" };

const startOf = ({ type }: ChallengeView): string => (type === "login" ? "/login" : "/signup");

/** Never in the mail server's own words, which are for operators. */
function troubleOf({ mail, open, correctable, type }: ChallengeView): string | null {
  if (mail === "undelivered") {
    const advice = open ? "We keep trying. If no code comes," : "Try again later, or";
    return `We are having trouble sending mail, and it is not your fault. ${advice} contact us.`;
  }
  if (mail !== "refused") return null;
  if (correctable) return "Mail to this address was refused. Is there a typing mistake in it?";
  return type === "login" || open
    ? "Mail to this address was refused. Contact us, and we will help you get in."
    : "Mail to this address was refused. Check it for a typing mistake when you start again.";
}

function LetIn(challenge: ChallengeView): ReactNode {
  const again = challenge.type === "login" ? "Log in" : "Sign up";
  const intro = challenge.open
    ? `We have let you in as ${challenge.email}.`
    : `We have let you in. ${again} once more in this browser, as ${challenge.email}.`;
  return (
    <Panel title="You don’t need the code" intro={intro}>
      {challenge.open ? (
        <ActionButton action={continueAction} variant="primary" className="h-10 w-full">
          Continue
        </ActionButton>
      ) : (
        <Link href={startOf(challenge)} className={`${buttonClass("primary")} h-10 w-full`}>
          {again}
        </Link>
      )}
    </Panel>
  );
}

export default async function VerifyPage(): Promise<ReactNode> {
  requireCustomerPages();
  const services = getServices();
  const challenge = await viewChallenge(services, visitorFrom(await headers()));
  if (!challenge) redirect("/login");
  if (challenge.waived) return <LetIn {...challenge} />;
  const { email, open, mail, correctable } = challenge;
  const trouble = troubleOf(challenge);
  return (
    <Panel
      title={trouble ? "We couldn’t send your code" : "Check your mail"}
      intro={trouble ? `It was meant for ${email}.` : `We sent a six-digit code to ${email}.`}
      footer={
        <Link href={startOf(challenge)} className="link">
          Start again
        </Link>
      }
    >
      {/* The mail's fate is known within moments, and an operator's answer may come at any time. */}
      {open && <AutoRefresh everyMs={(mail === "queued" ? 2 : 10) * SECOND} />}
      {trouble && <Notice kind="warning">{trouble}</Notice>}
      {correctable && (
        <p className="text-muted">
          {!trouble && "Not your address? "}
          <Link href="/verify/address" prefetch={false} className="link">
            Change the address
          </Link>
        </p>
      )}
      {services.demo && (
        <Notice kind="info">
          In the demo it is in{" "}
          <a href="/mailbox" target="_blank" className="link">
            the simulated mailbox
          </a>
          .
        </Notice>
      )}
      <GateForm
        key={String(open)}
        name="verify"
        action={verifyAction}
        fields={["code"]}
        submit="Verify"
        error={open ? undefined : "code_spent"}
      />
      {/* Keyed, so that “on its way” doesn’t stay beneath the news that it failed. */}
      <ActionButton key={trouble} action={resendAction} variant="quiet" className="w-full">
        Resend code
      </ActionButton>
    </Panel>
  );
}
