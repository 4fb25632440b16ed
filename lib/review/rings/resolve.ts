/** One verdict on a whole ring. This stores it, with what it does to the ring itself; carry-out.ts takes it to the cases. */
import { createHash } from "node:crypto";
import type { Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import {
  addRingVerdict,
  findRingVerdict,
  followRing,
  listOpenCaseIds,
  listRingVerdicts,
  type Judged,
  type RingVerdict,
} from "@/db/queries/cases/ring-verdicts";
import { findRing, updateRing, type Ring } from "@/db/queries/cases/rings";
import { listCases, type CaseRow } from "@/db/queries/dashboard/queue";
import { addAudit } from "@/db/queries/operators/audit";
import { addJob } from "@/db/queries/system/jobs";
import { must } from "@/db/rows";
import { newId } from "@/lib/platform/ids";
import { fail, ok, type Failure, type Result } from "@/lib/platform/messages";
import type { Services } from "@/lib/services";
import { blockDomains } from "../verdict-entries";
import { MAX_NOTE, type Resolution } from "../verdicts";
import { carryOutIfSmall, isUnderWay } from "./carry-out";
import { domainsToBlock, listBorrowedMailboxes } from "./domains";

export const MAX_EXCEPTED = 1000;

export interface RingResolution extends Pick<Resolution, "verdict" | "note" | "by" | "ban"> {
  /** The verdict's own id. Under one that is stored already, nothing new is ordered. */
  id?: string;
  /** The cases whose accounts leave the ring instead. */
  except?: string[];
  /** With `abuse`: all of the ring's domains, or these of them. */
  blockDomains?: true | string[];
  /** From `describeShown`. Without it, the verdict is on every case that is open now. */
  shown?: string;
}

/** Stands for a ring's open cases as a reviewer saw them: the newest, and a hash of them all. */
export const describeShown = (open: string[]): string =>
  `${open.at(-1) ?? ""}.${createHash("sha256").update(open.join()).digest("hex").slice(0, 16)}`;

/** Newer cases are simply left out. An older one that has come in, as by a merge, shows in the hash. */
function narrowToShown(open: string[], shown: string | undefined): string[] {
  if (shown === undefined) return open;
  const [newest = ""] = shown.split(".");
  return open.filter((id) => id <= newest);
}

function refuseAfter(winner: RingVerdict | undefined): Failure {
  if (winner?.state === "undoing") return fail("ring_busy");
  return fail("ring_already_resolved", winner && `${winner.author} found it ${winner.verdict}.`);
}

async function findExcepted(
  { db }: Services,
  ringId: string,
  ids: string[],
): Promise<Result<CaseRow[]>> {
  if (ids.length > MAX_EXCEPTED) return fail("too_many_excepted");
  const { rows } = await listCases(db.longRead, { ids, ring: ringId, size: MAX_EXCEPTED });
  const stranger = ids.find((id) => !rows.some((row) => row.id === id));
  return stranger === undefined
    ? ok(rows)
    : fail("not_in_ring", `${stranger.slice(0, 64)} can’t be left out.`);
}

async function store(
  services: Services,
  tx: Tx,
  ring: Ring,
  order: RingResolution,
  { cases, excepted, domains }: Judged & { domains: string[] },
): Promise<string> {
  const { id = newId("rv"), verdict, note, by: author } = order;
  const at = services.now();
  const ban = verdict === "abuse" && Boolean(order.ban);
  await addRingVerdict(tx, {
    id,
    ringId: ring.id,
    verdict,
    note,
    author,
    ban,
    cases,
    excepted,
    judged: cases.length,
    leftOut: excepted.length,
    domains,
    entries: await blockDomains(tx, ring.id, domains, { author, at }),
    wasClearedAt: ring.clearedAt,
    state: "resolving",
    done: 0,
    undoneBy: null,
    createdAt: at,
  });
  await updateRing(tx, ring.id, { clearedAt: verdict === "legitimate" ? at : null });
  await addJob(tx, "ring_verdict", id, at);
  const after = {
    status: "resolved",
    verdict,
    cases: cases.length,
    left_out: excepted.length || null,
    banned: ban || null,
    blocked_domains: domains.join(", ") || null,
    note,
  };
  await addAudit(
    tx,
    { actor: author, action: "ring_resolved", subject: ring.id, before: { status: "open" }, after },
    at,
  );
  return id;
}

/** The long reads come first, so that logins wait only for the few rows that are written. */
async function order(
  services: Services,
  ringId: string,
  resolution: RingResolution,
): Promise<Result<string>> {
  const { db } = services;
  const { verdict, note, shown } = resolution;
  if ((note?.length ?? 0) > MAX_NOTE) return fail("note_invalid");
  const ring = await followRing(db.read, ringId);
  if (!ring) return fail("not_found");
  const earlier = await listRingVerdicts(db.read, ring.id);
  if (earlier.some(isUnderWay)) return refuseAfter(earlier.find(isUnderWay));
  const open = narrowToShown(await listOpenCaseIds(db.longRead, ring.id), shown);
  const found = await findExcepted(services, ring.id, resolution.except ?? []);
  const borrowed = await listBorrowedMailboxes(db.longRead, ring);

  return db.write(
    async (tx) => {
      // Two reviewers can both get this far. The slower one finds the other's verdict here.
      const [newest] = await listRingVerdicts(tx, ring.id);
      if (newest && !earlier.some(({ id }) => id === newest.id)) return refuseAfter(newest);
      const current = must(await findRing(tx, ring.id));
      if (current.mergedInto || newest?.state === "undoing" || newest?.id !== earlier[0]?.id)
        return fail("ring_changed");
      if (open.length === 0) return refuseAfter(newest);
      if (shown !== undefined && describeShown(open) !== shown) return fail("ring_changed");
      if (!found.ok) return found;
      const unticked = new Set(found.value.map(({ id }) => id));
      const cases = open.filter((id) => !unticked.has(id));
      if (cases.length === 0) return fail("all_excepted");
      const wanted = verdict === "abuse" ? resolution.blockDomains : undefined;
      const emails = found.value.map(({ accountEmail }) => accountEmail);
      return ok(
        await store(services, tx, current, resolution, {
          cases,
          excepted: open.filter((id) => unticked.has(id)),
          domains: domainsToBlock(current.ties, wanted ?? [], [...emails, ...borrowed]),
        }),
      );
    },
    [lock.ring(ring.id)],
  );
}

/** Returns the verdict's id. A small ring is resolved by then, and the worker goes on with a large one. */
export async function resolveRing(
  services: Services,
  ringId: string,
  resolution: RingResolution,
): Promise<Result<string>> {
  const stored = resolution.id && (await findRingVerdict(services.db.read, resolution.id));
  const ordered = stored ? ok(stored.id) : await order(services, ringId, resolution);
  if (ordered.ok) await carryOutIfSmall(services, ordered.value);
  return ordered;
}
