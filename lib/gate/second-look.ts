/** The steps of judging a sign-up again, once more is known about whose address it has. */
import type { Tx } from "@/db/connection";
import type { Account } from "@/db/queries/accounts/accounts";
import type { Attempt } from "@/db/queries/attempts/attempts";
import { resolveOpenCase, updateCase } from "@/db/queries/cases/cases";
import { announceCase } from "@/lib/cases/open-case";
import { putCredit } from "@/lib/restrictions/free-credit";
import { decide } from "@/lib/risk/attempt-policy";
import type { Particulars } from "@/lib/risk/custom/fields";
import type { Finding } from "@/lib/risk/facts";
import type { Subject } from "@/lib/risk/history";
import type { Policy } from "@/lib/risk/policy";
import type { Services } from "@/lib/services";

export const subjectOf = (signUp: Attempt, emailProved: boolean): Subject & Particulars => ({
  ...signUp,
  occasion: signUp.type,
  at: signUp.createdAt,
  emailProved,
});

/** Why the policy would withhold the sign-up's credit, had it these findings. Null if it wouldn't. */
export function creditReasonWith(
  signUp: Attempt,
  findings: Finding[],
  policy: Policy,
): string | null {
  const facts = { ...signUp, ...signUp.circumstances, standingCredit: undefined, findings };
  // Going over to monitor mode gives back no credit that was withheld before.
  const multi_accounting = { ...policy.multi_accounting, mode: "enforce" } as const;
  return decide(facts, { ...policy, multi_accounting }).creditReason;
}

/** Closes a case with no verdict. Its basis goes too, or a ring would take that for a reviewer's word. */
export async function dropCase(
  services: Services,
  tx: Tx,
  id: string,
  note: string,
): Promise<void> {
  const closing = { verdict: null, note, resolvedBy: null, resolvedAt: services.now() };
  if (!(await resolveOpenCase(tx, id, closing))) return;
  await updateCase(tx, id, { basis: [] });
  await announceCase(services, tx, "case.resolved", id);
}

/** Nobody is mailed, since the customer is there and sees it. */
export async function restoreCredit(
  services: Services,
  tx: Tx,
  account: Account,
  creditReason: string,
): Promise<void> {
  await putCredit(services, tx, account, {
    credit: "granted",
    creditReason,
    creditChangedAt: services.now(),
    creditSetBy: null,
  });
}
