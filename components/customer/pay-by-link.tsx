"use client";

import { CreditCard } from "lucide-react";
import { useState, type ComponentProps, type ReactNode } from "react";
import { describeCard } from "@/components/ui/card-name";
import type { Statement } from "@/lib/plan/statement";
import { formatMoney } from "@/lib/platform/money";
import { CardOpener, type CardActions } from "./card-opener";
import { PrepayButton } from "./prepay-button";

type Props = Omit<ComponentProps<typeof PrepayButton>, "hasCard"> &
  Pick<Statement, "card"> &
  Pick<CardActions, "begin">;

/** Another card pays this once. A link must not be able to change which card the invoices go to. */
export function PayByLink({ card, begin, prepay, ...button }: Props): ReactNode {
  const [setupIntent, setSetupIntent] = useState<string>();
  const paysWith = setupIntent
    ? "The card that you entered"
    : card && describeCard(card.brand, card.last4);
  return (
    <div className="space-y-3 [&>div>button]:w-full">
      {button.due.prepaid === 0 && (
        <p className="text-3xl font-semibold tracking-tight tabular-nums">
          {formatMoney(button.due)}
        </p>
      )}
      <CardOpener
        // While another card is being entered, a press must not charge this one.
        before={
          <>
            {paysWith && (
              <p className="flex items-center gap-2.5 rounded-md bg-subtle px-3 py-2.5">
                <CreditCard aria-hidden className="size-4 shrink-0 text-muted" />
                {paysWith}
              </p>
            )}
            <PrepayButton
              {...button}
              hasCard={paysWith !== null}
              prepay={(order) => prepay({ ...order, setupIntent })}
            />
          </>
        }
        label={paysWith ? "Use another card" : "Add a card"}
        submit="Use this card"
        publishableKey={button.publishableKey}
        begin={begin}
        finish={(id) => Promise.resolve((setSetupIntent(id), {}))}
      />
    </div>
  );
}
