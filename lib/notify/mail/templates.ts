/** Plain text only, holding nothing that a visitor typed and nothing about a score. */
import type { AttemptType } from "@/lib/risk/vocabulary";
import type { Mail } from "@/lib/services/mailer";

const paragraphs = (...parts: string[]): string => `${parts.join("\n\n")}\n`;

/** On one line, and with nothing that a mail reader would decode or that turns the text around it. */
export function plainName(name: string): string {
  const line = name.replace(/[\s\p{Cc}\p{Cs}\p{Bidi_Control}]+/gu, " ").replaceAll("=?", "= ?");
  return [...line.trim()].slice(0, 80).join("").trim();
}

/** `product` is the other app that asked for the code, whose pages we know nothing of. */
export function codeMail(
  type: AttemptType,
  code: string,
  minutes: number,
  product: string | null,
): Mail {
  const signUp = type === "registration";
  const purpose = signUp ? "finish signing up" : "log in";
  const advice = product
    ? "share the code with nobody, and secure your account."
    : "someone knows your password: reset it from the login page.";
  return {
    subject: product ? `Your ${product} code to ${purpose}` : `Your code to ${purpose}`,
    text: paragraphs(
      `Your code is ${code}`,
      `Enter it ${product ? `in ${product},` : "in the browser"} where you began. It works once, for ${minutes} minutes.`,
      signUp
        ? "If you did not ask to sign up, ignore this mail and share the code with nobody."
        : `If this was not you, ${advice}`,
    ),
  };
}

export function resetMail(link: string, minutes: number): Mail {
  return {
    subject: "Reset your password",
    text: paragraphs(
      "Choose a new password here:",
      link,
      `The link works once, for ${minutes} minutes. If you did not ask for it, ignore this mail.`,
    ),
  };
}

export function confirmationMail(link: string, days: number): Mail {
  return {
    subject: "Confirm your email address",
    text: paragraphs(
      "Your account is ready. Please confirm that this address is yours:",
      link,
      `The link works for ${days} days. If you did not sign up, you can ignore this mail: opening the link confirms nothing without the account’s password.`,
    ),
  };
}

export function usageMail(
  { title, advice }: { title: string; advice: string },
  link: string,
): Mail {
  return { subject: title, text: paragraphs(advice, link) };
}
