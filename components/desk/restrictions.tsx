import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Section } from "@/components/ui/section";
import { Time } from "@/components/ui/time";
import type { Restriction } from "@/db/restrictions";
import { label, money, Word } from "./words";

function terms(restriction: Restriction): string | null {
  const amount = money(restriction);
  return (
    amount &&
    (restriction.kind === "limited" ? `The period may cost ${amount}` : `${amount} to prepay`)
  );
}

export function Restrictions({ restrictions }: { restrictions: Restriction[] }): ReactNode {
  return (
    <Section title="The account’s restrictions">
      {restrictions.length === 0 && <p className="text-muted">There have been none.</p>}
      <ul className="space-y-2">
        {restrictions.map((restriction) => (
          <li key={restriction.id} className="space-y-1.5 rounded-lg border p-3">
            <div className="flex flex-wrap items-center gap-2">
              {restriction.liftedAt ? (
                <Badge tone="unknown">{label(restriction.kind)}, lifted</Badge>
              ) : (
                <Word>{restriction.kind}</Word>
              )}
              {terms(restriction)}
              <span className="ml-auto text-muted">
                <Time at={restriction.createdAt} />
              </span>
            </div>
            <p className="wrap-anywhere text-muted">
              {restriction.reason} {restriction.liftReason}
            </p>
          </li>
        ))}
      </ul>
    </Section>
  );
}
