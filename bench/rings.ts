/** Whether logins wait while a ring of 5,000 is looked at and resolved. */
import { NO_LOCK } from "@/db/locks";
import { addAccount } from "@/db/queries/accounts/accounts";
import { listRings } from "@/db/queries/dashboard/rings";
import { only } from "@/db/rows";
import { joinRings } from "@/lib/evidence/rings";
import { inBatches } from "@/lib/platform/batches";
import { parseConfig } from "@/lib/platform/config";
import { MINUTE, SECOND, sleep } from "@/lib/platform/time";
import type { Finding, RingTie } from "@/lib/risk/facts";
import { DEFAULT_POLICY } from "@/lib/risk/policy";
import { withRuntime } from "@/lib/server/runtime";
import { startCluster } from "@/scripts/postgres.mjs";
import { call, keepBusy, percentile, timed } from "./load";
import { copyInto } from "./postgres";
import { compare, machine, say } from "./report";
import { Rig } from "./rig";
import { openSite, seedSite, type Seeded, type Site } from "./site";

const SIZE = 5000;
const CALLERS = 10;
const QUIET_SECONDS = 30;

const TIE: RingTie = { kind: "domain", label: "farm.example", key: "domain:farm.example" };
const FINDING: Finding = {
  rule: "farm_domain",
  strength: "moderate",
  summary: "Many sign-ups at farm.example, with numbered names",
  accounts: [],
  attempts: [],
  basis: [TIE.key],
  withholds: true,
};

/** Three weeks of accounts, which join as a rule's finding would have them. Returns the ring's id. */
async function addRing({ settings }: Seeded): Promise<string> {
  let id = "";
  await withRuntime(parseConfig(settings), async ({ services }) => {
    const { db } = services;
    const began = Date.now() - SIZE * 6 * MINUTE;
    let first: string | undefined;
    for (const batch of inBatches([...Array(SIZE).keys()], 100))
      await db.write(async (tx) => {
        const accounts: string[] = [];
        for (const n of batch) {
          const email = `user${n}@farm.example`;
          accounts.push((await addAccount(tx, "api", email, began + n * 6 * MINUTE)).id);
        }
        first ??= only(accounts);
        const join = { tie: TIE, finding: FINDING, accounts };
        await joinRings(services, tx, first, [join], DEFAULT_POLICY);
      }, NO_LOCK);
    const ring = only((await listRings(db.read, { size: 1 })).rows);
    if (ring.openCases !== SIZE) throw new Error(`The ring has ${ring.openCases} open cases.`);
    id = ring.id;
  });
  return id;
}

async function measure(site: Site, ring: string): Promise<void> {
  const logIn = (): Promise<unknown> => site.attempt("login");
  const look = (): Promise<string> =>
    call(`${site.url}/admin/cases?open=${ring}`, { cookie: site.cookie });
  if (!(await look()).includes("Ring of 5,000 accounts")) throw new Error("The ring didn't open.");
  await keepBusy(CALLERS, 3, logIn);
  const quiet = await keepBusy(CALLERS, QUIET_SECONDS, logIn);

  const [busy, pages]: [number[], number[]] = [[], []];
  let tookMs: number | null = null;
  const untilResolved = async (step: () => Promise<unknown>): Promise<void> => {
    while (tookMs === null) await step();
  };
  async function review(): Promise<void> {
    await sleep(5 * SECOND);
    const order = { verdict: "abuse", ban: true, block_domains: true };
    tookMs = await timed(() => site.api(`/rings/${ring}/resolution`, order));
    say(`        Resolving and banning took ${(tookMs / SECOND).toFixed(0)} s.`);
  }
  await Promise.all([
    review(),
    // As often as the page reloads itself while it shows the progress.
    untilResolved(async () => (pages.push(await timed(look)), sleep(2 * SECOND))),
    ...Array.from({ length: CALLERS }, () =>
      untilResolved(async () => busy.push(await timed(logIn))),
    ),
  ]);
  say(`        The ring's page took ${percentile(pages, 50).toFixed(0)} ms at the median.`);
  compare(
    "Login, 99th percentile, while a ring of 5,000 is opened and resolved",
    percentile(busy, 99),
    percentile(quiet, 99),
    1.25,
  );
}

say(`Stripe is simulated, 200 ms away. ${machine}.`);
const cluster = await startCluster();
await Rig.with(0, async (rig) => {
  const sqlite = await seedSite(rig, 10_000);
  const ring = await addRing(sqlite);
  const postgres = await copyInto(cluster.url, "rings", sqlite);
  await rig.tellStripe({ delayMs: 200 });
  for (const [store, seeded] of Object.entries({ SQLite: sqlite, PostgreSQL: postgres })) {
    say(`On ${store}.`);
    const site = await openSite(rig, seeded);
    await measure(site, ring);
    await site.stop();
  }
}).finally(() => cluster.remove());
