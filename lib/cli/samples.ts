/** The demo's first data. Visitors go through the gate, and the worker's first run does the scans. */

import { findNewestChallenge } from "@/db/challenges";
import { claimMeta } from "@/db/meta";
import { findMember } from "@/lib/auth/sessions";
import { codeOf } from "@/lib/auth/signing";
import type { Visitor } from "@/lib/auth/visitor";
import { spend } from "@/lib/billing/spend";
import { beginCardSetup, finishCardSetup, subscribe } from "@/lib/billing/wallet";
import { enterCode } from "@/lib/gate/challenge";
import { logIn } from "@/lib/gate/log-in";
import { signUp } from "@/lib/gate/sign-up";
import type { Services } from "@/lib/services";
import { Company } from "@/lib/simulator/company";
import type { Simulator } from "@/lib/simulator/server";

export const SHARED_ACCOUNT = "design-team@example.com";
export const SAMPLE_PASSWORD = "simulated-password";

const BROWSERS = [
  "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.2 Safari/605.1.15",
  "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/142.0.0.0 Safari/537.36",
  "Mozilla/5.0 (X11; Linux x86_64; rv:144.0) Gecko/20100101 Firefox/144.0",
];

const device = (n: number): Visitor => ({
  deviceId: `dev_sample${n}`,
  ip: `203.0.113.${n}`,
  userAgent: BROWSERS[n % BROWSERS.length] ?? null,
});

async function addVisitors(services: Services, company: Company): Promise<void> {
  async function visit(
    door: typeof signUp,
    email: string,
    visitor: Visitor,
    password = SAMPLE_PASSWORD,
  ): Promise<void> {
    const radarSession = company.radarSession(visitor.deviceId);
    const result = await door(services, { email, password, radarSession }, visitor);
    const challenge =
      result.ok &&
      result.value.next === "verify" &&
      (await findNewestChallenge(services.db.read, visitor.deviceId));
    if (challenge) await enterCode(services, codeOf(services.secret, challenge), visitor);
  }

  for (const [index, name] of ["bakery", "studio", "research-lab", "bookshop"].entries()) {
    await visit(signUp, `${name}@example.com`, device(index + 1));
    await visit(logIn, `${name}@example.com`, device(index + 1));
  }
  await visit(logIn, "studio@example.com", device(2), "a mistyped password");
  // One device, four accounts: the third is challenged and the fourth blocked.
  for (const n of [1, 2, 3, 4]) await visit(signUp, `free-trial-${n}@example.com`, device(10));
  // One account, four devices. Whoever tries the demo brings the fifth.
  await visit(signUp, SHARED_ACCOUNT, device(20));
  for (const n of [21, 22, 23]) await visit(logIn, SHARED_ACCOUNT, device(n));
}

/** Does in the customer area what a visitor would, with the simulator in place of Stripe.js. */
async function addPayingCustomer(services: Services, company: Company): Promise<void> {
  const visitor = device(1);
  const login = {
    email: "bakery@example.com",
    password: SAMPLE_PASSWORD,
    radarSession: company.radarSession(visitor.deviceId),
  };
  const passage = await logIn(services, login, visitor);
  const member =
    passage.ok &&
    passage.value.next === "account" &&
    (await findMember(services, passage.value.token));
  const secret = member && (await beginCardSetup(services, member));
  if (!member || !secret || !secret.ok)
    throw new Error("The sample customer could not begin to save a card.");
  await finishCardSetup(services, member, company.confirmSetup(secret.value, "pm_card_visa"));
  await subscribe(services, member);
  await spend(services, member, 740);
}

/** Those whom the company bills outside Gatehouse. */
function addSubscribers(company: Company): void {
  company.subscribe({ email: "agency@example.com", card: "pm_card_mastercard", usage: 18_250 });
  company.subscribe({
    email: "flat-rate@example.com",
    price: company.price({ unit: 4900, currency: "eur" }).id,
  });
  company.subscribe({
    email: "tokyo-office@example.com",
    price: company.price({ unit: 1, currency: "jpy", event: "api_calls" }).id,
    usage: 8400,
  });
  company.subscribe({
    email: "fast-grower@example.com",
    card: "pm_card_riskLevelElevated",
    usage: 31_200,
  });
  company.subscribe({
    email: "gpu-burner@example.com",
    card: "pm_card_radarBlock",
    usage: 184_000,
  });
  company.subscribe({ email: "bank-debit@example.com", card: "pm_usBankAccount", usage: 5200 });
  company.subscribe({ email: "no-card@example.com", card: null, usage: 900 });
  company.subscribe({
    email: "expired-card@example.com",
    card: "pm_card_chargeCustomerFail",
    usage: 7400,
  });
  company.subscribe({ email: "idle@example.com" });
}

/** Does nothing if the data folder has had its samples. */
export async function addSamples(services: Services, simulator: Simulator): Promise<void> {
  if (!(await services.db.write((tx) => claimMeta(tx, "samples", "added")))) return;
  const company = new Company(simulator.store);
  await addVisitors(services, company);
  await addPayingCustomer(services, company);
  addSubscribers(company);
}
