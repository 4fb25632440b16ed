import { emailKey } from "@/lib/platform/email";
import { DAY } from "@/lib/platform/time";
import type { Tie } from "../facts";
import { mailboxOf } from "../mail/mailbox";
import { counted } from "../phrases";
import { COUNT_AT_MOST, defineRule } from "../rule";
import { restingOn, within } from "../ties";

export default defineRule({
  abuse: "multi_accounting",
  about:
    "Another spelling of a mailbox that has an account, or an app’s new user with an earlier one’s email.",
  occasions: ["registration"],
  strength: "moderate",
  withholds: true,
  limits: {
    accounts: { title: "Accounts", value: 1, min: 1, max: COUNT_AT_MOST },
    days: { title: "Days", value: 365, min: 1, max: 3650 },
  },
  check({ ties, visit, email, byApi }, limits) {
    if (!ties.mailbox || !email) return { unknown: "no_email" };
    // The same spelling on another kind of account is one person's two ways in, and no alias.
    const isAlias = (tie: Tie): boolean =>
      (byApi && tie.accountKind === "api") ||
      (tie.email !== null && emailKey(tie.email) !== emailKey(email));
    const aliases = within(ties.mailbox, visit, limits.days * DAY).filter(isAlias);
    if (aliases.length < limits.accounts) return "clean";
    return {
      summary: `${counted(aliases.length + 1, "account")} reach one mailbox, among them ${aliases.at(-1)?.email}; the limit is ${limits.accounts}`,
      ...restingOn("email_alias", aliases),
      tie: { kind: "mailbox", label: mailboxOf(email), key: `mailbox:${mailboxOf(email)}` },
    };
  },
});
