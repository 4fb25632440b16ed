/** What an attempt does to the free credit after its decision: when its score comes late, and when it succeeds. */
import type { Tx } from "@/db/connection";
import { getAccount, isUnconfirmed, type Account } from "@/db/queries/accounts/accounts";
import { updateAttempt, wasScoredLate, type Attempt } from "@/db/queries/attempts/attempts";
import { getPolicy } from "@/db/queries/evidence/policies";
import { addJob } from "@/db/queries/system/jobs";
import { HOUR } from "@/lib/platform/time";
import { withholdUnlessEarned, withholdUntilConfirmed } from "@/lib/restrictions/free-credit";
import { monitors } from "@/lib/risk/attempt-policy";
import { needsReviewer } from "@/lib/risk/credit-policy";
import { weighLateCredit } from "@/lib/risk/late-policy";
import type { Services } from "@/lib/services";
import { clearEarlierSignUps } from "./earlier-sign-ups";
import { judgeWithProof } from "./judge-with-proof";

/**
 * Withholds as a timely score would have, and returns the attempt as it then stands. A sign-up at our
 * form may be a stranger's, so its score reaches the account only once it has succeeded.
 */
export async function withholdForLateScore(
  services: Services,
  tx: Tx,
  attempt: Attempt,
  hasSucceeded = attempt.outcome === "success",
): Promise<Attempt> {
  const { id, accountId, byApi, circumstances, policyFreeCredit } = attempt;
  if (!wasScoredLate(attempt) || policyFreeCredit === null) return attempt;
  const { policy } = await getPolicy(tx);
  const { proposed, enforced } = weighLateCredit({ ...attempt, ...circumstances }, policy);
  if (enforced && (byApi || hasSucceeded))
    await withholdUnlessEarned(services, tx, accountId, enforced);
  if (!proposed || policyFreeCredit === "withheld") return attempt;
  const effect = enforced
    ? "The policy withholds the free credit."
    : "The policy would withhold the free credit, but monitor mode only records that.";
  return updateAttempt(tx, id, {
    ...(enforced && { freeCredit: "withheld" }),
    policyFreeCredit: "withheld",
    explanation: `${attempt.explanation} Later: ${proposed} ${effect}`,
  });
}

async function waitForConfirmation(services: Services, tx: Tx, attempt: Attempt): Promise<void> {
  const { policy } = await getPolicy(tx);
  if (!policy.freeCredit.needsConfirmation) return;
  const isEnforced = !monitors(attempt.type, policy);
  if (isEnforced) await withholdUntilConfirmed(services, tx, attempt.accountId);
  if (attempt.policyFreeCredit === "withheld") return;
  const effect = isEnforced
    ? "The policy withholds the free credit until the address is confirmed."
    : "The policy would withhold the free credit until the address is confirmed, but monitor mode only records that.";
  await updateAttempt(tx, attempt.id, {
    ...(isEnforced && { freeCredit: "withheld" }),
    policyFreeCredit: "withheld",
    explanation: `${attempt.explanation} ${effect}`,
  });
}

/** A caller's success proves the address. At our form, the account says whether it is proved. */
export async function applyCreditOnSuccess(
  services: Services,
  tx: Tx,
  signUp: Attempt,
): Promise<void> {
  if (signUp.type !== "registration") return;
  const isProved = signUp.byApi || !isUnconfirmed(await getAccount(tx, signUp.accountId));
  const attempt = signUp.byApi ? signUp : await withholdForLateScore(services, tx, signUp, true);
  await clearEarlierSignUps(services, tx, attempt, isProved);
  if (isProved) await judgeWithProof(services, tx, attempt);
  else await waitForConfirmation(services, tx, attempt);
}

/** A Customer that another app names may have a card already, or have saved one with no webhook to say so. */
export async function lookForCard(tx: Tx, account: Account, attempt: Attempt): Promise<void> {
  const { type, freeCredit, createdAt: now } = attempt;
  if (freeCredit !== "withheld" || !account.customer || needsReviewer(account)) return;
  if (type === "registration" || (account.syncedAt ?? 0) < now - HOUR)
    await addJob(tx, "sync_customer", account.customer, now);
}
