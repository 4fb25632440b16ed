/** Reading, saving and restoring the policy. A save never changes a version: it adds the next. */
import { lock } from "@/db/locks";
import { addPolicy, findPolicy, getPolicy } from "@/db/queries/evidence/policies";
import { addAudit } from "@/db/queries/operators/audit";
import type { OperatorContext } from "@/lib/auth/sessions";
import { fail, ok, type Failure, type Result } from "@/lib/platform/messages";
import { compile } from "@/lib/risk/custom/expression";
import type { Mistake } from "@/lib/risk/custom/mistake";
import { withScanMode, type Policy, type PolicyErrors } from "@/lib/risk/policy";
import { fieldsOf, readPolicyFields } from "@/lib/risk/policy-fields";
import { compareFields, type Difference } from "../risk/policy-differences";
import { forAdmins } from "./admins";

const MAX_NOTE = 500;

/** What the form sends: the policy's fields, a note, and the version that they were changed from. */
export interface Draft {
  base: number;
  note: string;
  field: (path: string) => string;
}

export type DraftResult<T> = Result<T> | (Failure & { fields: PolicyErrors });

export function withValidDraft<T>(
  context: OperatorContext,
  { field }: Draft,
  work: (policy: Policy) => Promise<Result<T>>,
): Promise<DraftResult<T>> {
  return forAdmins(context, async () => {
    const checked = readPolicyFields(field);
    return "errors" in checked
      ? { ...fail("policy_invalid"), fields: checked.errors }
      : work(checked.policy);
  });
}

/** What is wrong with an expression that is being typed, if anything. */
export const checkExpression = (
  context: OperatorContext,
  expression: string,
): Promise<Result<Mistake | null>> =>
  forAdmins(context, () => {
    // A browser sends each line break as two characters, and counts it as one.
    const compiled = compile(expression.replaceAll("\r\n", "\n"));
    return Promise.resolve(ok("mistake" in compiled ? compiled.mistake : null));
  });

export const comparePolicies = (before: Policy, after: Policy): Difference[] =>
  compareFields(fieldsOf(before), fieldsOf(after));

/** Returns the new version. Of two admins who began from one version, the second is told. */
function addVersion(
  { db, now, operator }: OperatorContext,
  base: number,
  policy: Policy,
  note: string,
  source = base,
): Promise<Result<number>> {
  return db.write(
    async (tx) => {
      const current = await getPolicy(tx);
      const overtaken = fail(
        "policy_overtaken",
        `${current.author} saved version ${current.version} while you were editing.`,
      );
      if (current.version !== base) return overtaken;
      if (note.length > MAX_NOTE) return fail("note_too_long");
      const changes = comparePolicies(current.policy, policy);
      if (changes.length === 0) return fail("policy_unchanged");
      const version = base + 1;
      const about = { author: operator.email, note: note || null, createdAt: now() };
      if (!(await addPolicy(tx, { version, policy, ...about }, source))) return overtaken;
      const side = (which: "before" | "after"): Record<string, string> =>
        Object.fromEntries(changes.map((change) => [change.path, change[which]]));
      const act = {
        actor: operator.email,
        action: "policy_saved",
        subject: `Version ${version}`,
      } as const;
      await addAudit(tx, { ...act, before: side("before"), after: side("after") }, now());
      return ok(version);
    },
    [lock.row("policy")],
  );
}

export const savePolicy = (context: OperatorContext, draft: Draft): Promise<DraftResult<number>> =>
  withValidDraft(context, draft, (policy) =>
    addVersion(context, draft.base, policy, draft.note.trim()),
  );

export function restorePolicy(
  context: OperatorContext,
  version: number,
  base: number,
): Promise<Result<number>> {
  return forAdmins(context, async () => {
    const old = await findPolicy(context.db.read, version);
    return old
      ? addVersion(context, base, old.policy, `Restored version ${version}.`, version)
      : fail("not_found");
  });
}

/** The scans page's switch. Turning it off imposes nothing new, and lifts nothing that is in force. */
export function setEnforcement(context: OperatorContext, on: boolean): Promise<Result<null>> {
  return forAdmins(context, async () => {
    const { version, policy } = await getPolicy(context.db.read);
    const saved = await addVersion(
      context,
      version,
      withScanMode(policy, on),
      `Turned enforcement ${on ? "on" : "off"} for scans.`,
    );
    return saved.ok || saved.code === "policy_unchanged" ? ok(null) : saved;
  });
}
