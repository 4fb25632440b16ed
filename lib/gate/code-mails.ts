/** Keeps what became of each code on its attempt, for the visitor who waits and the operator whom they ask. */
import type { Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { getAttempt, setCodeMails, type Attempt } from "@/db/queries/attempts/attempts";
import type { Challenge } from "@/db/queries/attempts/challenges";
import type { CodeMail } from "@/db/schema";
import { takeMail } from "@/lib/auth/mail-limits";
import { persist } from "@/lib/jobs/persist";
import type { Unsent } from "@/lib/notify/mail/deliver";
import { fail, type Code, type Result } from "@/lib/platform/messages";
import type { Services } from "@/lib/services";

export const MAX_RESENDS = 3;

const LIMITS: Partial<Record<Code, string>> = {
  no_more_resends: `A code can be sent again ${MAX_RESENDS} times.`,
  too_many_codes: "Too many codes to this mailbox have gone unanswered.",
  codes_unavailable:
    "Too many sign-up codes have gone unanswered, from this network, to this domain or in all.",
  sms_gateway: "The address turns mail into text messages.",
};

function put(tx: Tx, { id, codeMails }: Attempt, mail: CodeMail): Promise<void> {
  const others = (codeMails ?? []).filter(({ number }) => number !== mail.number);
  return setCodeMails(
    tx,
    id,
    [...others, mail].sort((a, b) => a.number - b.number),
  );
}

/** Asks the limits for the attempt's next code, and notes it as queued or held back. */
export async function takeCodeMail(
  services: Services,
  tx: Tx,
  attempt: Attempt & { email: string },
  sentSoFar: number,
): Promise<Result<null>> {
  const taken =
    sentSoFar > MAX_RESENDS ? fail("no_more_resends") : await takeMail(services, tx, attempt);
  await put(tx, attempt, {
    number: sentSoFar + 1,
    at: services.now(),
    ...(taken.ok ? { state: "queued" } : { state: "held_back", words: LIMITS[taken.code] }),
  });
  return taken;
}

export function noteCodeMail(
  services: Services,
  { attemptId, accountId, sends: number }: Challenge,
  unsent: Unsent | null,
): Promise<void> {
  const fate: Pick<CodeMail, "state" | "words"> = unsent
    ? { state: unsent.isOutage ? "undelivered" : "refused", words: unsent.words }
    : { state: "sent" };
  return persist(
    services,
    async (tx) => {
      const attempt = await getAttempt(tx, attemptId);
      const known = attempt.codeMails?.find((mail) => mail.number === number);
      // The account may have been erased meanwhile, or another job may have got this code through.
      if (!known || known.state === "sent") return;
      await put(tx, attempt, { number, at: services.now(), ...fate });
    },
    [lock.account(accountId)],
  );
}
