/** Sign-ups with one email share an account until one succeeds. What the others left must not cost its owner anything. */
import type { Reader, Tx } from "@/db/connection";
import { getAccount } from "@/db/queries/accounts/accounts";
import { addLinks, keepLinksOf } from "@/db/queries/accounts/links";
import type { Attempt } from "@/db/queries/attempts/attempts";
import { listOtherTries, type Try } from "@/db/queries/attempts/sign-ups";
import { listCasesOf } from "@/db/queries/cases/cases";
import { leaveRing } from "@/db/queries/cases/rings";
import { getPolicy } from "@/db/queries/evidence/policies";
import { gatherEvidence } from "@/lib/evidence/gather";
import { keysOf } from "@/lib/risk/history";
import type { Services } from "@/lib/services";
import { creditReasonWith, dropCase, restoreCredit, subjectOf } from "./second-look";

const JUDGED_AFRESH =
  "Another sign-up with this email was never finished, and may have been a stranger’s. The one that succeeded showed nothing against it.";

const wasStopped = ({ outcome, decision }: Try): boolean =>
  outcome === "failed" || (outcome === null && decision === "challenge");

const areStrangers = (tries: Try[], deviceId: string | null): boolean =>
  deviceId !== null &&
  tries.length > 0 &&
  tries.every((each) => wasStopped(each) && each.deviceId !== null && each.deviceId !== deviceId);

/** Whether the account has only ever had attempts that were stopped, each on another device than this one. */
export const followsStrangers = async (
  db: Reader,
  attempt: Pick<Attempt, "id" | "accountId" | "deviceId">,
): Promise<boolean> => areStrangers(await listOtherTries(db, attempt), attempt.deviceId);

/** Call it before the sign-up has its outcome. */
export async function clearEarlierSignUps(
  services: Services,
  tx: Tx,
  signUp: Attempt,
  isProved: boolean,
): Promise<void> {
  const { id, accountId, deviceId, byApi, caseId, createdAt } = signUp;
  const tries = await listOtherTries(tx, signUp);
  // Another app's account may have been in use for years.
  if (tries.length === 0 || (byApi && !areStrangers(tries, deviceId))) return;
  const subject = subjectOf(signUp, isProved);
  // Or the stranger's next account would pull this one into a ring.
  await keepLinksOf(tx, accountId, id);
  await addLinks(
    tx,
    keysOf(subject, services.locator).map((key) => ({
      ...key,
      accountId,
      attemptId: id,
      createdAt,
    })),
  );

  const { policy } = await getPolicy(tx);
  const { findings, joins } = await gatherEvidence(services, tx, subject, policy);
  const account = await getAccount(tx, accountId);
  const { ringId, credit, creditSetBy, creditChangedAt } = account;
  // A reviewer who has spoken since this sign-up began may have meant this one.
  if (creditSetBy !== null && (creditChangedAt ?? 0) >= createdAt) return;
  if (ringId && joins) return;
  if (ringId) await leaveRing(tx, accountId);
  if (ringId || tries.every((each) => each.deviceId !== deviceId))
    for (const found of await listCasesOf(tx, accountId))
      if (found.id !== caseId) await dropCase(services, tx, found.id, JUDGED_AFRESH);
  if (credit === "withheld" && !creditReasonWith(signUp, findings, policy))
    await restoreCredit(services, tx, account, JUDGED_AFRESH);
}
