import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Section } from "@/components/ui/section";
import { Time } from "@/components/ui/time";
import type { Restriction } from "@/db/restrictions";
import type { AccountBilling } from "@/lib/review/accounts";
import type { Act } from "./act-form";
import { ImposeForm, LiftForm } from "./restriction-forms";
import { label, money, Word } from "./words";

function terms(restriction: Restriction): string | null {
  const amount = money(restriction);
  return (
    amount &&
    (restriction.kind === "limited" ? `The period may cost ${amount}` : `${amount} to prepay`)
  );
}

const said = (who: string | null, words: string | null): string =>
  [who, words].filter(Boolean).join(": ");

interface Props extends Pick<AccountBilling, "accountId" | "currency" | "restrictions"> {
  impose: Act;
  lift: Act;
}

export function Restrictions({
  accountId,
  currency,
  restrictions,
  impose,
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
              {terms(restriction)}
              <span className="ml-auto text-muted">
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
      <ImposeForm account={accountId} currency={currency} impose={impose} />
    </Section>
  );
}
