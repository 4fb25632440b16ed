/** What became of a challenged attempt's codes, and whether an operator can let its person in. */
import { getAccount } from "@/db/queries/accounts/accounts";
import { findNewestChallenged, type Attempt } from "@/db/queries/attempts/attempts";
import { findChallengeOf } from "@/db/queries/attempts/challenges";
import type { OperatorContext } from "@/lib/auth/sessions";
import { isOpen } from "@/lib/gate/challenge";
import { isWaivable, WAIVABLE_FOR, WAIVER_DAYS } from "@/lib/gate/waiver";

export interface CodeDetail {
  attempt: Attempt;
  /** Whether a code can still be entered, and a mail that has not gone out is still tried. */
  open: boolean;
  wrongTries: number;
  /** Set while an operator's leave stands. */
  letInUntil: number | null;
  /** For how many days they could be let in. Null if they can't. */
  letInDays: number | null;
}

export async function getCodeDetail(
  { db: { read }, now }: OperatorContext,
  attempt: Attempt,
): Promise<CodeDetail | null> {
  if (attempt.decision !== "challenge") return null;
  const account = await getAccount(read, attempt.accountId);
  const challenge = await findChallengeOf(read, attempt.id);
  const { attemptId, until = 0 } = account.codeWaiver ?? {};
  const isLetIn = attemptId === attempt.id && until > now() && attempt.outcome !== "success";
  return {
    attempt,
    open: challenge !== null && isOpen(challenge, now()),
    wrongTries: challenge?.tries ?? 0,
    letInUntil: isLetIn ? until : null,
    letInDays: !isLetIn && (await isWaivable(read, attempt, account, now())) ? WAIVER_DAYS : null,
  };
}

/** The account's latest challenge, if that is what keeps someone out. */
export async function getUnpassedCode(
  context: OperatorContext,
  accountId: string,
): Promise<CodeDetail | null> {
  const since = context.now() - WAIVABLE_FOR;
  const attempt = await findNewestChallenged(context.db.read, accountId, since);
  const detail = attempt && (await getCodeDetail(context, attempt));
  return detail?.letInUntil || detail?.letInDays ? detail : null;
}
