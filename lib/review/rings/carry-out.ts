/**
 * Takes a stored verdict on a ring, or its undoing, to the ring's cases, a few in each commit. The
 * same commit counts them, so whoever goes on after a crash does none twice and leaves none out.
 */
import type { Tx } from "@/db/connection";
import { NO_LOCK } from "@/db/locks";
import { getAccount } from "@/db/queries/accounts/accounts";
import { lockCases, type Case } from "@/db/queries/cases/cases";
import {
  findRingVerdict,
  followRing,
  getJudged,
  listLocksOfCases,
  lockRing,
  removeMember,
  resizeRing,
  updateRingVerdict,
  type RingVerdict,
} from "@/db/queries/cases/ring-verdicts";
import { addMember } from "@/db/queries/cases/rings";
import { addJob } from "@/db/queries/system/jobs";
import { must } from "@/db/rows";
import { allInTransaction } from "@/lib/platform/all-in-transaction";
import { SECOND } from "@/lib/platform/time";
import { yieldToRequests } from "@/lib/platform/yield-to-requests";
import type { JobHandler, Services } from "@/lib/services";
import { undo } from "../undo";
import { resolve } from "../verdicts";

/** On SQLite logins wait for a commit, so it takes no more cases than this. */
const CASES_AT_ONCE = 10;

/** An operator waits for a ring of up to this many cases, and watches the progress of a larger one. */
const SMALL = 100;

/** After this a job hands on to the next, so that a stopping worker never waits long. */
const JOB_MS = 2 * SECOND;

export const isUnderWay = ({ state }: RingVerdict): boolean =>
  state === "resolving" || state === "undoing";

const stepsOf = ({ judged, leftOut }: RingVerdict): number => judged + leftOut;

type Step = (services: Services, tx: Tx, order: RingVerdict, found: Case) => Promise<unknown>;

const judge: Step = (services, tx, { id, verdict, note, author, ban }, found) =>
  resolve(services, tx, found, { verdict, note, by: author, ban, ringVerdict: id });

/** A case that has had another verdict since keeps that one. */
const reopen: Step = async (services, tx, { id, undoneBy }, found) =>
  found.effects?.ringVerdict === id && undo(services, tx, found, must(undoneBy));

const leave: Step = (_services, tx, _order, found) => removeMember(tx, found);

/** Unless it has had a verdict of its own, or has joined a ring again. */
const rejoin: Step = async (_services, tx, { ringId }, { accountId, status }) => {
  if (status !== "open" || (await getAccount(tx, accountId)).ringId) return;
  const { id } = must(await followRing(tx, ringId));
  await addMember(tx, id, accountId);
  await resizeRing(tx, id, 1);
};

/** Accounts that have been merged may have two cases here. The second then waits for the next commit. */
function ofDifferentAccounts(found: Case[]): Case[] {
  const ids = found.map(({ accountId }) => accountId);
  const repeat = ids.findIndex((id, index) => ids.indexOf(id) < index);
  return repeat < 0 ? found : found.slice(0, repeat);
}

/** Deals with these cases side by side, so that they share their round trips to the database. */
async function takeTurn(
  services: Services,
  tx: Tx,
  order: RingVerdict,
  next: string[],
): Promise<void> {
  await lockRing(tx, order.ringId);
  const stored = must(await findRingVerdict(tx, order.id));
  // A request and a worker can both have chosen these cases. The slower one chooses again.
  if (stored.state !== order.state || stored.done !== order.done) return;
  const resolving = order.state === "resolving";
  const [onExcepted, onCase] = resolving ? [leave, judge] : [rejoin, reopen];
  const found = await lockCases(tx, next);
  const steps = ofDifferentAccounts(found).map((each, index) =>
    (order.done + index < order.leftOut ? onExcepted : onCase)(services, tx, order, each),
  );
  const done = order.done + (await allInTransaction(steps)).length;
  const state = done < stepsOf(order) ? order.state : resolving ? "resolved" : "undone";
  await updateRingVerdict(tx, order.id, { done, state });
}

/** Says whether it got to the end. It locks only the ring and the accounts in hand, so on PostgreSQL others log in meanwhile. */
async function workUntil(services: Services, id: string, stopAt: number): Promise<boolean> {
  const { db } = services;
  const { excepted, cases } = await getJudged(db.read, id);
  const all = [...excepted, ...cases];
  for (;;) {
    const order = must(await findRingVerdict(db.read, id));
    if (!isUnderWay(order)) return true;
    if (performance.now() > stopAt) return false;
    if (order.done > 0) await yieldToRequests();
    const next = all.slice(order.done, order.done + CASES_AT_ONCE);
    const locks = await listLocksOfCases(db.read, next);
    await db.write((tx) => takeTurn(services, tx, order, next), locks);
  }
}

/** The verdicts that a request to this process is carrying out. Joining in is safe, but leaves logins less room. */
const inHand = new Set<string>();

/** Returns once every case has been dealt with. */
export async function carryOut(services: Services, id: string): Promise<void> {
  inHand.add(id);
  await workUntil(services, id, Infinity).finally(() => inHand.delete(id));
}

export async function carryOutIfSmall(services: Services, id: string): Promise<void> {
  if (stepsOf(must(await findRingVerdict(services.db.read, id))) <= SMALL)
    await carryOut(services, id);
}

export const ringVerdictJob: JobHandler = {
  concurrency: 1,
  async run(services, { subject: id }) {
    const { db, now } = services;
    const goOn = (afterMs: number): Promise<void> =>
      db.write((tx) => addJob(tx, "ring_verdict", id, now() + afterMs), NO_LOCK);
    if (inHand.has(id)) return goOn(JOB_MS);
    if (!(await workUntil(services, id, performance.now() + JOB_MS))) return goOn(0);
  },
};
