import type { ReactNode } from "react";
import { label } from "@/components/dashboard/shared/labels";
import { CONDITIONS, type Condition } from "@/lib/services/demo";
import { Segment, Switch } from "./choice";

export function ConditionSwitch({
  condition,
  set,
}: {
  condition: Condition;
  set: (form: FormData) => Promise<void>;
}): ReactNode {
  return (
    <form action={set} className="flex flex-wrap items-center justify-between gap-2 px-1">
      <p className="text-muted">The simulated Stripe is</p>
      <Switch label="The simulated Stripe">
        {CONDITIONS.map((value) => (
          <Segment key={value} name="condition" value={value} chosen={value === condition}>
            {label(value)}
          </Segment>
        ))}
      </Switch>
    </form>
  );
}
