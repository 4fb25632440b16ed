/** Puts accounts that strong ties join into one ring, in the commit that found the ties. */
import type { Tx } from "@/db/connection";
import { lock, readLocked } from "@/db/locks";
import { listCasesOf } from "@/db/queries/cases/cases";
import {
  addMember,
  addRing,
  findRing,
  listCandidates,
  moveMembers,
  updateRing,
  type Candidate,
  type Ring,
} from "@/db/queries/cases/rings";
import { must } from "@/db/rows";
import { openCase } from "@/lib/cases/open-case";
import { allInTransaction } from "@/lib/platform/all-in-transaction";
import { setCredit } from "@/lib/restrictions/free-credit";
import { isUndecided } from "@/lib/risk/credit-policy";
import type { Join, RingTie } from "@/lib/risk/facts";
import type { Policy } from "@/lib/risk/policy";
import { suspicionOf } from "@/lib/risk/suspicion";
import type { Services } from "@/lib/services";
import { isAllowed } from "./lists/allowed";

/** A farm that rents a new server for each account would otherwise make its ring's row grow without end. */
const TIES_AT_MOST = 200;

const uniqueTies = (ties: RingTie[]): RingTie[] =>
  [...new Map(ties.map((tie) => [tie.key, tie])).values()].slice(0, TIES_AT_MOST);

/** Whether a reviewer has taken the account out of a ring with these ties, or an allow list or a rule allows it. */
async function isExcused(
  { now }: Services,
  tx: Tx,
  { id, email }: Candidate,
  joins: Join[],
): Promise<boolean> {
  const judged = new Set((await listCasesOf(tx, id)).flatMap(({ basis }) => basis));
  return (
    joins.every(({ tie }) => judged.has(ringBasis(tie))) || isAllowed(tx, { id, email }, now())
  );
}

const ringBasis = ({ key }: RingTie): string => `ring:${key}`;

/** The largest of the rings takes the others over, so that few rows move. */
async function mergeRings(tx: Tx, ids: string[]): Promise<Ring | null> {
  const rings: Ring[] = [];
  for (const id of ids) rings.push(must(await findRing(tx, id)));
  const [largest, ...others] = rings.sort((a, b) => b.size - a.size);
  if (!largest) return null;
  for (const { id } of others) await moveMembers(tx, id, largest.id);
  return {
    ...largest,
    size: rings.reduce((sum, { size }) => sum + size, 0),
    ties: rings.flatMap(({ ties }) => ties),
  };
}

/** A member has a case, so that the ring's verdict covers it, and loses even credit that a card earned. */
async function admitToRing(
  services: Services,
  tx: Tx,
  ringId: string,
  { id, credit }: Candidate,
  joins: Join[],
  policy: Policy,
): Promise<void> {
  await addMember(tx, ringId, id);
  const findings = joins.map(({ finding }) => finding);
  const summary = `In a ring. ${findings.map((finding) => `${finding.summary}.`).join(" ")}`;
  const basis = joins.map(({ tie }) => ringBasis(tie));
  await openCase(
    services,
    tx,
    id,
    suspicionOf({ kind: "multi_accounting", summary, findings, basis }),
  );
  const withholds =
    policy.multi_accounting.mode === "enforce" && findings.some((finding) => finding.withholds);
  if (withholds && (isUndecided(credit) || credit === "earned"))
    await setCredit(services, tx, id, "withheld", summary);
}

export interface Joined {
  /** The ring, if it is a new one. */
  formed: Ring | null;
  newcomers: number;
}

const NOBODY: Joined = { formed: null, newcomers: 0 };

/**
 * `accountId` is in all of the joins; without one, they name every account. It locks the rings that they
 * are in, and the accounts that are in none.
 */
export async function joinRings(
  services: Services,
  tx: Tx,
  accountId: string | null,
  joins: Join[],
  policy: Policy,
): Promise<Joined> {
  if (joins.length === 0) return NOBODY;

  const joinsOf = ({ id }: Candidate): Join[] =>
    joins.filter(({ accounts }) => id === accountId || accounts.includes(id));
  const ids = [...new Set([accountId ?? [], ...joins.map(({ accounts }) => accounts)].flat())];
  const named = await readLocked(
    tx,
    () => listCandidates(tx, ids),
    (found) => found.map(({ id, ringId }) => (ringId ? lock.ring(ringId) : lock.account(id))),
  );
  // A Customer that only a scan has met took no credit here.
  const candidates = named.filter(({ kind, credit }) => kind !== "scan" && credit !== "approved");
  const outsiders = candidates.filter(({ ringId }) => !ringId);
  const excused = await allInTransaction(
    outsiders.map((outsider) => isExcused(services, tx, outsider, joinsOf(outsider))),
  );
  const newcomers = outsiders.filter((_, index) => !excused[index]);
  const ringIds = [...new Set(candidates.flatMap(({ ringId }) => ringId ?? []))];
  if (ringIds.length === 0 && newcomers.length < policy.freeCredit.ringSize) return NOBODY;

  const now = services.now();
  const ring = (await mergeRings(tx, ringIds)) ?? (await addRing(tx, now));
  const grown = {
    size: ring.size + newcomers.length,
    ties: uniqueTies([...ring.ties, ...joins.map(({ tie }) => tie)]),
    updatedAt: now,
  };
  if (newcomers.length > 0 || ringIds.length > 1 || grown.ties.length > ring.ties.length)
    await updateRing(tx, ring.id, grown);
  await allInTransaction(
    newcomers.map((each) => admitToRing(services, tx, ring.id, each, joinsOf(each), policy)),
  );
  return {
    formed: ringIds.length === 0 ? { ...ring, ...grown } : null,
    newcomers: newcomers.length,
  };
}
