/** The connection to the mail server. */
import { createTransport, type SendMailOptions } from "nodemailer";
import { parseConnectionUrl } from "nodemailer/lib/shared/index.js";
import type SMTPTransport from "nodemailer/lib/smtp-transport";
import { SECOND } from "@/lib/platform/time";

export interface Smtp {
  sendMail(message: SendMailOptions): Promise<SMTPTransport.SentMessageInfo>;
  /** Connects and logs in, and sends nothing. */
  verify(): Promise<unknown>;
}

const PATIENCE = 15 * SECOND;

const NO_TLS =
  "The mail server gave no TLS, so it was sent neither the password nor mail. " +
  "Use its port for TLS, or set SMTP_REQUIRE_TLS=off if the network to it is your own.";

export function openSmtp(url: string, requiresTls: boolean): Smtp {
  const { username, password } = new URL(url);
  const transport = createTransport({
    connectionTimeout: PATIENCE,
    greetingTimeout: PATIENCE,
    socketTimeout: PATIENCE,
    ...parseConnectionUrl(url),
    // nodemailer would end a user's name at a colon, even an encoded one.
    ...(username && {
      auth: { user: decodeURIComponent(username), pass: decodeURIComponent(password) },
    }),
    ...(requiresTls && { requireTLS: true, ignoreTLS: false, opportunisticTLS: false }),
  });

  function explain(error: Error & { command?: string }): never {
    if (!requiresTls || error.command !== "STARTTLS") throw error;
    // The server's reply alone, "500 command not recognized", would not name the cause.
    const explained = new Error(`${NO_TLS} ${error.message}`, { cause: error });
    throw Object.assign(explained, { code: "ETLS" });
  }

  return {
    sendMail: (message) => transport.sendMail(message).catch(explain),
    verify: () => transport.verify().catch(explain),
  };
}
