import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Sessions } from "@/components/account/sessions";
import { SiteFrame } from "@/components/ui/site-frame";
import { SubmitButton } from "@/components/ui/submit-button";
import { requireMember } from "@/lib/auth/cookie-session";
import { listSessions } from "@/lib/auth/sessions";
import { getServices } from "@/lib/services";
import { endOtherSessionsAction, logOutAction } from "./actions";

export const metadata: Metadata = { title: "Your account" };

export default async function AccountPage(): Promise<ReactNode> {
  const member = await requireMember();
  const logOut = (
    <form action={logOutAction}>
      <SubmitButton>Log out</SubmitButton>
    </form>
  );
  return (
    <SiteFrame actions={logOut}>
      <div className="space-y-1">
        <h1 className="text-xl font-semibold tracking-tight">Your account</h1>
        <p className="wrap-anywhere text-muted">Logged in as {member.email}</p>
      </div>
      <Sessions
        sessions={await listSessions(getServices(), member)}
        current={member.sessionId}
        endOthers={endOtherSessionsAction}
      />
    </SiteFrame>
  );
}
