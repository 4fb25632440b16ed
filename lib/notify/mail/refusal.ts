/** Reads why a mail was not accepted: whether its address is at fault, or our mail server and how we use it. */
import { z } from "zod";
import { messageOf } from "@/lib/platform/errors";
import { redactor } from "@/lib/platform/redact";

export interface Refusal {
  /** `unclear` is a refused recipient with no reason given, which is most often a bad address. */
  cause: "address" | "unclear" | "server";
  permanent: boolean;
  /** `login` is all before a mail is named, and `recipient` all from when the server knows whom it is for. */
  step: "login" | "recipient" | "other";
  /** The server's own words, or else what became of the connection. */
  words: string;
}

const SmtpError = z
  .object({
    code: z.string().default(""),
    command: z.string().default(""),
    response: z.string().optional(),
    responseCode: z.number().default(0),
  })
  .catch({ code: "", command: "", responseCode: 0 });
type SmtpError = z.infer<typeof SmtpError>;

const MAX_WORDS = 400;

/** Postfix and Exim hold back their objections to the sender until a recipient is named. */
const ABOUT_SENDER = /\bsender\b|\b[45]\.1\.[78]\b/i;
/** The numbers are the status codes of RFC 3463 and RFC 6531. */
const BAD_ADDRESS =
  /\b[45]\.(1\.([1-36]|10)|6\.7)\b|(unknown|no such|invalid|illegal) (user|recipient|address|mailbox|domain)|(user|recipient|mailbox|domain) (unknown|not found|does not exist)/i;
const BAD_MAILBOX = /\b[45]\.2\.[12]\b|mailbox (is )?(full|disabled)/i;
const ABOUT_US = /\b[45]\.[37]\.\d|relay|authenticat|spam|block|quota|limit|too many/i;
/** With these, RFC 5321 lets a server refuse one mailbox. */
const MAILBOX_REPLIES = [450, 501, 550, 551, 552, 553];

/** nodemailer calls every trouble with the socket CONN, even in the middle of a mail, so its words must tell. */
const NEVER_GREETED = /greeting|connection timeout|^connect E|certificate/i;

function causeOf({ code, command, responseCode }: SmtpError, words: string): Refusal["cause"] {
  if (ABOUT_SENDER.test(words) || !["EENVELOPE", "EMESSAGE"].includes(code)) return "server";
  if (command !== "MAIL FROM" && BAD_ADDRESS.test(words)) return "address";
  if (command !== "RCPT TO") return "server";
  if (BAD_MAILBOX.test(words)) return "address";
  return MAILBOX_REPLIES.includes(responseCode) && !ABOUT_US.test(words) ? "unclear" : "server";
}

function stepOf({ code, command }: SmtpError, message: string): Refusal["step"] {
  if (["RCPT TO", "DATA"].includes(command)) return "recipient";
  const atLogin =
    ["EDNS", "ETLS", "EAUTH"].includes(code) ||
    ["EHLO", "HELO"].includes(command) ||
    (command === "CONN" && NEVER_GREETED.test(message));
  return atLogin ? "login" : "other";
}

/**
 * The words are shown to operators and sent in alerts. A server may quote the recipient, and a spam filter
 * the mail's link or its code, so those are taken out.
 */
export function scrub(words: string, mailText = ""): string {
  const codes = mailText.match(/\b\d{6}\b/g) ?? [];
  const line = codes
    .reduce((text, code) => text.replaceAll(code, "(code)"), words)
    .split(/[\s\p{C}]+/u)
    .map((word) => (word.includes("@") ? "(address)" : word.replace(/\?.+/, "?…")))
    .join(" ");
  return [...line.trim()].slice(0, MAX_WORDS).join("");
}

export function readRefusal(error: unknown, to: string, mailText: string): Refusal {
  const smtp = SmtpError.parse(error);
  // A bare reply to STARTTLS would not say that it was TLS which failed.
  const reply = smtp.command === "STARTTLS" ? undefined : smtp.response;
  const words = scrub(reply ?? messageOf(error), mailText);
  return {
    cause: causeOf(smtp, words),
    permanent: smtp.responseCode >= 500,
    step: stepOf(smtp, messageOf(error)),
    // Some servers quote only the name before the @.
    words: redactor([to.slice(0, to.lastIndexOf("@"))])(words),
  };
}
