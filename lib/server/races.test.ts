import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { lock } from "@/db/locks";
import { listInForce } from "@/db/queries/cases/restrictions";
import { findRing, leaveRing } from "@/db/queries/cases/rings";
import { sumTallies } from "@/db/queries/dashboard/tallies";
import { syncCustomer } from "@/lib/billing/sync";
import { DAY, sleep } from "@/lib/platform/time";
import { liftByHand, restrictByHand } from "@/lib/review/restrictions";
import { resolveRing } from "@/lib/review/rings/resolve";
import { undoRingVerdict } from "@/lib/review/rings/undo";
import { undoVerdicts } from "@/lib/review/undo";
import { resolveCases } from "@/lib/review/verdicts";
import { locksOfScan, recordScan } from "@/lib/scans/record-scan";
import { scanCustomerJob } from "@/lib/scans/scan-customer";
import { scanSubscription } from "@/lib/scans/scan-subscription";
import { foregroundStripe } from "@/lib/stripe/ask";
import { listSubscriptions } from "@/lib/stripe/subscriptions";
import { CARDS } from "@/lib/testing/billing";
import { onPostgres, query } from "@/lib/testing/postgres";
import { verdictOf } from "@/lib/testing/rings";
import { pausing, withTwoStores } from "@/lib/testing/two-stores";
import { cleanUp } from "@/lib/worker/worker";

const PAUSED = { kind: "paused" };
const pick = (rows, n) => rows[n % rows.length];
const count = (rows, fits) => rows.filter(fits).length;

/** Two farms and two Customers with names of their own, and all that can happen to them. */
function castOf(t, round) {
  const before = Object.fromEntries(
    ["accounts", "cases", "rings", "ringVerdicts", "restrictions"].map((table) => [
      table,
      new Set(t.rows(table).map(({ id }) => id)),
    ]),
  );
  const own = (table) => t.rows(table).filter(({ id }) => !before[table].has(id));
  const anyOf = (table, n, fits = () => true) => pick(own(table).filter(fits), n)?.id ?? "none";
  const [isOpen, isJudged] = [(row) => row.status === "open", (row) => row.verdict];
  const customers = [CARDS.highest, CARDS.elevated].map(
    (card) => t.company.subscribe({ email: "payer@example.com", card, usage: 5000 }).customer,
  );
  let made = 0;
  const signUp = (ties) => (server) => {
    const user = `user-${round}-${made++}`;
    return t.attempt(server, "registration", user, {
      ...(ties.includes("device") && { deviceId: `farm ${round}` }),
      email: ties.includes("mailbox") ? `farmer${round}+${made}@gmail.com` : null,
    });
  };
  return {
    "sign up on the device": signUp(["device"]),
    "sign up at the mailbox": signUp(["mailbox"]),
    "sign up with both": signUp(["device", "mailbox"]),
    "name a Customer": (server, n, m) =>
      t.attempt(server, "login", `user-${round}-${m % 7}`, {
        email: null,
        customer: pick(customers, n),
      }),
    scan: (server, n) => scanCustomerJob.run(server, { subject: pick(customers, n), tries: 1 }),
    sync: (server, n) => syncCustomer(server, foregroundStripe(server).ask, pick(customers, n)),
    "find abuse": (server, n, m) =>
      resolveCases(
        server,
        [anyOf("cases", n, isOpen), anyOf("cases", m, isOpen)],
        verdictOf("abuse", { ban: true, restrict: PAUSED }),
      ),
    "find legitimate": (server, n) =>
      resolveCases(server, [anyOf("cases", n, isOpen)], verdictOf("legitimate")),
    undo: (server) =>
      undoVerdicts(
        server,
        own("cases")
          .filter(isJudged)
          .map(({ id }) => id),
      ),
    "resolve a ring": (server, n, m) => {
      const ring = anyOf("rings", n);
      const except = [anyOf("cases", m, (row) => row.ringId === ring)].slice(m % 2);
      return resolveRing(server, ring, verdictOf("abuse", { ban: true, except }));
    },
    "undo a ring": (server, n) => undoRingVerdict(server, anyOf("ringVerdicts", n)),
    restrict: (server, n) =>
      restrictByHand(server, { accountId: anyOf("accounts", n), ...PAUSED, reason: "By hand." }),
    lift: (server, n) => liftByHand(server, anyOf("restrictions", n), "By hand."),
    "clean up": cleanUp,
  };
}

function checkAccounts(t) {
  const holders = [
    ...t.rows("accounts").map(({ id, customer }) => ({ accountId: id, customer })),
    ...t.rows("replacedCustomers"),
  ].filter(({ customer }) => customer);
  const holderOf = new Map(holders.map(({ customer, accountId }) => [customer, accountId]));
  expect(holderOf.size, "each Customer has one account").toBe(holders.length);
  const madeFor = t.all("customer").flatMap(({ metadata }) => Object.values(metadata ?? {}));
  expect(new Set(madeFor).size, "one Customer is made for each account").toBe(madeFor.length);
  for (const { id, accountId } of t.rows("subscriptions"))
    expect(accountId, id).toBe(holderOf.get(t.simulator.store.find(id).customer));
  for (const { id, accountId, customer } of t.rows("scans"))
    expect(accountId, id).toBe(holderOf.get(customer));
}

function checkCases(t) {
  const [cases, audit] = [t.rows("cases"), t.rows("audit")];
  const open = cases.flatMap((row) => (row.status === "open" ? row.accountId + row.kind : []));
  expect(new Set(open).size, "one open case of a kind").toBe(open.length);
  for (const { id, verdict } of cases) {
    const times = (action) => count(audit, (row) => row.subject === id && row.action === action);
    expect(times("case_resolved") - times("verdict_undone"), id).toBe(verdict ? 1 : 0);
  }
  for (const { id, accountId, subject, liftedAt } of t.rows("restrictions"))
    if (liftedAt === null && subject.startsWith("case_"))
      expect(
        cases.find((row) => row.id === subject),
        id,
      ).toMatchObject({ accountId, verdict: "abuse" });
  for (const { id, bannedAt } of t.rows("accounts"))
    if (bannedAt !== null)
      expect(
        count(cases, (row) => row.accountId === id && row.effects?.banned),
        id,
      ).not.toBe(0);
}

function checkRings(t) {
  const [accounts, cases] = [t.rows("accounts"), t.rows("cases")];
  for (const { id, size, mergedInto } of t.rows("rings")) {
    const isIn = ({ ringId }) => ringId === id;
    expect(size, id).toBe(count(accounts, isIn));
    if (mergedInto) expect(count([...accounts, ...cases], isIn), id).toBe(0);
  }
  for (const { id, done, judged, leftOut } of t.rows("ringVerdicts"))
    expect(done, id).toBe(judged + leftOut);
}

async function checkCounters(t) {
  const [attempts, cases] = [t.rows("attempts"), t.rows("cases")];
  const tallies = await sumTallies(t.services.db.read, 0);
  for (const decision of ["allow", "review", "challenge", "block"])
    expect(tallies.get(`decision ${decision}`) ?? 0, decision).toBe(
      count(attempts, (row) => row.decision === decision),
    );
  for (const verdict of ["abuse", "legitimate"])
    expect(tallies.get(`resolved ${verdict}`) ?? 0, verdict).toBe(
      count(cases, (row) => row.verdict === verdict),
    );
}

/** Until a write waits for a lock, whether one of ours or a row's. */
const untilBlocked = (t) =>
  expect
    .poll(() =>
      query(
        "select 1 from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'",
        t.schema.url,
      ),
    )
    .not.toEqual([]);

const stepOf = (name) =>
  fc.record({
    name,
    server: fc.nat(1),
    n: fc.nat(20),
    m: fc.nat(20),
    startMs: fc.nat(30),
    // An open write is what another can miss.
    pauseMs: fc.nat(30),
  });

describe.runIf(onPostgres)("two servers on PostgreSQL", { timeout: 240_000 }, () => {
  test("any mix of flows at once fails no caller, and leaves the store whole", async () => {
    const t = await withTwoStores();
    const step = stepOf(fc.constantFrom(...Object.keys(castOf(t, 0))));
    const wave = fc.array(step, { minLength: 10, maxLength: 10 });
    let round = 0;
    await fc.assert(
      fc.asyncProperty(fc.array(wave, { minLength: 3, maxLength: 3 }), async (waves) => {
        const flows = castOf(t, ++round);
        const atOnce = async (steps) => {
          const results = await Promise.allSettled(
            steps.map(async ({ name, server, n = 0, m = 0, startMs = 0, pauseMs = 0 }) => {
              await sleep(startMs);
              const slow = pausing(t.servers[server], () => sleep(pauseMs));
              return flows[name](slow, n, m);
            }),
          );
          expect(results.flatMap(({ reason }) => reason ?? [])).toEqual([]);
        };
        const opening = [
          ...Array(4).fill("sign up on the device"),
          ...Array(3).fill("sign up at the mailbox"),
          "scan",
        ];
        await atOnce(opening.map((name, n) => ({ name, server: n % 2 })));
        for (const steps of waves) {
          await atOnce(steps);
          for (const check of [checkAccounts, checkCases, checkRings, checkCounters])
            await check(t);
        }
        // The day's counts can then be folded.
        t.advance(DAY);
      }),
      // A race seldom repeats, so shrinking would only lose it.
      { numRuns: 8, endOnFailure: true, unbiased: true },
    );
    // The mix has reached what it is meant to test.
    expect(count(t.rows("rings"), (row) => row.mergedInto)).toBeGreaterThan(0);
    expect(t.rows("ringVerdicts")).not.toEqual([]);
    expect(t.rows("replacedCustomers")).not.toEqual([]);
  });

  test.each(["scan", "verdict"])(
    "a %s that is about to commit is not missed by the other",
    async (first) => {
      const t = await withTwoStores();
      const { customer } = t.company.subscribe({
        email: "payer@example.com",
        card: CARDS.elevated,
        usage: 5000,
      });
      await scanCustomerJob.run(t.services, { subject: customer, tries: 1 });
      const [{ id, accountId }] = t.rows("cases");
      t.company.giveCard(customer, CARDS.highest);
      const [listed] = (await foregroundStripe(t.services).ask(listSubscriptions(null))).value
        .items;
      const result = await scanSubscription(t.services, listed, { mayEvaluate: async () => true });
      const scan = (server) =>
        server.db.write((tx) => recordScan(server, tx, result, null), locksOfScan(result));
      const verdict = (server) => resolveCases(server, [id], verdictOf("legitimate"));
      const [one, other] = first === "scan" ? [scan, verdict] : [verdict, scan];
      let overtaking;
      await one(
        pausing(t.servers[0], async () => {
          overtaking = other(t.servers[1]);
          await untilBlocked(t);
        }),
      );
      await overtaking;
      // A verdict lifts what the scan before it imposed. A scan after it has a case of its own.
      const cases = t.rows("cases");
      expect([
        cases.map((row) => row.verdict),
        (await listInForce(t.services.db.read, accountId)).map(({ caseId }) => caseId),
      ]).toEqual(first === "scan" ? [["legitimate"], []] : [["legitimate", null], [cases[1]?.id]]);
    },
  );

  test("an account that leaves while its ring is merged away is counted out of the new one, once", async () => {
    const t = await withTwoStores();
    const flows = castOf(t, 0);
    for (let n = 0; n < 5; n++) await flows["sign up on the device"](t.servers[0]);
    for (let n = 0; n < 4; n++) await flows["sign up at the mailbox"](t.servers[0]);
    const { id, ringId } = t.user("user-0-6");
    const leave = () => t.servers[1].db.write((tx) => leaveRing(tx, id), [lock.account(id)]);
    const isMerged = async (tx) => (await findRing(tx, ringId)).mergedInto !== null;
    let leaving;
    await flows["sign up with both"](
      pausing(t.servers[0], async (tx) => {
        if (leaving || !(await isMerged(tx))) return;
        leaving = leave();
        await untilBlocked(t);
      }),
    );
    await leaving;
    await leave();
    expect(t.rows("rings").map(({ size }) => size)).toEqual([9, 0]);
    checkRings(t);
  });

  test("of accounts that save one card at once, it is the own card of one", async () => {
    const t = await withTwoStores();
    const customers = [1, 2, 3, 4].map(() => t.company.subscribe({ card: CARDS.pays }).customer);
    await Promise.all(
      customers.map((customer, n) => {
        const server = pausing(t.servers[n % 2], () => sleep(50));
        return syncCustomer(server, foregroundStripe(server).ask, customer);
      }),
    );
    expect(count(t.rows("accounts"), (row) => row.cardCheck === "own")).toBe(1);
  });
});
