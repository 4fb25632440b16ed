/** One person's data, for an admin to hand over or to erase. */
import { NO_LOCK } from "@/db/locks";
import { findAccount } from "@/db/queries/accounts/accounts";
import { listStripeCalls } from "@/db/queries/stripe/stripe-calls";
import { listPersonalRows, listTraces } from "@/db/queries/upkeep/personal-data";
import type { OperatorContext } from "@/lib/auth/sessions";
import { emailKey } from "@/lib/platform/email";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { redactor } from "@/lib/platform/redact";
import { erase } from "@/lib/privacy/erase";
import { forAdmins } from "./admins";
import { audit } from "./audit";

export function exportAccount(
  context: OperatorContext,
  accountId: string,
): Promise<Result<object>> {
  const { db } = context;
  return forAdmins(context, async () => {
    const account = await findAccount(db.read, accountId);
    if (!account) return fail("not_found");
    const { emails, subjects, payments, others } = await listTraces(db.read, account);
    const calls = [];
    for (const subject of subjects) calls.push(...(await listStripeCalls(db.read, subject)));
    const rows = await listPersonalRows(db.read, accountId);
    await db.write(
      (tx) => audit(context, tx, { action: "exported", subject: accountId, accountId }),
      NO_LOCK,
    );
    // A finding names the accounts that it rests on, and those may be other people.
    const hideOthers = redactor(
      others.filter((email) => email && !emails.includes(emailKey(email))),
    );
    return ok(hideOthers({ ...rows, payment_evaluations: payments, stripe_calls: calls }));
  });
}

export const erasePerson = (context: OperatorContext, accountId: string): Promise<Result<null>> =>
  forAdmins(context, () => erase(context, accountId, context.operator.email));
