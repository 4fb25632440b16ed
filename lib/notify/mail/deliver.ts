/** Every mail goes out through here, so that health follows what really became of each. */
import type { Job } from "@/db/queries/system/jobs";
import type { JobFailure } from "@/lib/jobs/handler";
import type { Services } from "@/lib/services";
import type { Mail } from "@/lib/services/mailer";
import { readRefusal } from "./refusal";
import { noteAccepted, noteRefused, refusesAll } from "./trouble";

export interface Unsent {
  /** The server's own, or else what became of the connection. */
  words: string;
  /** Whether the fault is the server's, and not the address's. */
  isOutage: boolean;
  /** The address is refused for good, so another try is of no use. */
  final: boolean;
}

const ADDRESS_REFUSED = "The mail server refused the address:";

/** Returns null once the mail is accepted. */
export async function sendMail(services: Services, to: string, mail: Mail): Promise<Unsent | null> {
  const refusal = await services.mailer.send(to, mail).then(
    () => null,
    (error: unknown) => readRefusal(error, to, mail.text),
  );
  if (!refusal) {
    await noteAccepted(services, to);
    return null;
  }
  const { isOutage, trouble } = await noteRefused(services, to, refusal);
  // Whatever a broken server says, the mail is still wanted once it has been fixed.
  const final = refusal.permanent && !isOutage && !refusesAll(trouble);
  const unsent = { words: refusal.words, isOutage, final };
  if (final) services.log.warn(describeUnsent(unsent));
  return unsent;
}

export const describeUnsent = ({ isOutage, words }: Unsent): string =>
  `${isOutage ? "Mail was not sent:" : ADDRESS_REFUSED} ${words}`;

/** A mistyped address ends its job, since nobody here could fix it. */
export const toJobFailure = (unsent: Unsent | null): JobFailure | undefined =>
  unsent && !unsent.final ? { message: describeUnsent(unsent) } : undefined;

/** Whether a job fails only for its recipient's sake, which is no fault of this installation's. */
export const failsForAddress = ({ lastError }: Job): boolean =>
  lastError?.startsWith(ADDRESS_REFUSED) ?? false;

/** Sends mail from a job. */
export const deliver = async (
  services: Services,
  to: string,
  mail: Mail,
): Promise<JobFailure | void> => toJobFailure(await sendMail(services, to, mail));
