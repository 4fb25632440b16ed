/** The worker's step that alerts when health turns red, and when it is green again. */
import { z } from "zod";
import { lock } from "@/db/locks";
import { getJsonMeta, setMeta } from "@/db/queries/system/meta";
import { isWanted, raiseAlert } from "@/lib/notify/alerts/raise";
import { MINUTE } from "@/lib/platform/time";
import { listed } from "@/lib/risk/phrases";
import type { Services } from "@/lib/services";
import { plainText, titleOf } from "./check";
import { diagnose } from "./diagnose";

/** A check counts as red until no server has seen it fail for this long, so one that flaps alerts once. */
const RECOVERY_MINUTES = 15;

/** When each red check was last seen to fail, by its title. */
const Red = z.record(z.string(), z.number());

const path = "/admin/health";

export async function watchHealth(services: Services): Promise<void> {
  const { db, now } = services;
  if (!(await isWanted(db.read, "health"))) return;
  const checks = await diagnose({ ...services, db: { ...db, read: db.longRead } });
  const failing = checks.filter(({ verdict }) => verdict === "failing").map(titleOf);
  const mail = checks.find(({ id, verdict }) => id === "mail" && verdict === "failing");
  await db.write(
    async (tx) => {
      const before = (await getJsonMeta(tx, "health_red", Red)) ?? {};
      if (failing.length === 0 && Object.keys(before).length === 0) return;
      const red = [
        ...Object.entries(before).filter(([, at]) => at > now() - RECOVERY_MINUTES * MINUTE),
        ...failing.map((title) => [title, now()] as const),
      ];
      await setMeta(tx, "health_red", JSON.stringify(Object.fromEntries(red)));
      // Titles only, since a finding may quote a customer's address. The mail server's words are kept without any.
      if (failing.some((title) => !(title in before))) {
        const text = `Health is red. Failing: ${listed(failing)}.${mail ? ` ${plainText(mail.finding)}` : ""}`;
        await raiseAlert(services, tx, { event: "health_red", text, path });
      } else if (red.length === 0) {
        const text = `Health is green again. No check has failed for ${RECOVERY_MINUTES} minutes.`;
        await raiseAlert(services, tx, { event: "health_green", text, path });
      }
    },
    [lock.row("health")],
  );
}
