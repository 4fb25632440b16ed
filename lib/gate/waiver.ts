/**
 * An operator's leave to come in once without the code. It is for the device of the attempt that they
 * looked at, since anyone can begin a sign-up with that email, or may have stolen that password.
 */
import type { Reader } from "@/db/connection";
import type { Account } from "@/db/queries/accounts/accounts";
import { getAttempt, hasSucceededSince, type Attempt } from "@/db/queries/attempts/attempts";
import type { CodeWaiver } from "@/db/schema";
import { DAY } from "@/lib/platform/time";

/** Long enough for an answer from support to be read after a weekend. */
export const WAIVER_DAYS = 3;

/** An older attempt says too little about who is asking now. */
export const WAIVABLE_FOR = 7 * DAY;

/** Whether the waiver stands for this device. An app that names no device gets one for the account. */
export async function isWaived(
  db: Reader,
  waiver: CodeWaiver | null,
  deviceId: string | null,
  now: number,
): Promise<boolean> {
  if (!waiver || waiver.until <= now) return false;
  const attempt = await getAttempt(db, waiver.attemptId);
  // Its code came after all.
  if (attempt.outcome === "success") return false;
  return attempt.deviceId === null || attempt.deviceId === deviceId;
}

/** Whether it was only the code that kept this person out, and they have not been in since. */
export async function isWaivable(
  db: Reader,
  attempt: Attempt,
  { bannedAt, erasedAt }: Account,
  now: number,
): Promise<boolean> {
  const { decision, outcome, failureReason, createdAt } = attempt;
  if (decision !== "challenge" || outcome === "success" || createdAt < now - WAIVABLE_FOR)
    return false;
  if (failureReason === "superseded" || failureReason === "blocked") return false;
  if (bannedAt !== null || (erasedAt !== null && erasedAt >= createdAt)) return false;
  return !(await hasSucceededSince(db, attempt));
}
