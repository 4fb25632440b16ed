import type { Metadata } from "next";
import Link from "next/link";
import type { ReactNode } from "react";
import { renderSVG } from "uqr";
import { operatorLogOutAction } from "@/app/admin/actions";
import { PasswordForm } from "@/components/auth/password-form";
import { SessionList } from "@/components/customer/sessions";
import { TotpForm } from "@/components/dashboard/team/totp-form";
import { Badge } from "@/components/ui/badge";
import { Notice } from "@/components/ui/notice";
import { Panel } from "@/components/ui/panel";
import { SubmitButton } from "@/components/ui/submit-button";
import { requireLoggedInOperator } from "@/lib/auth/cookie-session";
import { listSessions } from "@/lib/auth/devices";
import { isTotpRequired, offerTotp } from "@/lib/auth/totp";
import { getServices } from "@/lib/services";
import {
  disableTotpAction,
  enableTotpAction,
  operatorPasswordAction,
  operatorSignOutAction,
} from "./actions";

export const metadata: Metadata = { title: "Your login" };

const Part = ({ title, children }: { title: ReactNode; children: ReactNode }): ReactNode => (
  <section className="space-y-3 border-t pt-5">
    <h2 className="flex items-center gap-2 font-semibold">{title}</h2>
    {children}
  </section>
);

export default async function SecurityPage(): Promise<ReactNode> {
  const [services, operator] = [getServices(), await requireLoggedInOperator()];
  const offer = operator.totpSeed === null ? offerTotp(services, operator) : null;
  const invited = operator.inviteExpiresAt !== null;
  const owed = offer && (await isTotpRequired(services.db.read));
  return (
    <Panel
      title="Your login"
      intro={operator.email}
      footer={
        <form action={operatorLogOutAction} className="flex items-center gap-3">
          {!owed && !invited && (
            <Link href="/admin" prefetch={false} className="link">
              Go to the dashboard
            </Link>
          )}
          <SubmitButton variant="quiet">Log out</SubmitButton>
        </form>
      }
    >
      {invited && <Notice kind="warning">Choose a password of your own to go on.</Notice>}
      {owed && (
        <Notice kind="warning">An admin requires a second factor. Set one up to go on.</Notice>
      )}
      <Part
        title={
          <>
            Second factor <Badge>{offer ? "Off" : "On"}</Badge>
          </>
        }
      >
        <TotpForm
          offer={
            offer && {
              key: offer.key,
              qr: `data:image/svg+xml,${encodeURIComponent(renderSVG(offer.uri, { border: 3 }))}`,
            }
          }
          hasPassword={operator.hasPassword}
          enable={enableTotpAction}
          disable={disableTotpAction}
        />
      </Part>
      {operator.hasPassword && (
        <Part title="Password">
          <PasswordForm change={operatorPasswordAction} />
        </Part>
      )}
      <Part title="Devices">
        <SessionList
          sessions={await listSessions(services, operator)}
          current={operator.sessionId}
          signOut={operatorSignOutAction}
        />
      </Part>
    </Panel>
  );
}
