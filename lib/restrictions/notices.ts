/** Each job mails how things stand when it runs, so that a late mail is never an outdated one. */
import { hasSignedUp } from "@/db/queries/accounts/accounts";
import { deliver } from "@/lib/notify/mail/deliver";
import { usageMail } from "@/lib/notify/mail/templates";
import { noticeFor, type Notice } from "@/lib/risk/access";
import { GRANTED_NOTICE } from "@/lib/risk/credit-notices";
import { freeCreditOf } from "@/lib/risk/credit-policy";
import type { JobHandler } from "@/lib/services";
import { readStanding, type Standing } from "./standing";

const mailing = (noticeOf: (standing: Standing) => Notice | null): JobHandler => ({
  concurrency: 4,
  async run(services, job) {
    const standing = await readStanding(services, services.db.read, job.subject);
    const { account } = standing;
    // An address whose sign-up was never completed may be somebody else's.
    if (!account.email || !hasSignedUp(account) || account.bannedAt !== null) return;
    const notice = noticeOf(standing);
    if (!notice || !services.config.customerPages) return;
    return deliver(services, account.email, usageMail(notice, `${services.config.appUrl}/account`));
  },
});

export const mailRestrictionJob = mailing(({ access }) => noticeFor(access));

export const mailCreditJob = mailing(({ account }) =>
  freeCreditOf(account.credit) === "withheld" ? null : GRANTED_NOTICE,
);
