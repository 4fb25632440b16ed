/** What a customer is told about their free credit: what to do, and never what was found. */
import type { Notice } from "./access";
import { needsReviewer, type CreditHolder } from "./credit-policy";
import type { CardCheck } from "./vocabulary";

const CAN_PAY = "Meanwhile everything works on the paid plan, where you pay only for what you use.";

const CARD_ADVICE: Record<Exclude<CardCheck, "own">, string> = {
  prepaid:
    "Your card is fine for paying, but a prepaid card can’t switch the free calls on. Add a credit or debit card, or contact us.",
  wallet:
    "Your card is fine for paying, but a card from a phone’s wallet can’t switch the free calls on. Add it by its number, or contact us.",
  used: "Your card is fine for paying, but each card can switch on the free calls of only one account, and family or company cards are often shared. Add another card, or contact us.",
};

export function withheldNotice(account: CreditHolder & { cardCheck: CardCheck | null }): Notice {
  const { cardCheck } = account;
  if (needsReviewer(account))
    return {
      title: "Contact us for your free calls",
      advice: `We can’t switch on the free calls for this account automatically. Contact us, and someone will take a look. ${CAN_PAY}`,
    };
  if (cardCheck === null || cardCheck === "own")
    return {
      title: "Add a card to get your free calls",
      advice: `Add a credit or debit card below, and your free calls start. Saving it costs nothing. ${CAN_PAY}`,
    };
  return {
    title: "Your free calls need another card",
    advice: `${CARD_ADVICE[cardCheck]} ${CAN_PAY}`,
  };
}

/** `unlocksCredit` where nothing but the confirmation is in the way. */
export const confirmationNotice = (unlocksCredit: boolean): Notice =>
  unlocksCredit
    ? {
        title: "Confirm your email to get your free calls",
        advice: `Open the link that we mailed you, and your free calls start at once. ${CAN_PAY}`,
      }
    : {
        title: "Please confirm your email",
        advice:
          "Open the link that we mailed you. It shows that this address is yours, and keeps your account safe.",
      };

export const GRANTED_NOTICE: Notice = {
  title: "Your free calls are ready",
  advice: "Your account now has its free calls each month. Thank you for your patience.",
};
