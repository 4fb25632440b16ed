/** Schema 5 took some invoices for debts without reading their payments. The cases that came of that end here. */
import type { Tx } from "@/db/connection";
import { ownerOf, readLocked } from "@/db/locks";
import { hasMark } from "@/db/queries/accounts/links";
import { listInvoicesOf } from "@/db/queries/billing/invoices";
import {
  addNote,
  findOpenCase,
  listOpenCasesOn,
  resolveOpenCase,
  updateCase,
  type Case,
} from "@/db/queries/cases/cases";
import { announceCase } from "@/lib/cases/open-case";
import type { Services } from "@/lib/services";
import { invoiceBasis, whyNoDebt } from "./unpaid-invoices";

/** Closes the case if it rests on nothing else. Otherwise a note tells the reviewer what no longer counts. */
async function withdraw(
  services: Services,
  tx: Tx,
  { id, basis }: Case,
  keys: string[],
  why: string,
): Promise<void> {
  const now = services.now();
  const rest = basis.filter((key) => !keys.includes(key));
  if (rest.length > 0) {
    await updateCase(tx, id, { basis: rest });
    return addNote(tx, { caseId: id, author: "Gatehouse", text: why, createdAt: now });
  }
  await resolveOpenCase(tx, id, { verdict: null, note: why, resolvedBy: null, resolvedAt: now });
  await announceCase(services, tx, "case.resolved", id);
}

/** Whether an invoice still counts as a debt on schema 5's word alone. Ask before the sync stores it anew. */
export async function hasUnreadDebt(tx: Tx, accountId: string): Promise<boolean> {
  return (await listInvoicesOf(tx, accountId)).some(
    ({ state, debt }) => state === "unpaid" && debt === null,
  );
}

export async function closeMistakenCases(
  services: Services,
  tx: Tx,
  accountId: string,
  hadUnreadDebt: boolean,
): Promise<void> {
  const own = await findOpenCase(tx, accountId, "non_payment_abuse");
  const mistaken = (own ? await listInvoicesOf(tx, accountId) : []).filter(
    ({ id, debt }) => debt === "none" && own?.basis.includes(invoiceBasis(id)),
  );
  if (own && mistaken.length > 0) {
    const keys = mistaken.map(({ id }) => invoiceBasis(id));
    await withdraw(services, tx, own, keys, [...new Set(mistaken.map(whyNoDebt))].join(" "));
  }
  if (!hadUnreadDebt || (await hasMark(tx, accountId))) return;
  const tie = `linked_abuser:${accountId}`;
  const open = await readLocked(
    tx,
    () => listOpenCasesOn(tx, tie),
    (found) => found.flatMap(ownerOf),
  );
  for (const linked of open)
    await withdraw(services, tx, linked, [tie], "The account that it is linked to owes nothing.");
}
