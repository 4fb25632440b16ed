/** Whether the server's memory grows under ten minutes of attempts, outcomes and pages. */
import { call, keepBusy } from "./load";
import { machine, report, say } from "./report";
import { Rig } from "./rig";
import { openSite, seedSite } from "./site";

say(`Stripe is simulated. ${machine}.`);
await Rig.with(0, async (rig) => {
  const site = await openSite(rig, await seedSite(rig, 10_000, { STRIPE_BACKGROUND_RPS: "2000" }));
  let sent = 0;
  async function visit(): Promise<void> {
    const n = ++sent;
    const { id, decision } = await site.attempt(n % 10 === 0 ? "registration" : "login");
    // Sign-ups share a thousand simulated devices, so Radar comes to block them, which is their outcome.
    if (decision !== "block") await site.api(`/attempts/${id}/outcome`, { outcome: "success" });
    if (n % 100 === 0)
      await call(`${site.url}/admin${n % 200 ? "" : "/evaluations"}`, { cookie: site.cookie });
  }
  const readings: number[] = [];
  for (let minute = 1; minute <= 10; minute++) {
    await keepBusy(8, 60, visit);
    readings.push((await site.vitals()).rssMb);
  }
  const growth = (readings.at(-1) ?? NaN) / (readings[0] ?? NaN);
  const each = readings.map(Math.round).join(", ");
  report(
    "Memory after ten minutes, against the first",
    `${growth.toFixed(2)} times (${each} MB; ${sent} attempts)`,
    growth <= 1.2,
  );
  const most = Math.max(...readings);
  report("Its highest reading", `${Math.round(most)} MB`, most <= 300);
});
