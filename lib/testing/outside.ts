import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { KEYS, paramsOf } from "@/lib/demo/simulator/api";
import { Company } from "@/lib/demo/simulator/company";
import { startSimulator } from "@/lib/demo/simulator/server";
import { AUTH_SECRET, newDatabase, onPostgres } from "./postgres";
import { startSmtp } from "./smtp";

/** The world around a sandbox installation: a Stripe, a mail server, and the settings that reach them. */
export async function startOutside({ schema: given } = {}) {
  const own = given === undefined && onPostgres ? await newDatabase() : null;
  const schema = given ?? own;
  const folder = mkdtempSync(path.join(tmpdir(), "gatehouse-"));
  const requests = [];
  const simulator = await startSimulator({
    file: path.join(folder, "stripe.db"),
    onRequest: (request) =>
      requests.push({ ...request, params: paramsOf(request), at: Date.now() }),
  });
  const company = new Company(simulator.store);
  const smtp = await startSmtp();
  const all = (type) => [...simulator.store.all(type)].reverse();
  return {
    folder,
    /** Null on SQLite. */
    schema,
    simulator,
    smtp,
    company,
    requests,
    requestsTo: (ending) => requests.filter((request) => request.path.endsWith(ending)),
    /** Stripe's objects of a type, oldest first. */
    all,
    /** Every outcome that took effect at Stripe, as "type" or "type:reason". */
    reports: () =>
      all("radar.customer_evaluation")
        .flatMap(({ events }) => events ?? [])
        .map((event) => [event.type, event[event.type]?.reason].filter(Boolean).join(":")),
    /** The same for the newer API, as "type:status". */
    activities: () =>
      all("v2.signals.account_activity").map(
        (activity) => `${activity.type}:${activity[activity.type].status}`,
      ),
    settings: {
      DATA_DIR: path.join(folder, "data"),
      ...(schema && { DATABASE_URL: schema.url, AUTH_SECRET }),
      STRIPE_SECRET_KEY: KEYS.secret,
      STRIPE_PUBLISHABLE_KEY: KEYS.publishable,
      STRIPE_WEBHOOK_SECRET: KEYS.webhook,
      STRIPE_PRICE_ID: company.plan().id,
      STRIPE_API_BASE: simulator.url,
      STRIPE_BACKGROUND_RPS: "1000",
      SCAN_INTERVAL_HOURS: "0",
      SMTP_URL: smtp.url,
    },
    async close() {
      await Promise.all([simulator.close(), smtp.close(), own?.drop()]);
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
