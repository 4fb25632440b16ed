import { lock, NO_LOCK } from "@/db/locks";
import { addNote, lockCases, updateCase } from "@/db/queries/cases/cases";
import { findOperator } from "@/db/queries/operators/operators";
import type { OperatorContext } from "@/lib/auth/sessions";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { audit } from "./audit";
import { MAX_NOTE } from "./verdicts";

/** An empty email takes them from whoever has them. */
export function assignCases(
  context: OperatorContext,
  ids: string[],
  email: string,
): Promise<Result<null>> {
  return context.db.write(
    async (tx) => {
      const assignee = email === "" ? null : (await findOperator(tx, email))?.email;
      if (assignee === undefined) return fail("not_found");
      for (const found of await lockCases(tx, [...new Set(ids)])) {
        const { id } = found;
        if (found.assignee === assignee) continue;
        await updateCase(tx, id, { assignee });
        await audit(context, tx, {
          action: "case_assigned",
          subject: id,
          accountId: found.accountId,
          before: { assignee: found.assignee },
          after: { assignee },
        });
      }
      return ok(null);
    },
    [lock.team],
  );
}

export function writeNote(
  context: OperatorContext,
  caseId: string,
  typed: string,
): Promise<Result<null>> {
  const text = typed.trim();
  return context.db.write(async (tx) => {
    const [found] = await lockCases(tx, [caseId]);
    if (!found) return fail("not_found");
    if (text === "" || text.length > MAX_NOTE) return fail("note_invalid");
    await addNote(tx, { caseId, author: context.operator.email, text, createdAt: context.now() });
    await audit(context, tx, {
      action: "note_added",
      subject: caseId,
      accountId: found.accountId,
      after: { note: text },
    });
    return ok(null);
  }, NO_LOCK);
}
