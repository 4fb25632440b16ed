import type { ReactNode } from "react";
import { ActionButton } from "@/components/ui/action-button";
import type { FormAction } from "@/lib/platform/fields";
import type { Notice } from "@/lib/risk/access";
import { RestrictionNotice } from "./restriction-notice";

/** Quiet, unless the free credit waits for it. */
export function ConfirmEmail({
  title,
  advice,
  unlocksCredit,
  resend,
}: Notice & { unlocksCredit: boolean; resend: FormAction }): ReactNode {
  const button = <ActionButton action={resend}>Send the mail again</ActionButton>;
  if (unlocksCredit)
    return (
      <RestrictionNotice title={title} advice={advice} stopsUsage={false}>
        {button}
      </RestrictionNotice>
    );
  return (
    <section className="card space-y-2 p-5">
      <h2 className="font-semibold">{title}</h2>
      <p className="text-muted">{advice}</p>
      {button}
    </section>
  );
}
