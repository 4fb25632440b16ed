import { writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { lock } from "@/db/locks";
import { getMeta } from "@/db/queries/system/meta";
import { syncCustomer } from "@/lib/billing/sync";
import { importFile } from "@/lib/import/import";
import { sleep } from "@/lib/platform/time";
import { liftBan } from "@/lib/review/bans";
import { assignCases } from "@/lib/review/cases";
import { setCreditByHand } from "@/lib/review/credit";
import { addTypedEntry } from "@/lib/review/lists";
import { setEnforcement } from "@/lib/review/policy";
import { erasePerson } from "@/lib/review/privacy";
import { restrictByHand } from "@/lib/review/restrictions";
import { resolveRing } from "@/lib/review/rings/resolve";
import { undoRingVerdict } from "@/lib/review/rings/undo";
import { addKey } from "@/lib/review/settings";
import { inviteOperator } from "@/lib/review/team";
import { undoVerdicts } from "@/lib/review/undo";
import { resolveCase } from "@/lib/review/verdicts";
import { performRun, takeRun } from "@/lib/scans/run";
import { foregroundStripe } from "@/lib/stripe/ask";
import { CARDS } from "@/lib/testing/billing";
import { csvOf, farm } from "@/lib/testing/import";
import { onPostgres } from "@/lib/testing/postgres";
import { verdictOf } from "@/lib/testing/rings";
import { pausing, withTwoStores } from "@/lib/testing/two-stores";
import { applyRetention, cleanUp } from "@/lib/worker/worker";

const { signal } = new AbortController();

async function done(result) {
  expect(await result).toMatchObject({ ok: true });
  return (await result).value;
}

/** A day's work of every kind, none of it about the bystander. */
async function everyFlow(t, server) {
  const { customer } = t.company.subscribe({
    email: "ada@example.com",
    card: CARDS.highest,
    usage: 5000,
  });
  await performRun(server, await takeRun(server, "command"), signal);
  expect(await syncCustomer(server, foregroundStripe(server).ask, customer)).toBe(null);
  await done(t.attempt(server, "login", "ada"));
  await done(t.attempt(server, "login", "ada", { customer }));
  const ada = t.user("ada").id;
  const [scanned] = t.rows("cases");
  expect([scanned.accountId, t.rows("restrictions")[0].accountId]).toEqual([ada, ada]);

  await done(assignCases(server, [scanned.id], server.operator.email));
  await done(resolveCase(server, scanned.id, verdictOf("legitimate", { allowList: true })));
  await done(undoVerdicts(server, [scanned.id]));
  await done(resolveCase(server, scanned.id, verdictOf("abuse", { ban: true })));
  await done(liftBan(server, ada));
  await done(restrictByHand(server, { accountId: ada, kind: "paused", reason: "By hand." }));
  await done(setCreditByHand(server, ada, "withheld", "By hand."));

  const file = path.join(t.folder, "history.csv");
  writeFileSync(file, csvOf(farm(5)));
  await importFile(server, file, { onProgress() {}, onConflict() {} });
  await done(t.attempt(server, "registration", "farmer", { deviceId: "farm" }));
  const [ring] = t.rows("rings");
  expect(ring.size).toBe(6);
  const verdict = await done(resolveRing(server, ring.id, verdictOf("abuse", { ban: true })));
  await done(undoRingVerdict(server, verdict));
  expect(t.rows("ringVerdicts")).toMatchObject([{ state: "undone", done: 6 }]);

  const entry = { list: "block", value: "spam.example" };
  await done(addTypedEntry(server, (name) => entry[name] ?? ""));
  await done(setEnforcement(server, false));
  await done(inviteOperator(server, "grace@example.com", "reviewer"));
  await done(addKey(server, "App", "all"));
  await done(erasePerson(server, ada));
  await applyRetention(server, signal);
  expect(await getMeta(server.db.read, "retention_cursor")).not.toBe(null);
  await cleanUp(server);
}

// Neither test measures time. A write that waited for the other side would wait until it was refused.
describe.runIf(onPostgres)("two servers on PostgreSQL", { timeout: 120_000 }, () => {
  async function withBystander() {
    const t = await withTwoStores({ RETENTION_DAYS: "7" });
    await done(t.attempt(t.servers[1], "login", "bystander"));
    return t;
  }

  test("every flow completes while another account is locked", async () => {
    const t = await withBystander();
    const [here, there] = t.servers;
    await there.db.write(
      async (tx) => {
        let hasEnded = false;
        const flows = everyFlow(t, here).finally(() => (hasEnded = true));
        flows.catch(() => {});
        // PostgreSQL would end a transaction that stayed idle, and so free its lock.
        while (!hasEnded) await Promise.all([getMeta(tx, "mode"), sleep(100)]);
        await flows;
      },
      [lock.account(t.user("bystander").id)],
    );
  });

  test("a login completes while any write of any flow is held open", async () => {
    const t = await withBystander();
    const [here, there] = t.servers;
    let logins = 0;
    await everyFlow(
      t,
      pausing(here, async () => {
        await done(t.attempt(there, "login", "bystander"));
        logins += 1;
      }),
    );
    expect(logins).toBeGreaterThan(30);
  });
});
