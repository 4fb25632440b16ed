/** Adds to the lists, for the dashboard and the command alike. */
import type { Database, Reader, Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import {
  findEntry,
  listEntriesWithKey,
  saveEntry,
  type Entry,
} from "@/db/queries/evidence/list-entries";
import { addAudit } from "@/db/queries/operators/audit";
import type { AuditValues } from "@/db/schema";
import { allInTransaction } from "@/lib/platform/all-in-transaction";
import { inBatches } from "@/lib/platform/batches";
import { emailKey } from "@/lib/platform/email";
import { newId } from "@/lib/platform/ids";
import type { ListName } from "@/lib/risk/vocabulary";
import type { ListRow } from "./file";
import { keyOfEntry } from "./match";

export interface Signature {
  author: string;
  at: number;
}

export const auditedEntry = ({ list, kind, note, expiresAt }: Entry): AuditValues => ({
  list,
  kind,
  note,
  expires: expiresAt === null ? null : new Date(expiresAt).toISOString(),
});

/** The entry with this value, or with another spelling of this email. */
export async function findSameEntry(
  db: Reader,
  entry: Pick<Entry, "list" | "kind" | "value">,
): Promise<Entry | null> {
  const exact = await findEntry(db, entry);
  if (exact || entry.kind !== "email" || !/xn--|\P{ASCII}/u.test(entry.value)) return exact;
  const isSame = ({ list, value }: Entry): boolean =>
    list === entry.list && emailKey(value) === emailKey(entry.value);
  return (await listEntriesWithKey(db, keyOfEntry(entry))).find(isSame) ?? null;
}

/** The entry that the row calls for, and the one that it replaces. Null if that says the same already. */
async function plan(
  db: Reader,
  list: ListName,
  row: ListRow,
  { author, at }: Signature,
): Promise<{ entry: Entry; before: Entry | null } | null> {
  const before = await findSameEntry(db, { list, ...row });
  if (before?.note === row.note && before.expiresAt === row.expiresAt) return null;
  const { id, value } = before ?? { id: newId("ent"), value: row.value };
  return {
    before,
    entry: { id, list, ...row, value, key: keyOfEntry({ list, ...row }), author, createdAt: at },
  };
}

/** Returns the entry's id if it is a new one. */
export async function putEntry(
  tx: Tx,
  list: ListName,
  row: ListRow,
  signature: Signature,
): Promise<string | null> {
  const planned = await plan(tx, list, row, signature);
  if (!planned) return null;
  const { entry, before } = planned;
  await saveEntry(tx, entry);
  const values = { before: before && auditedEntry(before), after: auditedEntry(entry) };
  await addAudit(
    tx,
    { actor: signature.author, action: "entry_saved", subject: entry.value, ...values },
    signature.at,
  );
  return before ? null : entry.id;
}

/** A batch's queries share one round trip to the database. */
const BATCH = 500;

/** All or nothing. It is worked out first, so that logins wait only for the writing. */
export async function importEntries(
  db: Database,
  list: ListName,
  rows: ListRow[],
  signature: Signature,
): Promise<Record<"added" | "updated" | "unchanged", number>> {
  const entries: Entry[] = [];
  const counts = { added: 0, updated: 0, unchanged: 0 };
  for (const batch of inBatches(rows, BATCH)) {
    for (const planned of await Promise.all(
      batch.map((row) => plan(db.read, list, row, signature)),
    )) {
      counts[!planned ? "unchanged" : planned.before ? "updated" : "added"] += 1;
      if (planned) entries.push(planned.entry);
    }
  }
  if (entries.length === 0) return counts;
  await db.write(
    async (tx) => {
      for (const batch of inBatches(entries, BATCH))
        await allInTransaction(batch.map((entry) => saveEntry(tx, entry)));
      await addAudit(
        tx,
        { actor: signature.author, action: "list_imported", subject: list, after: counts },
        signature.at,
      );
    },
    [lock.lists],
  );
  return counts;
}
