/** Reading, saving and restoring the policy. A save never changes a version: it adds the next. */
import { addAudit } from "@/db/audit";
import { addPolicy, findPolicy, getPolicy, listPolicies, type PolicyVersion } from "@/db/policies";
import type { Desk } from "@/lib/auth/sessions";
import { fail, ok, type Failure, type Result } from "@/lib/messages";
import { withScanMode, type Policy, type PolicyErrors } from "@/lib/risk/policy";
import {
  compareFields,
  fieldsOf,
  readPolicyFields,
  type Difference,
} from "@/lib/risk/policy-fields";
import { forAdmins } from "./admins";

const VERSIONS_SHOWN = 20;
const MAX_NOTE = 500;

/** What the form sends: the policy's fields, a note, and the version that they were changed from. */
export interface Draft {
  base: number;
  note: string;
  field: (path: string) => string;
}

export type DraftResult<T> = Result<T> | (Failure & { fields: PolicyErrors });

export function withValidDraft<T>(
  desk: Desk,
  { field }: Draft,
  work: (policy: Policy) => Promise<Result<T>>,
): Promise<DraftResult<T>> {
  return forAdmins(desk, async () => {
    const checked = readPolicyFields(field);
    return "errors" in checked
      ? { ...fail("policy_invalid"), fields: checked.errors }
      : work(checked.policy);
  });
}

export const getCurrentPolicy = ({ db }: Desk): Promise<PolicyVersion> => getPolicy(db.read);

export type VersionRow = PolicyVersion & { id: string; changes: number };

/** A page of versions, newest first, each with how many fields it changed. */
export async function getVersions(
  { db }: Desk,
  below: number | null,
): Promise<{ rows: VersionRow[]; older: number | null }> {
  const versions = await listPolicies(
    db.read,
    below ?? Number.MAX_SAFE_INTEGER,
    VERSIONS_SHOWN + 1,
  );
  const rows = versions.slice(0, VERSIONS_SHOWN).map((row, index) => ({
    ...row,
    id: String(row.version),
    changes: comparePolicies((versions[index + 1] ?? row).policy, row.policy).length,
  }));
  return { rows, older: versions.length > VERSIONS_SHOWN ? (rows.at(-1)?.version ?? null) : null };
}

export const comparePolicies = (before: Policy, after: Policy): Difference[] =>
  compareFields(fieldsOf(before), fieldsOf(after));

export const getVersion = ({ db }: Desk, version: number): Promise<PolicyVersion | null> =>
  findPolicy(db.read, Number.isSafeInteger(version) ? version : 0);

/** Returns the new version. Of two admins who began from one version, the second is told. */
function addVersion(
  { db, now, operator }: Desk,
  base: number,
  policy: Policy,
  note: string,
): Promise<Result<number>> {
  return db.write(async (tx) => {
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
    if (
      !(await addPolicy(tx, {
        version,
        policy,
        author: operator.email,
        note: note || null,
        createdAt: now(),
      }))
    )
      return overtaken;
    const side = (which: "before" | "after"): Record<string, string> =>
      Object.fromEntries(changes.map((change) => [change.path, change[which]]));
    const act = {
      actor: operator.email,
      action: "policy_saved",
      subject: `Version ${version}`,
    } as const;
    await addAudit(tx, { ...act, before: side("before"), after: side("after") }, now());
    return ok(version);
  });
}

export const savePolicy = (desk: Desk, draft: Draft): Promise<DraftResult<number>> =>
  withValidDraft(desk, draft, (policy) => addVersion(desk, draft.base, policy, draft.note.trim()));

export function restorePolicy(desk: Desk, version: number, base: number): Promise<Result<number>> {
  return forAdmins(desk, async () => {
    const old = await getVersion(desk, version);
    return old
      ? addVersion(desk, base, old.policy, `Restored version ${version}.`)
      : fail("not_found");
  });
}

/** The scans page's switch. Turning it off imposes nothing new, and lifts nothing that is in force. */
export function setEnforcement(desk: Desk, on: boolean): Promise<Result<null>> {
  return forAdmins(desk, async () => {
    const { version, policy } = await getCurrentPolicy(desk);
    const saved = await addVersion(
      desk,
      version,
      withScanMode(policy, on),
      `Turned enforcement ${on ? "on" : "off"} for scans.`,
    );
    return saved.ok || saved.code === "policy_unchanged" ? ok(null) : saved;
  });
}
