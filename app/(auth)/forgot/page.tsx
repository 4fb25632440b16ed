import type { Metadata } from "next";
import Link from "next/link";
import type { ReactNode } from "react";
import { GateForm } from "@/components/auth/gate-form";
import { Panel } from "@/components/ui/panel";
import { requireCustomerPages } from "@/lib/auth/cookie-session";
import { forgotAction } from "../actions";
import { loadQuery, type PageProps } from "../query";

export const metadata: Metadata = { title: "Reset your password" };

export default async function ForgotPage({ searchParams }: PageProps): Promise<ReactNode> {
  requireCustomerPages();
  const { email } = await loadQuery(searchParams);
  return (
    <Panel
      title="Reset your password"
      intro="We will mail you a link to choose a new one."
      footer={
        <Link href="/login" className="link">
          Back to the login
        </Link>
      }
    >
      <GateForm
        name="forgot"
        action={forgotAction}
        fields={["email"]}
        email={email}
        submit="Send reset link"
      />
    </Panel>
  );
}
