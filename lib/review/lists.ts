import type { Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { deleteEntry } from "@/db/queries/evidence/list-entries";
import { addAudit } from "@/db/queries/operators/audit";
import type { OperatorContext } from "@/lib/auth/sessions";
import { MAX_NOTE, readEntryValue } from "@/lib/evidence/lists/entry";
import { auditedEntry, putEntry } from "@/lib/evidence/lists/store";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { DAY } from "@/lib/platform/time";
import { ENTRY_KINDS, isOneOf, LISTS } from "@/lib/risk/vocabulary";

/** An empty kind is told from the value. The entry lasts to the end of the day `expires`, in UTC. */
export async function addTypedEntry(
  { db, now, operator }: OperatorContext,
  field: (name: "list" | "kind" | "value" | "note" | "expires") => string,
): Promise<Result<null>> {
  const [list, kind, note, day] = [
    field("list"),
    field("kind"),
    field("note").trim(),
    field("expires"),
  ];
  if (!isOneOf(LISTS, list)) return fail("not_found");
  const read = readEntryValue(field("value"), isOneOf(ENTRY_KINDS, kind) ? kind : null);
  if ("problem" in read) return fail("entry_invalid", read.problem);
  if (note.length > MAX_NOTE) return fail("note_too_long");
  const expiresAt = day === "" ? null : Date.parse(`${day}T00:00:00Z`) + DAY - 1;
  if (expiresAt !== null && !(expiresAt > now())) return fail("expiry_invalid");
  await db.write(
    (tx) =>
      putEntry(
        tx,
        list,
        { ...read, note: note || null, expiresAt },
        { author: operator.email, at: now() },
      ),
    [lock.lists],
  );
  return ok(null);
}

/** Says whether it was still there. */
export async function dropEntry(tx: Tx, id: string, actor: string, now: number): Promise<boolean> {
  const entry = await deleteEntry(tx, id);
  if (entry)
    await addAudit(
      tx,
      { actor, action: "entry_removed", subject: entry.value, before: auditedEntry(entry) },
      now,
    );
  return entry !== null;
}

export async function removeEntry(
  { db, now, operator }: OperatorContext,
  id: string,
): Promise<Result<null>> {
  return (await db.write((tx) => dropEntry(tx, id, operator.email, now()), [lock.lists]))
    ? ok(null)
    : fail("not_found");
}
