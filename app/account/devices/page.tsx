import type { Metadata } from "next";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { SessionList } from "@/components/customer/sessions";
import { Panel } from "@/components/ui/panel";
import { SubmitButton } from "@/components/ui/submit-button";
import { requireAnyMember } from "@/lib/auth/cookie-session";
import { capReached, listSessions } from "@/lib/auth/devices";
import { plural } from "@/lib/risk/phrases";
import { getServices } from "@/lib/services";
import { logOutAction, signOutAction } from "../actions";

export const metadata: Metadata = { title: "Choose a device" };

export default async function DevicesPage(): Promise<ReactNode> {
  const [services, member] = [getServices(), await requireAnyMember()];
  const cap = (await capReached(services, member)) ?? redirect("/account");
  return (
    <Panel
      title="Choose a device to sign out"
      intro={`Your account can be logged in on ${plural(cap, "device")} at a time. Sign one out to go on here.`}
      footer={
        <form action={logOutAction}>
          <SubmitButton variant="quiet">Log out</SubmitButton>
        </form>
      }
    >
      <SessionList
        sessions={await listSessions(services, member)}
        current={member.sessionId}
        signOut={signOutAction}
      />
    </Panel>
  );
}
