/** The checks, after trying what can be tried without harm: reads at Stripe, and the mail server's greeting. */
import { z } from "zod";
import type { Exchange } from "@/db/queries/stripe/stripe-calls";
import { recheckMail } from "@/lib/notify/mail/trouble";
import { refreshPlan } from "@/lib/plan/plan";
import { messageOf } from "@/lib/platform/errors";
import type { Services } from "@/lib/services";
import { foregroundStripe } from "@/lib/stripe/ask";
import { postponeRecheck } from "@/lib/stripe/radar-choice";
import type { Check } from "./check";
import { diagnose } from "./diagnose";
import { SMTP_FIX } from "./mail-check";
import { checkLoginProviders } from "./provider-checks";
import { probeRadar } from "./radar-probe";
import { readDestinations } from "./webhook-checks";

const READS = [
  "/v1/customers",
  "/v1/subscriptions",
  "/v1/invoices",
  "/v1/disputes",
  "/v1/radar/early_fraud_warnings",
];

export async function runDoctor(
  services: Services,
  { probe }: { probe: boolean },
): Promise<Check[]> {
  const { stripe, mailer, config } = services;
  const { ask, options } = foregroundStripe(services);
  const trail: Exchange[] = [];
  await Promise.all(
    READS.map((path) =>
      stripe.send(
        {
          method: "GET",
          path,
          params: { limit: 1 },
          reply: z.object({ data: z.array(z.unknown()) }),
        },
        { ...options, trail },
      ),
    ),
  );
  await Promise.all([refreshPlan(services, ask), readDestinations(services, ask)]);
  if (probe) {
    await probeRadar(services);
    // Only a real scan can try the APIs for scans, so the next one does.
    await postponeRecheck(services, "billing", services.now());
  }
  const mailError = await mailer.verify().then(
    () => null,
    (error: unknown) => messageOf(error),
  );
  if (!mailError) await recheckMail(services);

  const unreachable = trail.every(({ status }) => status === null || status >= 500);
  const checks = (await diagnose(services, trail)).map((check): Check => {
    if (check.id === "mail" && mailError)
      return {
        id: check.id,
        verdict: "failing",
        finding: `The mail server can't be used: ${mailError}`,
        fix: SMTP_FIX,
      };
    return check.id === "stripe_key" && unreachable ? { ...check, verdict: "failing" } : check;
  });
  const settings: Check =
    config.stripe && !config.stripe.publishableKey && config.customerPages
      ? {
          id: "settings",
          verdict: "failing",
          finding: "STRIPE_PUBLISHABLE_KEY is missing.",
          fix: "Set it: the sign-up and login pages need it.",
        }
      : {
          id: "settings",
          verdict: "ok",
          finding: `They are valid, for ${config.mode} mode${config.mode === "demo" ? ": Stripe is simulated" : ""}.`,
        };
  const doubts = config.warnings.map((finding): Check => ({
    id: "settings",
    verdict: "warning",
    finding,
  }));
  return [settings, ...doubts, ...checks, ...(await checkLoginProviders(config))];
}
