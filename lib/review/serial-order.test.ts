import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { NO_LOCK } from "@/db/locks";
import { addAccount, getAccount } from "@/db/queries/accounts/accounts";
import { findCase } from "@/db/queries/cases/cases";
import { listInForce } from "@/db/queries/cases/restrictions";
import { openCase } from "@/lib/cases/open-case";
import { sleep } from "@/lib/platform/time";
import { suspicionOf } from "@/lib/risk/suspicion";
import { onPostgres } from "@/lib/testing/postgres";
import { verdictOf } from "@/lib/testing/rings";
import { pausing, withTwoStores } from "@/lib/testing/two-stores";
import { liftBan } from "./bans";
import { liftByHand, restrictByHand } from "./restrictions";
import { undoVerdicts } from "./undo";
import { resolveCase } from "./verdicts";

const AT_FIRST = { byHand: "First.", byVerdict: false, banned: false, verdict: null };

const restrict = (server, accountId, reason) =>
  restrictByHand(server, { accountId, kind: "paused", reason });

const ABUSE = verdictOf("abuse", { ban: true, restrict: { kind: "paused" } });

/** Each act, and what it changes when it comes alone. It is refused where that is false. */
const ACTS = {
  restrict: {
    act: (server, { accountId }, n) => restrict(server, accountId, `Number ${n}.`),
    alone: (_state, n) => ({ byHand: `Number ${n}.` }),
  },
  "lift the first": {
    act: (server, { restriction }) => liftByHand(server, restriction, "Enough."),
    alone: ({ byHand }) => byHand === "First." && { byHand: null },
  },
  abuse: {
    act: (server, { caseId }) => resolveCase(server, caseId, ABUSE),
    alone: ({ verdict }) => !verdict && { verdict: "abuse", byVerdict: true, banned: true },
  },
  legitimate: {
    act: (server, { caseId }) => resolveCase(server, caseId, verdictOf("legitimate")),
    alone: ({ verdict }) => !verdict && { verdict: "legitimate" },
  },
  undo: {
    act: (server, { caseId }) => undoVerdicts(server, [caseId]),
    alone: ({ verdict }) => verdict && { verdict: null, byVerdict: false, banned: false },
  },
  "lift the ban": {
    act: (server, { accountId }) => liftBan(server, accountId),
    alone: ({ banned }) => banned && { banned: false },
  },
};

/** Whether the steps, one after another in some order, give these answers and this end. */
function hasSerialOrder(state, steps, end) {
  if (steps.length === 0) return isDeepStrictEqual(state, end);
  return steps.some((step) => {
    const change = ACTS[step.name].alone(state, step.n);
    const rest = steps.filter((other) => other !== step);
    return Boolean(change) === step.ok && hasSerialOrder({ ...state, ...change }, rest, end);
  });
}

async function stateOf(db, { accountId, caseId }) {
  const inForce = await listInForce(db, accountId);
  return {
    byHand: inForce.find(({ subject }) => subject === accountId)?.reason ?? null,
    byVerdict: inForce.some(({ subject }) => subject === caseId),
    banned: (await getAccount(db, accountId)).bannedAt !== null,
    verdict: (await findCase(db, caseId)).verdict,
  };
}

test.runIf(onPostgres)(
  "what reviewers on two servers do to one account at once is what some order of it would do",
  async () => {
    const { servers, services } = await withTwoStores();
    const { db } = services;
    const step = fc.record({
      name: fc.constantFrom(...Object.keys(ACTS)),
      server: fc.nat(1),
      startMs: fc.nat(15),
      pauseMs: fc.nat(10),
    });
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 7 }), async (steps) => {
        const about = await db.write(async (tx) => {
          const { id } = await addAccount(tx, "api", null, Date.now());
          const suspicion = suspicionOf({ kind: "account_sharing", summary: "Shared." });
          return { accountId: id, caseId: await openCase(services, tx, id, suspicion) };
        }, NO_LOCK);
        await restrict(servers[0], about.accountId, "First.");
        const [{ id: restriction }] = await listInForce(db.read, about.accountId);
        const answered = await Promise.all(
          steps.map(async ({ name, server, startMs, pauseMs }, n) => {
            await sleep(startMs);
            const slow = pausing(servers[server], () => sleep(pauseMs));
            return { name, n, ok: (await ACTS[name].act(slow, { ...about, restriction }, n)).ok };
          }),
        );
        const end = await stateOf(db.read, about);
        expect(hasSerialOrder(AT_FIRST, answered, end), JSON.stringify([answered, end])).toBe(true);
      }),
      { numRuns: 25, endOnFailure: true, unbiased: true },
    );
  },
);
