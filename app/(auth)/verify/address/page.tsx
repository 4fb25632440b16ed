import type { Metadata } from "next";
import { headers } from "next/headers";
import Link from "next/link";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { GateForm } from "@/components/auth/gate-form";
import { Panel } from "@/components/ui/panel";
import { requireCustomerPages } from "@/lib/auth/cookie-session";
import { visitorFrom } from "@/lib/auth/visitor";
import { viewChallenge } from "@/lib/gate/challenge";
import { getServices } from "@/lib/services";
import { correctAddressAction } from "../../actions";

export const metadata: Metadata = { title: "Change your address" };

export default async function AddressPage(): Promise<ReactNode> {
  requireCustomerPages();
  const services = getServices();
  const challenge = await viewChallenge(services, visitorFrom(await headers()));
  if (!challenge?.correctable) redirect("/verify");
  return (
    <Panel
      title="Change your address"
      intro="We will send a new code there. Your password stays as you chose it."
      footer={
        <Link href="/verify" className="link">
          Back to the code
        </Link>
      }
    >
      <GateForm
        name="address"
        action={correctAddressAction}
        fields={["email"]}
        submit="Send code"
        email={challenge.email}
        publishableKey={services.stripe.publishableKey}
        fingerprint={services.config.fingerprint}
      />
    </Panel>
  );
}
