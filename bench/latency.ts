/** How much longer a decision takes than Stripe's calls alone. docs/performance.md has the method. */
import { randomUUID } from "node:crypto";
import qs from "qs";
import { KEYS } from "@/lib/demo/simulator/api";
import { startPooler } from "@/scripts/pgbouncer.mjs";
import { startCluster } from "@/scripts/postgres.mjs";
import { call, keepBusy, percentile } from "./load";
import { populate } from "./population";
import { copyInto } from "./postgres";
import { compare, machine, say } from "./report";
import { Rig } from "./rig";
import { evaluationOf, openSite, seedSite, type Seeded, type Site } from "./site";

// The ten callers fall into step, so in under 30 seconds a 99th percentile is just their slowest round.
const times = (send: () => Promise<unknown>): Promise<number[]> => keepBusy(10, 30, send);

/** Farms among them, so that the rules have real groups to read and rings to grow. */
const signUps = populate(1)
  .acts.filter(({ type }) => type === "registration")
  .slice(5000, 7000)
  .map(({ email, ip, userAgent, fingerprint }) => ({
    email,
    ip,
    user_agent: userAgent,
    fingerprint,
  }));

type Goals = [login: number, slowLogin: number, signUp: number];

async function measure(site: Site, floor: number, goals: Goals | null): Promise<void> {
  const [login = null, slowLogin = null, signUp = null] = goals ?? [];
  // A new server's first answers wait for its code to be compiled, and for its connections.
  await keepBusy(10, 10, () => site.attempt("login"));
  const logins = await times(() => site.attempt("login"));
  compare("Login, median, against one direct call", percentile(logins, 50), floor, login);
  compare("Login, 99th percentile, against the same", percentile(logins, 99), floor, slowLogin);
  const keyed = await keepBusy(10, 10, () =>
    site.attempt("login", {}, { "Idempotency-Key": randomUUID() }),
  );
  compare("Login with an Idempotency-Key, median", percentile(keyed, 50), floor, null);
  let next = 0;
  const registrations = await times(() => site.attempt("registration", signUps[next++]));
  compare("Sign-up, median, against two", percentile(registrations, 50), 2 * floor, signUp);
}

say(`Stripe is simulated, and 200 ms away. ${machine}.`);
const cluster = await startCluster();
const pooler = await startPooler(cluster.url);
await Rig.with(0, async (rig) => {
  const sqlite = await seedSite(rig, 10_000);
  const direct = await copyInto(cluster.url, "direct", sqlite);
  const pooled = await copyInto(cluster.url, "pooled", sqlite);
  pooled.settings.DATABASE_URL = new URL("pooled", pooler.url).href;
  const stores: [string, Seeded, Goals | null][] = [
    ["SQLite", sqlite, [1.03, 1.12, 1.05]],
    ["PostgreSQL", direct, [1.06, 1.2, 1.1]],
    ["PostgreSQL, through PgBouncer", pooled, null],
  ];
  await rig.tellStripe({ delayMs: 200 });
  let floor: number | undefined;
  for (const [store, seeded, goals] of stores) {
    const site = await openSite(rig, seeded);
    const { path, params, apiVersion = "" } = evaluationOf(site);
    const headers = { Authorization: `Bearer ${KEYS.secret}`, "Stripe-Version": apiVersion };
    floor ??= percentile(
      await times(() => call(rig.stripeUrl + path, headers, qs.stringify(params))),
      50,
    );
    say(`On ${store}.`);
    await measure(site, floor, goals);
    await site.stop();
  }
}).finally(() => Promise.all([pooler.remove(), cluster.remove()]));
