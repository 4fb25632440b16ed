import type { Metadata } from "next";
import { headers } from "next/headers";
import Link from "next/link";
import type { ReactNode } from "react";
import { GateForm } from "@/components/auth/gate-form";
import { WhoMadeIt } from "@/components/auth/who-made-it";
import { Notice } from "@/components/ui/notice";
import { Panel } from "@/components/ui/panel";
import { requireCustomerPages } from "@/lib/auth/cookie-session";
import { visitorFrom } from "@/lib/auth/visitor";
import { viewReset } from "@/lib/gate/password-reset";
import { messages } from "@/lib/platform/messages";
import { getServices } from "@/lib/services";
import { resetAction } from "../actions";
import { loadQuery, type PageProps } from "../query";

export const metadata: Metadata = { title: "Choose a new password" };

export default async function ResetPage({ searchParams }: PageProps): Promise<ReactNode> {
  requireCustomerPages();
  const { token } = await loadQuery(searchParams);
  const services = getServices();
  const view = await viewReset(services, token, visitorFrom(await headers()));
  return (
    <Panel
      title="Choose a new password"
      intro={view && "It logs you out on every device."}
      footer={
        <Link href="/forgot" className="link">
          Ask for a new link
        </Link>
      }
    >
      {view ? (
        <GateForm
          name="reset"
          action={resetAction}
          fields={["newPassword"]}
          submit="Set password"
          // The answer may make this a sign-up.
          publishableKey={view.question && services.stripe.publishableKey}
          fingerprint={view.question !== null && services.config.fingerprint}
        >
          <input type="hidden" name="token" value={token} />
          {view.question && <WhoMadeIt {...view.question} />}
        </GateForm>
      ) : (
        <Notice kind="error">{messages.reset_link_spent}</Notice>
      )}
    </Panel>
  );
}
