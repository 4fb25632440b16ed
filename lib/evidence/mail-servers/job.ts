/**
 * Finds out, after a sign-up, whether its domain's mail goes to a disposable service. Each sign-up has
 * a job of its own, so none is missed that was decided while the answer was on its way.
 */
import type { Tx } from "@/db/connection";
import { lock, NO_LOCK } from "@/db/locks";
import { getAttempt, type Attempt } from "@/db/queries/attempts/attempts";
import { mailNamesOf } from "@/db/queries/evidence/mail-domains";
import { getPolicy } from "@/db/queries/evidence/policies";
import { addJob, ensureJob } from "@/db/queries/system/jobs";
import { DAY, HOUR } from "@/lib/platform/time";
import { withholdCredit } from "@/lib/restrictions/free-credit";
import { allowingRule } from "@/lib/risk/custom/decisions";
import { domainOf } from "@/lib/risk/mail/domains";
import { readAddress } from "@/lib/risk/mail/address";
import type { JobHandler, Services } from "@/lib/services";
import { ASK_AGAIN_AFTER, lookUp } from "./look-up";

/** A domain at which nobody has signed up for this long is forgotten. */
export const MAIL_DOMAIN_LIFETIME = 90 * DAY;

/** After this, a domain that gives no answer stays unknown until its next sign-up. */
const PATIENCE = 4 * HOUR;
/** Subdomains of one registered domain. */
const SUBDOMAINS_A_DAY = 10;

/** None for an address at a public provider. */
function namesOf({ email }: Attempt): string[] {
  return email && readAddress(email).kind === "private" ? mailNamesOf(domainOf(email)) : [];
}

/** Call it in the commit that stores the attempt. */
export async function queueMailLookup(
  { config }: Services,
  tx: Tx,
  attempt: Attempt,
): Promise<void> {
  if (config.dnsResolver && attempt.type === "registration" && namesOf(attempt).length > 0)
    await addJob(tx, "look_up_mail_server", attempt.id, attempt.createdAt);
}

async function withholdFor(services: Services, tx: Tx, id: string, service: string): Promise<void> {
  const { accountId, email, evidence, circumstances } = await getAttempt(tx, id);
  const { policy } = await getPolicy(tx);
  const { enabled, withholds } = policy.rules.disposable_email;
  if (!enabled || !withholds || policy.multi_accounting.mode === "monitor") return;
  // An erased attempt has no evidence, and one that has the finding was decided with it.
  if (!email || !evidence || evidence.findings.some(({ rule }) => rule === "disposable_email"))
    return;
  if (circumstances?.pardoned || circumstances?.listed?.some(({ list }) => list === "allow"))
    return;
  if (allowingRule(evidence.findings)) return;
  const reason = `Mail for ${domainOf(email)} goes to ${service}, a disposable mail service.`;
  await withholdCredit(services, tx, accountId, reason);
}

export const lookUpMailServerJob: JobHandler = {
  concurrency: 8,
  async run(services, job) {
    const { db, now } = services;
    const attempt = await getAttempt(db.read, job.subject);
    const names = namesOf(attempt);
    const budget = { key: `mail servers:${names[0]}`, limit: SUBDOMAINS_A_DAY, windowMs: DAY };
    let unanswered = false;
    for (const name of names) {
      const isSubdomain = name === names[2];
      const { service, answeredAt } =
        (await lookUp(services, name, isSubdomain ? budget : null)) ?? {};
      if (service)
        return db.write(
          (tx) => withholdFor(services, tx, attempt.id, service),
          [lock.account(attempt.accountId)],
        );
      unanswered ||= answeredAt === null;
    }
    // A new job and not a failed one: a stranger's broken DNS is nothing for an operator to fix.
    const age = now() - attempt.createdAt;
    const dueAt = now() + Math.max(3 * age, ASK_AGAIN_AFTER);
    if (unanswered && age < PATIENCE)
      await db.write((tx) => ensureJob(tx, "look_up_mail_server", attempt.id, dueAt), NO_LOCK);
  },
};
