"use client";

import type { Stripe } from "@stripe/stripe-js";
import dynamic from "next/dynamic";
import { useState, type ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import { useTask } from "@/components/ui/use-task";
import type { FormState } from "@/lib/platform/fields";
import type { Result } from "@/lib/platform/messages";
import { stripeWithin } from "@/packages/client/stripe-js";

// Most visits never open it, so its library is fetched only when one does.
const CardForm = dynamic(() => import("./card-form").then((module) => module.CardForm), {
  ssr: false,
});

export interface CardActions {
  publishableKey: string;
  begin: () => Promise<Result<string>>;
  finish: (setupIntent: string) => Promise<FormState>;
}

interface Props extends CardActions {
  label: string;
  submit: string;
  /** It stands above the button, and makes way with it. */
  before?: ReactNode;
  /** They stand beside the button. */
  children?: ReactNode;
}

/** A button that makes way for the Payment Element. */
export function CardOpener({
  label,
  submit,
  publishableKey,
  begin,
  finish,
  before,
  children,
}: Props): ReactNode {
  const [setup, setSetup] = useState<{ stripe: Stripe; clientSecret: string } | null>(null);
  const { pending, problem, start } = useTask();
  if (setup)
    return <CardForm {...setup} submit={submit} finish={finish} onClose={() => setSetup(null)} />;

  const open = (): void =>
    start(async () => {
      const stripe = await stripeWithin(publishableKey);
      if (!stripe) return { code: "stripe_js_blocked" };
      const secret = await begin();
      return secret.ok ? setSetup({ stripe, clientSecret: secret.value }) : secret;
    });
  return (
    <>
      {before}
      <div className="flex flex-wrap gap-2">
        <Button onClick={open} disabled={pending}>
          {label}
        </Button>
        {children}
      </div>
      {problem && <Notice kind="error">{problem}</Notice>}
    </>
  );
}
