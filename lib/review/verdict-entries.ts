/**
 * The list entries that verdicts make. Several verdicts can need one entry. It belongs to one of them, whose
 * undoing hands it to the next, and it goes with the last.
 */
import type { Tx } from "@/db/connection";
import { lock, ownerOf, readLocked } from "@/db/locks";
import { updateCase } from "@/db/queries/cases/cases";
import { listRingVerdictsSince, listVerdictsOnEmail } from "@/db/queries/cases/entry-verdicts";
import { updateRingVerdict, type RingVerdict } from "@/db/queries/cases/ring-verdicts";
import { findEntryById, type Entry } from "@/db/queries/evidence/list-entries";
import type { Effects } from "@/db/schema";
import { emailValue } from "@/lib/evidence/lists/entry";
import { findSameEntry, putEntry, type Signature } from "@/lib/evidence/lists/store";
import { dropEntry } from "./lists";

const caseNote = (id: string): string => `Found legitimate in ${id}.`;
const ringNote = (id: string): string => `A domain of ${id}.`;

/** One that is in force stays as its author left it. */
async function putInForce(
  tx: Tx,
  { list, kind, value, note }: Pick<Entry, "list" | "kind" | "value" | "note">,
  signature: Signature,
): Promise<Pick<Effects, "entry" | "sharedEntry">> {
  await tx.locking.add([lock.lists]);
  const known = await findSameEntry(tx, { list, kind, value });
  if (known && (known.expiresAt ?? Infinity) > signature.at) return { sharedEntry: known.id };
  const made = await putEntry(tx, list, { kind, value, note, expiresAt: null }, signature);
  return { entry: made ?? known?.id };
}

export function allowEmail(
  tx: Tx,
  caseId: string,
  email: string,
  signature: Signature,
): Promise<Effects> {
  const value = emailValue(email);
  return putInForce(tx, { list: "allow", kind: "email", value, note: caseNote(caseId) }, signature);
}

/** Returns the entries that it put in force. */
export async function blockDomains(
  tx: Tx,
  ringId: string,
  domains: string[],
  signature: Signature,
): Promise<string[]> {
  const entries: string[] = [];
  for (const value of domains) {
    const wanted = { list: "block", kind: "domain", value, note: ringNote(ringId) } as const;
    const { entry } = await putInForce(tx, wanted, signature);
    if (entry) entries.push(entry);
  }
  return entries;
}

/** Null if it is gone, or if someone has saved it anew since, which makes it theirs. */
async function findUntouched(tx: Tx, id: string, note: string): Promise<Entry | null> {
  await tx.locking.add([lock.lists]);
  const entry = await findEntryById(tx, id);
  return entry?.note === note && entry.expiresAt === null ? entry : null;
}

/** `note` names the verdict that takes it over, if one does. */
async function release(
  tx: Tx,
  { id, list, kind, value }: Entry,
  note: string | undefined,
  signature: Signature,
): Promise<void> {
  if (note) await putEntry(tx, list, { kind, value, note, expiresAt: null }, signature);
  else await dropEntry(tx, id, signature.author, signature.at);
}

export async function takeBackAllowed(
  tx: Tx,
  caseId: string,
  id: string,
  signature: Signature,
): Promise<void> {
  const entry = await findUntouched(tx, id, caseNote(caseId));
  if (!entry) return;
  const others = await readLocked(
    tx,
    () => listVerdictsOnEmail(tx, entry.value),
    (found) => found.flatMap(ownerOf),
  );
  const next = others.find(({ effects }) => effects?.sharedEntry === id);
  if (next)
    await updateCase(tx, next.id, {
      effects: { ...next.effects, entry: id, sharedEntry: undefined },
    });
  await release(tx, entry, next && caseNote(next.id), signature);
}

/** The verdict must have been marked as being undone, or it would hand them to itself. */
export async function takeBackBlocked(
  tx: Tx,
  { ringId, entries, createdAt }: RingVerdict,
  signature: Signature,
): Promise<void> {
  const later = entries.length > 0 ? await listRingVerdictsSince(tx, createdAt) : [];
  for (const id of entries) {
    const entry = await findUntouched(tx, id, ringNote(ringId));
    if (!entry) continue;
    const next = later.find(({ domains }) => domains.includes(entry.value));
    if (next) {
      next.entries.push(id);
      await updateRingVerdict(tx, next.id, { entries: next.entries });
    }
    await release(tx, entry, next && ringNote(next.ringId), signature);
  }
}
