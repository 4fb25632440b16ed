import type { ReactNode } from "react";
import { SubmitButton } from "@/components/ui/submit-button";
import { Time } from "@/components/ui/time";

export function ClockControls({
  now,
  skip,
}: {
  now: number;
  skip: (form: FormData) => Promise<void>;
}): ReactNode {
  return (
    <form
      action={skip}
      className="flex flex-wrap items-center gap-2 rounded-xl border border-dashed border-edge p-4"
    >
      <p className="grow text-muted">
        At the simulated Stripe it is <Time at={now} as="date" />. Move its clock to see invoices
        fall due.
      </p>
      <SubmitButton name="span" value="period">
        End the period
      </SubmitButton>
      <SubmitButton name="span" value="week">
        Skip a week
      </SubmitButton>
    </form>
  );
}
