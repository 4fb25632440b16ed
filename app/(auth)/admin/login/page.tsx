import type { Metadata } from "next";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { operatorLogInAction } from "@/app/(auth)/actions";
import { singleSignOnAction } from "@/app/(auth)/provider-actions";
import { dashboardPath, loadQuery, type PageProps } from "@/app/(auth)/query";
import { openDashboardAction } from "@/app/demo-actions";
import { GateForm } from "@/components/auth/gate-form";
import { OtherWays } from "@/components/auth/other-ways";
import { OpenDashboard } from "@/components/demo/open-dashboard";
import { Notice } from "@/components/ui/notice";
import { Panel } from "@/components/ui/panel";
import { findLoggedInOperator } from "@/lib/auth/cookie-session";
import { messages } from "@/lib/platform/messages";
import { getServices } from "@/lib/services";

export const metadata: Metadata = { title: "Operator login" };

export default async function OperatorLoginPage({ searchParams }: PageProps): Promise<ReactNode> {
  const { next, error } = await loadQuery(searchParams);
  if (next && (await findLoggedInOperator())?.awaitsCode === false) redirect(dashboardPath(next));
  return (
    <Panel
      title="Operator login"
      intro="The first login was printed when Gatehouse first started."
      footer={
        <>
          Lost it? Run{" "}
          <code className="font-mono text-xs text-ink">gatehouse operator add EMAIL</code>
        </>
      }
    >
      {error && <Notice kind="error">{messages[error]}</Notice>}
      <GateForm
        name="login"
        action={operatorLogInAction}
        fields={["email", "password"]}
        submit="Log in"
      >
        <input type="hidden" name="next" value={next} />
      </GateForm>
      {getServices().config.sso && (
        <OtherWays>
          <GateForm
            name="provider"
            action={singleSignOnAction}
            fields={[]}
            submit="Continue with single sign-on"
          >
            <input type="hidden" name="next" value={next} />
          </GateForm>
        </OtherWays>
      )}
      {getServices().demo && (
        <OtherWays>
          <OpenDashboard open={openDashboardAction} next={next} className="h-10 w-full" />
          <p className="text-center text-muted">The demo needs no password.</p>
        </OtherWays>
      )}
    </Panel>
  );
}
