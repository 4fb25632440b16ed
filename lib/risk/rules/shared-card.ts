import { DAY } from "@/lib/platform/time";
import { areMostlyColleagues } from "../mail/mailbox";
import { counted } from "../phrases";
import { COUNT_AT_MOST, defineRule } from "../rule";
import { restingOn, within, withoutRelatives } from "../ties";

export default defineRule({
  abuse: "multi_accounting",
  about: "A card that other accounts saved first. The first of them only lose their credit.",
  occasions: ["registration", "login", "card", "scan"],
  strength: "moderate",
  withholds: true,
  limits: {
    accounts: { title: "Accounts", value: 2, min: 1, max: COUNT_AT_MOST },
    ring: { title: "Accounts before a case", value: 4, min: 1, max: COUNT_AT_MOST },
    days: { title: "Days", value: 365, min: 1, max: 3650 },
  },
  check({ ties, cardHolders, visit, occasion, email }, limits) {
    if (!ties.card) return { unknown: "no_card" };
    const others = within(cardHolders, visit, limits.days * DAY);
    if (others.length === 0) return "clean";
    // A Customer that only a scan has met took no free allowance here.
    const strangers = others.filter((tie) => tie.accountKind !== "scan");
    // By the time of a login or a scan, the card has had its own case.
    const isNews =
      (strangers.length >= limits.ring ||
        withoutRelatives(strangers, email).length >= limits.accounts) &&
      !areMostlyColleagues([email, ...others.map((tie) => tie.email)]) &&
      (occasion === "card" || occasion === "registration");
    const summary = `${counted(others.length + 1, "account")} have saved this card; the limit is ${limits.accounts}`;
    if (!isNews) return { summary, ...restingOn("shared_card", others), degree: "faint" };
    const first = strangers.at(-1)?.accountId;
    return {
      summary,
      ...restingOn("shared_card", strangers),
      tie: { kind: "card", label: `the card that ${first} saved first`, key: `card:${first}` },
      ...(strangers.length < limits.ring && { degree: "credit_only" }),
    };
  },
});
