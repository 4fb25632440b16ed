/** Measures the built server, with the simulator and the load in other processes. docs/performance.md has the method. */
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import qs from "qs";
import { addBacktest, findBacktest } from "@/db/backtests";
import { addJob } from "@/db/jobs";
import { addRun, findNewestRun } from "@/db/runs";
import { withData } from "@/lib/cli/store";
import { parseConfig } from "@/lib/config";
import { packageRoot } from "@/lib/package-root";
import { DEFAULT_POLICY } from "@/lib/risk/policy";
import { KEYS } from "@/lib/simulator/api";
import { ACCOUNT_APIS } from "@/lib/stripe/account-api";
import { call, keepBusy, percentile, sideBySide } from "./load";
import { built, machine, report, say } from "./report";
import { Rig, type Server } from "./rig";
import { AWKWARD, emailOf, USER_AGENT } from "./seed";
import { openSite, type Site } from "./site";

const NEXT = path.join(packageRoot, "node_modules", "next", "dist", "bin", "next");
const PAGES = [
  "",
  "/cases",
  "/cases?open=first",
  "/evaluations",
  "/scans",
  "/scans/runs",
  "/accounts",
  "/payments",
  "/policy",
  "/lists",
  "/audit",
  "/team",
  "/health",
  "/settings",
];

function compare(measure: string, ours: number, theirs: number, goal: number | null): void {
  const figure = `${(ours / theirs).toFixed(2)} times (${ours.toFixed(1)} ms, ${theirs.toFixed(1)} ms)`;
  if (goal === null) say(`        ${measure}: ${figure}`);
  else report(measure, figure, ours / theirs <= goal);
}

/** What a login asks of Stripe. */
function evaluationOf({ radarSession }: Site): {
  path: string;
  params?: object;
  apiVersion?: string;
} {
  const question = {
    type: "login",
    person: { email: emailOf(1) },
    radarSession,
    ip: "203.0.113.7",
    userAgent: USER_AGENT,
  } as const;
  const { path: at, params, apiVersion } = ACCOUNT_APIS.customer_evaluations.evaluate(question);
  return { path: at, params, apiVersion };
}

async function measureLatency(rig: Rig, site: Site): Promise<void> {
  const { path: at, params, apiVersion = "" } = evaluationOf(site);
  const headers = { Authorization: `Bearer ${KEYS.secret}`, "Stripe-Version": apiVersion };
  const direct = (): Promise<string> => call(rig.stripeUrl + at, headers, qs.stringify(params));
  const times = (send: () => Promise<unknown>): Promise<number[]> => keepBusy(10, 12, send);
  const [one, logins, signUps] = [
    await times(direct),
    await times(() => site.attempt("login")),
    await times(() => site.attempt("registration")),
  ];
  const floor = percentile(one, 50);
  compare("Login, median, against one direct call", percentile(logins, 50), floor, 1.15);
  compare("Login, 99th percentile, against the same", percentile(logins, 99), floor, 1.5);
  compare("Sign-up, median, against two", percentile(signUps, 50), 2 * floor, 1.15);
}

async function measureUnderWork(site: Site): Promise<void> {
  const p99 = async (): Promise<number> =>
    percentile(await keepBusy(10, 15, () => site.attempt("login")), 99);
  const idle = await p99();
  await withData(parseConfig(site.settings), async (db) => {
    await db.write(async (tx) => {
      await addRun(tx, "dashboard", Date.now());
      await addBacktest(tx, {
        id: "bt_bench",
        body: JSON.stringify(DEFAULT_POLICY),
        baseVersion: 1,
        author: "bench",
        total: 1e6,
        tally: [],
        createdAt: Date.now(),
      });
      await addJob(tx, "backtest", "bt_bench", Date.now());
    });
    const download = await fetch(`${site.url}/admin/evaluations/export`, {
      headers: { cookie: site.cookie },
    });
    const [stop, exported] = [new AbortController(), { bytes: 0, ended: false }];
    const sink = new WritableStream<Uint8Array>({
      write: ({ length }) => void (exported.bytes += length),
      close: () => void (exported.ended = true),
    });
    download.body?.pipeTo(sink, { signal: stop.signal }).catch(() => undefined);
    const busy = await p99();
    stop.abort();
    const [run, backtest] = [await findNewestRun(db.read), await findBacktest(db.read, "bt_bench")];
    if (run?.state !== "running" || backtest?.endedAt !== null || exported.ended)
      throw new Error("The background work ended too soon.");
    compare("Login, 99th percentile, during a run, an export and a backtest", busy, idle, 2);
    say(
      `        Meanwhile: ${run.evaluated} scans, ${Math.round(exported.bytes / 2 ** 20)} MB exported, ${backtest.done} attempts backtested.`,
    );
  });
}

async function startBare(rig: Rig): Promise<Server> {
  const folder = built("bare");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  writeFileSync(path.join(folder, "package.json"), '{ "type": "module" }');
  buildSync({
    entryPoints: [path.join(packageRoot, "bench", "bare-route.ts")],
    outfile: path.join(folder, "app", "route.js"),
  });
  execFileSync(process.execPath, [NEXT, "build", "--webpack", folder], {
    env: { NODE_ENV: "production", NEXT_TELEMETRY_DISABLED: "1" },
  });
  return rig.start([NEXT, "start", "--hostname", "127.0.0.1", folder], {});
}

async function measureThroughput(rig: Rig, site: Site): Promise<void> {
  const bare = await startBare(rig);
  const body = JSON.stringify({
    stripeUrl: rig.stripeUrl,
    key: KEYS.secret,
    ...evaluationOf(site),
  });
  const sides = [
    { server: site, send: () => site.attempt("login"), done: 0, cpuMs: 0 },
    { server: bare, send: () => call(bare.url, {}, body), done: 0, cpuMs: 0 },
  ] as [Side, Side];
  for (const { send } of sides) await keepBusy(32, 5, send);
  for (const side of [...sides, ...sides, ...sides]) {
    const before = await side.server.vitals();
    side.done += (await keepBusy(32, 5, side.send)).length;
    side.cpuMs += (await side.server.vitals()).cpuMs - before.cpuMs;
  }
  const [ours, theirs] = sides;
  const ratio = ours.done / theirs.done;
  report(
    "Decisions a second, against a bare route",
    `${ratio.toFixed(2)} times (${Math.round(ours.done / 15)}, ${Math.round(theirs.done / 15)})`,
    ratio >= 0.6,
  );
  compare(
    "The server's processor time for each",
    ours.cpuMs / ours.done,
    theirs.cpuMs / theirs.done,
    null,
  );
  await bare.stop();
}

interface Side {
  server: Server;
  send: () => Promise<unknown>;
  done: number;
  cpuMs: number;
}

async function measureScale(large: Site, small: Site): Promise<void> {
  const both = async (
    measure: string,
    rounds: number,
    goal: number | null,
    send: (site: Site) => Promise<unknown>,
  ): Promise<void> => {
    const turns = [() => send(large), () => send(small)] as const;
    await sideBySide(rounds / 4, ...turns);
    compare(measure, ...(await sideBySide(rounds, ...turns)), goal);
  };
  const page = (site: Site, at: string): Promise<string> =>
    call(`${site.url}/admin${at}`, { cookie: site.cookie });
  say("At 1,000,000 attempts, against 10,000:");
  await both("A login", 300, 1.5, (site) => site.attempt("login"));
  await both("A sign-up", 200, 1.5, (site) => site.attempt("registration"));
  await both("A login to the account with 50,000", 100, 1.5, (site) =>
    site.attempt("login", { email: AWKWARD.email }),
  );
  await both(
    "A sign-up on the device with 5,000, from the address with 100,000",
    100,
    1.5,
    (site) => site.attempt("registration", { device_id: AWKWARD.device, ip: AWKWARD.ip }),
  );
  for (const at of PAGES) await both(`/admin${at}`, 40, 1.5, (site) => page(site, at));
  await both("That address's evaluations", 20, 1.5, (site) =>
    page(site, `/evaluations?q=${AWKWARD.ip}`),
  );
  await both("That account's page, with the device's graph", 20, 1.5, (site) =>
    page(site, `/accounts/${site.busiest}`),
  );
  await both("A search for part of an email", 8, null, (site) => page(site, "/search?q=person-77"));
}

async function measureScripts({ url }: Site): Promise<void> {
  const html = await call(`${url}/login`, {});
  const sources = [...html.matchAll(/<script src="([^"]+)"([^>]*)>/g)].flatMap(
    ([, source, rest]) => (/nomodule/i.test(rest ?? "") ? [] : source),
  );
  const scripts = await Promise.all(sources.map((source) => call(url + source, {})));
  const kb = scripts.reduce((sum, script) => sum + gzipSync(script).length, 0) / 1024;
  const clean = !scripts.some((script) =>
    /recharts|Act on the chosen|Undo the verdict|\/admin\/cases/.test(script),
  );
  report(
    "JavaScript of /login, with nothing of the dashboard",
    `${kb.toFixed(0)} KB gzipped`,
    clean && scripts.length > 0,
  );
}

say(`Stripe is simulated. ${machine}.`);
await Rig.with(1500, async (rig) => {
  const [small, large] = [await openSite(rig, 10_000), await openSite(rig, 1_000_000)];
  const folder = large.settings.DATA_DIR ?? "";
  const gb =
    readdirSync(folder).reduce((sum, name) => sum + statSync(path.join(folder, name)).size, 0) /
    1e9;
  report("Disk for 1,000,000 attempts", `${gb.toFixed(2)} GB`, gb <= 1.5);
  await measureScripts(small);
  await measureScale(large, small);
  await small.stop();
  await measureThroughput(rig, large);
  await rig.tellStripe({ delayMs: 200 });
  await measureLatency(rig, large);
  await measureUnderWork(large);
});
