"use client";

import type { Stripe } from "@stripe/stripe-js";
import dynamic from "next/dynamic";
import { useState, type ReactNode } from "react";
import { stripeWithin } from "@/components/stripe-js";
import { Button } from "@/components/ui/button";
import { describeCard } from "@/components/ui/card-name";
import { Notice } from "@/components/ui/notice";
import { problemOf, useTask } from "@/components/ui/use-task";
import type { Statement } from "@/lib/billing/statement";
import type { FormState } from "@/lib/fields";
import type { Result } from "@/lib/messages";
import { Box } from "./box";

// Most visits never open it, so its library is fetched only when one does.
const CardForm = dynamic(() => import("./card-form").then((module) => module.CardForm), {
  ssr: false,
});

interface Props extends Pick<Statement, "card"> {
  publishableKey: string;
  begin: () => Promise<Result<string>>;
  finish: (setupIntent: string) => Promise<FormState>;
  remove: () => Promise<FormState>;
}

export function CardBox({ card, publishableKey, begin, finish, remove }: Props): ReactNode {
  const [setup, setSetup] = useState<{ stripe: Stripe; clientSecret: string } | null>(null);
  const { pending, problem, start } = useTask();

  const open = (): void =>
    start(async () => {
      const stripe = await stripeWithin(publishableKey);
      if (!stripe) return { code: "stripe_js_blocked" };
      const secret = await begin();
      return secret.ok ? setSetup({ stripe, clientSecret: secret.value }) : secret;
    });

  return (
    <Box title="Card">
      <p className={card ? "" : "text-muted"}>
        {card ? describeCard(card.brand, card.last4) : "No card is saved."}
      </p>
      {setup ? (
        <CardForm {...setup} finish={finish} onClose={() => setSetup(null)} />
      ) : (
        <div className="flex flex-wrap gap-2">
          <Button onClick={open} disabled={pending}>
            {card ? "Replace the card" : "Add a card"}
          </Button>
          {card && (
            <Button
              variant="quiet"
              disabled={pending}
              onClick={() => start(() => remove().then(problemOf))}
            >
              Remove the card
            </Button>
          )}
        </div>
      )}
      {problem && <Notice kind="error">{problem}</Notice>}
    </Box>
  );
}
