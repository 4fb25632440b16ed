/** One subscriber at a time, from their first call to their invoice. */
import { lock } from "@/db/locks";
import { getAccount } from "@/db/queries/accounts/accounts";
import type { Exchange } from "@/db/queries/stripe/stripe-calls";
import { must } from "@/db/rows";
import { findMember } from "@/lib/auth/sessions";
import type { Company } from "@/lib/demo/simulator/company";
import { proveEmail } from "@/lib/gate/proof";
import { subscribe } from "@/lib/plan/wallet";
import { ok } from "@/lib/platform/messages";
import type { Services } from "@/lib/services";
import type { BillingScene, CardLevel, Subscriber } from "@/lib/services/stage";
import { billingSteps } from "./billing-steps";
import { enter, newBrowser, newDomain, saveCard } from "./people";
import type { CallLog } from "./call-log";

const CARDS: Record<CardLevel, string> = {
  normal: "pm_card_visa",
  elevated: "pm_card_riskLevelElevated",
  highest: "pm_card_riskLevelHighest",
};

export function createBillingScene(
  services: Services,
  company: Company,
  log: CallLog,
): BillingScene {
  const { db } = services;
  let current: (Subscriber & { accountId: string; calls: Exchange[] }) | null = null;
  return {
    async subscribe(level) {
      const email = `billing@${newDomain()}`;
      const token = await enter(services, company, "registration", email, newBrowser());
      if (!token.ok) return token;
      const member = must(await findMember(services, token.value));
      const { accountId } = member;
      await db.write((tx) => proveEmail(services, tx, accountId), [lock.account(accountId)]);
      const saved = await saveCard(services, company, member, {
        card: CARDS[level],
        holder: email,
      });
      if (!saved.ok) return saved;
      const calls = log.follow(must((await getAccount(db.read, accountId)).customer));
      const started = await subscribe(services, member);
      current = started.ok ? { level, token: token.value, accountId, calls } : null;
      return started.ok ? ok(null) : started;
    },
    subscriber: () => current && { level: current.level, token: current.token },
    steps: async () => (current ? billingSteps(db.read, current.accountId, current.calls) : []),
  };
}
