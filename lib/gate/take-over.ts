/** A reset link proves an address. If its account never did, the link's holder may want an account of their own. */
import type { Reader, Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { getAccount, type Account } from "@/db/queries/accounts/accounts";
import { hasMark } from "@/db/queries/accounts/links";
import { listSubscriptionsOf } from "@/db/queries/billing/subscriptions";
import { listInForce } from "@/db/queries/cases/restrictions";
import { take } from "@/db/queries/system/throttles";
import { must } from "@/db/rows";
import { signUps } from "@/lib/auth/throttles";
import type { Visitor } from "@/lib/auth/visitor";
import { emailKey } from "@/lib/platform/email";
import { fail, ok, type Result } from "@/lib/platform/messages";
import type { Services } from "@/lib/services";
import { enforce, type NextStep } from "./admit";
import { assess, commitAttempt, type Submission } from "./attempt";
import { claimantFor, isTaken } from "./claim";
import { recordOutcome } from "./outcome";

/** Who made the account, in the words of whoever has the link. */
export const MAKERS = ["me", "someone_else"] as const;
export type Maker = (typeof MAKERS)[number];

/** The answer that costs an honest owner least. Null where a wrong guess would lose them a plan, or hand them a card. */
export async function presumeMaker(db: Reader, account: Account): Promise<Maker | null> {
  const { id, bannedAt, paymentMethod, ringId, credit } = account;
  if (bannedAt !== null) return "someone_else";
  if (paymentMethod !== null || (await listSubscriptionsOf(db, id)).length > 0) return null;
  const isSuspect =
    ringId !== null ||
    credit === "withheld" ||
    (await hasMark(db, id)) ||
    (await listInForce(db, id)).length > 0;
  return isSuspect ? "someone_else" : "me";
}

interface TakeOver extends Pick<Submission, "radarSession" | "fingerprint"> {
  holder: Account;
  passwordHash: string;
  /** Uses up the link in the sign-up's commit, and says whether it still worked. */
  spendLink: (tx: Tx) => Promise<boolean>;
}

/** A sign-up like any other, so that a reset is no way around the gate. The holder loses the address once it succeeds. */
export async function takeOver(
  services: Services,
  { holder, passwordHash, radarSession, fingerprint, spendLink }: TakeOver,
  visitor: Visitor,
): Promise<Result<NextStep>> {
  const { db, now } = services;
  const email = must(holder.email);
  const claimant = await db.write(
    async (tx) =>
      (await take(tx, signUps(email, visitor), now()))
        ? ok(await claimantFor(tx, email, visitor.deviceId, now()))
        : fail("too_many_signups"),
    [lock.name(emailKey(email))],
  );
  if (!claimant.ok) return claimant;
  const { facts, trail } = await assess(
    services,
    "registration",
    claimant.value,
    { email, radarSession },
    { ...visitor, fingerprint },
  );
  const assessment = { facts: { ...facts, emailProved: true }, trail };
  return commitAttempt(services, assessment, async (tx, attempt) => {
    if ((await isTaken(tx, await getAccount(tx, attempt.accountId))) || !(await spendLink(tx))) {
      await recordOutcome(tx, attempt.id, "superseded", now());
      return fail("reset_link_spent");
    }
    return enforce(services, tx, { attempt, visitor, passwordHash, emailProved: true });
  });
}
