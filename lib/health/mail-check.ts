/** Goes by real deliveries, since a server may greet us, log us in, and still refuse every mail. */
import type { Reader } from "@/db/connection";
import { readTrouble, refusesAll, type Trouble } from "@/lib/notify/mail/trouble";
import type { Config } from "@/lib/platform/config";
import type { Services } from "@/lib/services";
import { timed, type Check } from "./check";

const id = "mail";

export const SMTP_FIX =
  "Check SMTP_URL, or the other SMTP_ settings, and MAIL_FROM. Until mail works, a challenged customer can't get in.";

const UNTIL_ACCEPTED = `${SMTP_FIX} This clears once a mail is accepted, such as a test alert or a reset link.`;

function checkOutage({ at, words, atLogin }: NonNullable<Trouble["outage"]>): Check {
  return {
    id,
    verdict: "failing",
    finding: at === null ? words : timed`Mail was not sent at ${{ at }}: “${words}”.`,
    fix: atLogin ? SMTP_FIX : UNTIL_ACCEPTED,
  };
}

function describeRoute({ smtpUrl, mode }: Config): string {
  if (smtpUrl) return "The last mail, if any, was accepted.";
  return mode === "demo"
    ? "It goes to the simulated mailbox."
    : "SMTP_URL is not set, so it is written to files.";
}

export async function checkMail({ config, now }: Services, db: Reader): Promise<Check> {
  const trouble = await readTrouble(db, now());
  if (trouble.outage) return checkOutage(trouble.outage);
  const last = trouble.refused.at(-1);
  if (!last) return { id, verdict: "ok", finding: describeRoute(config) };
  const { at, words } = last;
  if (trouble.refused.length === 1) {
    const finding = timed`One address, which may be mistyped, was refused at ${{ at }}: “${words}”.`;
    return { id, verdict: "ok", finding };
  }
  const count = String(trouble.refused.length);
  const finding = timed`The last ${count} addresses were all refused, the latest at ${{ at }}: “${words}”.`;
  if (refusesAll(trouble)) return { id, verdict: "failing", finding, fix: UNTIL_ACCEPTED };
  const fix = "They may be mistyped. This clears once a mail is accepted.";
  return { id, verdict: "warning", quiet: true, finding, fix };
}
