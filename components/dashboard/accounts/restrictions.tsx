import type { ReactNode } from "react";
import { label, money, Word } from "@/components/dashboard/shared/labels";
import { LiftForm, RestrictForm } from "@/components/dashboard/shared/restriction-forms";
import type { Act } from "@/components/ui/action-form";
import { Badge } from "@/components/ui/badge";
import { Section } from "@/components/ui/section";
import { Time } from "@/components/ui/time";
import type { Prepayment } from "@/db/queries/billing/prepayments";
import type { Restriction } from "@/db/queries/cases/restrictions";
import type { AccountBilling } from "@/lib/dashboard/accounts";

function terms(restriction: Restriction, prepayments: Prepayment[]): string | null {
  const amount = money(restriction);
  if (!amount || restriction.kind === "limited") return amount && `The period may cost ${amount}`;
  const paid = prepayments.some(({ paidAt }) => (paidAt ?? 0) >= restriction.createdAt);
  return paid ? `${amount}, prepaid` : `${amount} to prepay`;
}

const said = (who: string | null, words: string | null): string =>
  [who, words].filter(Boolean).join(": ");

interface Props extends Pick<
  AccountBilling,
  "accountId" | "currency" | "restrictions" | "prepayments"
> {
  restrict: Act;
  lift: Act;
}

export function Restrictions({
  accountId,
  currency,
  restrictions,
  prepayments,
  restrict,
  lift,
}: Props): ReactNode {
  return (
    <Section title="The account’s restrictions">
      {restrictions.length === 0 && <p className="text-muted">There have been none.</p>}
      {restrictions.map((restriction) => {
        const { id, kind, reason, imposedBy, liftedAt, liftedBy, liftReason, createdAt } =
          restriction;
        return (
          <div key={id} className="space-y-2 rounded-lg border p-3 wrap-anywhere">
            <div className="flex flex-wrap items-center gap-2">
              {liftedAt ? <Badge tone="unknown">{label(kind)}, lifted</Badge> : <Word>{kind}</Word>}
              <span className="grow">{terms(restriction, prepayments)}</span>
              <span className="text-muted">
                <Time at={createdAt} />
              </span>
            </div>
            <p className="text-muted">{said(imposedBy, reason)}</p>
            {liftedAt ? (
              <p className="text-muted">
                Lifted <Time at={liftedAt} />. {said(liftedBy, liftReason)}
              </p>
            ) : (
              <LiftForm restriction={id} lift={lift} />
            )}
          </div>
        );
      })}
      <RestrictForm account={accountId} currency={currency} restrict={restrict} />
    </Section>
  );
}
