import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { createApiKey } from "@/lib/auth/api-keys";
import { prepay } from "@/lib/plan/prepay";
import { spend } from "@/lib/plan/spend";
import { getStatement } from "@/lib/plan/statement";
import { beginCardSetup, finishCardSetup, subscribe } from "@/lib/plan/wallet";
import { sleep } from "@/lib/platform/time";
import { orderEarlyInvoice } from "@/lib/review/early-invoices";
import { restrictByHand } from "@/lib/review/restrictions";
import { CARDS, withCustomer } from "@/lib/testing/billing";
import { startCaller } from "@/lib/testing/caller";
import { freePort, launch, serve } from "@/lib/testing/command";

const KILLS = Number(process.env.CRASH_KILLS ?? 4);

/** A subscriber, and the three things of theirs that a job must bring to Stripe. */
async function addSubscriber(t, context, n) {
  const { services } = t;
  const member = await t.newMember(`subscriber-${n}@acme.example`);
  await finishCardSetup(
    services,
    member,
    t.company.confirmSetup((await beginCardSetup(services, member)).value, CARDS.pays),
  );
  await subscribe(services, member);
  const { accountId } = member;
  return async () => {
    await restrictByHand(context, {
      accountId,
      kind: "prepayment_required",
      amount: "20",
      currency: "usd",
      reason: "A test",
    });
    await prepay(services, member, {
      ...(await getStatement(services, member)).prepayment,
      radarSession: "",
    });
    expect((await spend(services, member, 300)).ok).toBe(true);
    const { id: subscription, periodStart } = t
      .rows("subscriptions")
      .find((row) => row.accountId === accountId);
    await orderEarlyInvoice(context, { subscription, periodStart });
  };
}

test(
  `${KILLS} times kill -9 under load lose nothing that was answered, and nothing happens twice at Stripe`,
  async () => {
    const t = await withCustomer();
    // The processes go by the real clock, so Stripe's is set to reach that a day after the plans begin.
    t.simulator.store.set("clockOffset", -86_400);
    const context = await t.asOperator();
    const rounds = [];
    for (let n = 0; n < KILLS; n++) rounds.push(await addSubscriber(t, context, n));
    await t.work();
    t.skipDays(1);
    const settings = { ...t.settings, PORT: String(await freePort()) };
    const start = async () => [launch(["worker"], settings), await serve(settings)];
    let processes = await start();
    onTestFinished(() => Promise.all(processes.map((each) => each.stop("SIGKILL"))));
    // With each call in flight for a while, most kills land between Stripe's work and our record of it.
    t.simulator.setFaults([{ delayMs: 60 }]);
    const answered = new Map();
    const stopCalling = startCaller(
      t,
      [processes[1].url],
      (await createApiKey(t.services, "app", "decide")).value,
      answered,
    );

    for (const [round, ms] of fc
      .sample(fc.integer({ min: 50, max: 700 }), { numRuns: KILLS, unbiased: true })
      .entries()) {
      // On a slow machine the kill would otherwise come before any load.
      const before = answered.size;
      await expect.poll(() => answered.size).toBeGreaterThan(before + 1);
      await rounds[round]();
      await sleep(ms);
      await Promise.all(processes.map((each) => each.stop("SIGKILL")));
      processes = await start();
    }
    await stopCalling();
    await expect
      .poll(() => t.rows("jobs").filter(({ dueAt }) => dueAt < Date.now() + 60_000), {
        timeout: 90_000,
        interval: 500,
      })
      .toEqual([]);

    const stored = t.rows("attempts").filter(({ byApi }) => byApi);
    expect(new Map(stored.map(({ id, outcome }) => [id, outcome]))).toEqual(answered);
    const evaluations = new Map(t.all("radar.customer_evaluation").map((each) => [each.id, each]));
    expect(
      stored.filter(({ evaluation }) => evaluations.get(evaluation)?.events?.length !== 1),
    ).toEqual([]);
    const owners = t.all("customer").map(({ metadata }) => metadata.gatehouse_account);
    expect(owners).toEqual([...new Set(owners)]);
    expect({
      units: t.counted(),
      credits: t.all("customer_balance_transaction").length,
      invoices: t.all("invoice").length,
      load: stored.length > KILLS,
    }).toEqual({ units: 200 * KILLS, credits: KILLS, invoices: KILLS, load: true });
  },
  120_000 + KILLS * 15_000,
);
