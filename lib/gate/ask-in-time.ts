/** Asks Radar while a visitor waits: within the deadline, and hardly at all while the breaker is open. */
import type { Account } from "@/db/queries/accounts/accounts";
import type { Exchange } from "@/db/queries/stripe/stripe-calls";
import { sleep } from "@/lib/platform/time";
import type { Services } from "@/lib/services";
import { askRadar, canAskRadar, unscored, type Question, type RadarAnswer } from "./ask-radar";

/** Shares of RADAR_DEADLINE_MS. What Stripe doesn't get is for letting the visitor in. */
const SHARE = { stripe: 0.95, slow: 0.5, probe: 0.1 };

export async function askInTime(
  services: Services,
  account: Account,
  question: Question,
): Promise<{ columns: RadarAnswer["columns"]; trail: Exchange[] }> {
  const { breaker, config, log } = services;
  const trail: Exchange[] = [];

  async function ask(): Promise<RadarAnswer["columns"]> {
    const began = performance.now();
    const { columns, failure } = await askRadar(services, account, question, {
      deadline: began + config.radarDeadlineMs * SHARE.stripe,
      trail,
      isNew: true,
    });
    const waitedOnTwin = trail.some(({ fault }) => fault === "conflict");
    const slow = !waitedOnTwin && performance.now() - began > config.radarDeadlineMs * SHARE.slow;
    // An account without Radar makes no call, which says nothing of Stripe.
    if (!failure && trail.length > 0) breaker.answered();
    if (failure && slow) breaker.failedSlowly(account.id);
    return columns;
  }
  if (!breaker.isOpen || !canAskRadar(account, question)) return { columns: await ask(), trail };

  // The probe goes on after the visitor has stopped waiting. The attempt's job repeats it under the same key.
  const probe = breaker
    .probe(ask)
    ?.catch((error: unknown) => log.warn({ err: error }, "A probe of Stripe failed"));
  const answered =
    probe && (await Promise.race([probe, sleep(config.radarDeadlineMs * SHARE.probe)]));
  const skipped = {
    radarSessionState: question.radarSessionState,
    evaluatedCustomer: null,
  };
  return { columns: answered ?? { ...skipped, ...unscored("breaker_open") }, trail: [...trail] };
}
