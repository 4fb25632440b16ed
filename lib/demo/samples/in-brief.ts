/**
 * Stores an app's attempt in a fifth of the time. The gate still runs the rules and the policy, and the
 * account has its Customer. But the score is given, so there is no call to Stripe to make or to keep.
 */
import { lock } from "@/db/locks";
import {
  addAccount,
  findAccountByEmail,
  updateAccount,
  type Account,
} from "@/db/queries/accounts/accounts";
import { updateAttempt } from "@/db/queries/attempts/attempts";
import type { Company } from "@/lib/demo/simulator/company";
import { levelOf } from "@/lib/demo/simulator/scoring";
import { newStripeId } from "@/lib/demo/simulator/store";
import { finishInApp } from "@/lib/demo/stage/people";
import { commitAttempt } from "@/lib/gate/attempt";
import { readFingerprint } from "@/lib/gate/fingerprint";
import { emailKey } from "@/lib/platform/email";
import { newId } from "@/lib/platform/ids";
import { readSignal } from "@/lib/risk/bands";
import type { AttemptType, Decision } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";
import type { Browser } from "./people";

interface Visit {
  type: AttemptType;
  email: string;
  browser: Browser;
  score: number;
  adBlocker?: boolean;
  givesUp?: boolean;
}

async function accountOf({ db, now }: Services, company: Company, email: string): Promise<Account> {
  const known = await findAccountByEmail(db.read, "api", email);
  if (known) return known;
  const customer = company.call("POST /v1/customers", { email }).id;
  return db.write(
    async (tx) => updateAccount(tx, (await addAccount(tx, "api", email, now())).id, { customer }),
    [lock.name(emailKey(email))],
  );
}

export async function enterInBrief(
  services: Services,
  company: Company,
  { type, email, browser, score, adBlocker, givesUp }: Visit,
): Promise<Decision | null> {
  const { db, config } = services;
  const account = await accountOf(services, company, email);
  const now = services.now();
  const facts = {
    id: newId("att"),
    accountId: account.id,
    type,
    email,
    byApi: true,
    ...browser,
    fingerprint: readFingerprint(config, browser.fingerprint),
    radarSession: adBlocker ? null : newStripeId("rse"),
    radarSessionState: adBlocker ? "missing" : "sent",
    evaluation: newStripeId("ceval"),
    evaluatedCustomer: account.customer,
    evaluatedAt: now,
    ...readSignal({ score, level: levelOf(score) }),
    reportedAt: now + 2,
    // Nearly all are let in, and storing that at once spares a second write.
    outcome: "success",
    outcomeAt: now + 1,
  } as const;
  const attempt = await commitAttempt(services, { facts, trail: [] }, (_, stored) =>
    Promise.resolve(stored),
  );
  if (attempt.decision === "allow") return attempt.decision;
  await db.write(
    (tx) => updateAttempt(tx, attempt.id, { outcome: null, outcomeAt: null }),
    [lock.account(account.id)],
  );
  await finishInApp(services, attempt, { givesUp });
  return attempt.decision;
}
