import type { ReactNode } from "react";
import { Word } from "@/components/dashboard/shared/labels";
import type { Act } from "@/components/ui/action-form";
import { Section } from "@/components/ui/section";
import { Time } from "@/components/ui/time";
import type { AccountBilling } from "@/lib/dashboard/accounts";
import { freeCreditOf } from "@/lib/risk/credit-policy";
import type { CardCheck } from "@/lib/risk/vocabulary";
import { CreditForm } from "./credit-form";

const CARD: Record<CardCheck, string> = {
  own: "Its card will grant it at the next sync with Stripe.",
  wallet: "Its card is from a phone’s wallet, so it doesn’t count.",
  prepaid: "Its card is prepaid, so it doesn’t count.",
  used: "Another account has used its card, so that doesn’t count.",
};

function wayOut({ credit, cardCheck, needsReviewer }: AccountBilling["freeCredit"]): string {
  if (credit === "unconfirmed") return "The link in its confirmation mail will grant it.";
  if (needsReviewer) return "Only a reviewer can grant it.";
  return cardCheck ? CARD[cardCheck] : "A card of its own would grant it.";
}

export function FreeCredit({
  accountId,
  freeCredit,
  set,
}: Pick<AccountBilling, "accountId" | "freeCredit"> & { set: Act }): ReactNode {
  const { credit, creditReason, creditChangedAt, creditSetBy } = freeCredit;
  const state = freeCreditOf(credit);
  return (
    <Section title="Free credit">
      <p className="flex flex-wrap items-center gap-2">
        <Word>{state}</Word>
        {creditChangedAt !== null && (
          <span className="text-muted">
            since <Time at={creditChangedAt} />
          </span>
        )}
      </p>
      {credit === null && (
        <p className="text-muted">
          The account was imported, or is older than this check, so no evidence withholds it.
        </p>
      )}
      {creditReason && (
        <p className="wrap-anywhere text-muted">
          {creditSetBy && `${creditSetBy}: `}
          {creditReason}
        </p>
      )}
      {state === "withheld" && <p>{wayOut(freeCredit)}</p>}
      <CreditForm
        key={state}
        account={accountId}
        wanted={state === "withheld" ? "granted" : "withheld"}
        set={set}
      />
    </Section>
  );
}
