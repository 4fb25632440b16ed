/** The checks, after trying what can be tried without harm: reads at Stripe, and the mail server's greeting. */
import { z } from "zod";
import { addStripeCalls, type Exchange } from "@/db/stripe-calls";
import { getPlan } from "@/lib/billing/plan";
import { messageOf } from "@/lib/errors";
import type { Services } from "@/lib/services";
import { ACCOUNT_APIS } from "@/lib/stripe/account-api";
import { promptly } from "@/lib/stripe/ask";
import type { Check } from "./check";
import { diagnose, SMTP_FIX } from "./diagnose";

const READS = ["/v1/customers", "/v1/subscriptions", "/v1/invoices"];

/** One evaluation, of an address that belongs to nobody. Stripe may charge for it. */
async function probeRadar(services: Services): Promise<void> {
  const trail: Exchange[] = [];
  const question = {
    type: "registration",
    person: { email: "gatehouse-doctor@example.com" },
    radarSession: null,
    ip: "203.0.113.1",
    userAgent: null,
  } as const;
  await services.stripe.send(ACCOUNT_APIS[services.config.accountApi].evaluate(question), {
    trail,
  });
  await services.db.write((tx) => addStripeCalls(tx, "probe", trail));
}

export async function examine(services: Services, { probe }: { probe: boolean }): Promise<Check[]> {
  const { stripe, mailer, config } = services;
  const { ask, options } = promptly(services);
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
  // An unfit price adds its own warning.
  await getPlan(services, ask);
  if (probe) await probeRadar(services);
  const mailError = await mailer.verify().then(
    () => null,
    (error: unknown) => messageOf(error),
  );

  const unreachable = trail.every(({ status }) => status === null || status >= 500);
  const checks = (await diagnose(services, trail)).map((check): Check => {
    if (check.id === "Mail" && mailError)
      return {
        id: check.id,
        verdict: "failing",
        finding: `The mail server can't be used: ${mailError}`,
        fix: SMTP_FIX,
      };
    return check.id === "Stripe key" && unreachable ? { ...check, verdict: "failing" } : check;
  });
  const settings: Check =
    config.stripe && !config.stripe.publishableKey && config.customerPages
      ? {
          id: "Settings",
          verdict: "failing",
          finding: "STRIPE_PUBLISHABLE_KEY is missing.",
          fix: "Set it: the sign-up and login pages need it.",
        }
      : {
          id: "Settings",
          verdict: "ok",
          finding: `They are valid, for ${config.mode} mode${config.mode === "demo" ? ": Stripe is simulated" : ""}.`,
        };
  return [settings, ...checks];
}
