import { mkdir, rename, writeFile } from "node:fs/promises";
import path from "node:path";
import { createTransport, type SendMailOptions, type Transporter } from "nodemailer";
import type { Config } from "@/lib/config";
import { newId } from "@/lib/ids";
import { SECOND } from "@/lib/time";
import { mailFolder } from "./mailbox";

export interface Letter {
  subject: string;
  text: string;
}

export interface Mailer {
  /** Throws unless the mail was accepted. */
  send(to: string, letter: Letter): Promise<void>;
  /** Throws unless the mail server greets us and takes our login. */
  verify(): Promise<void>;
}

type Deliver = (message: SendMailOptions) => Promise<unknown>;

function bySmtp(url: string): Transporter {
  const patience = 15 * SECOND;
  // nodemailer ignores other options beside a URL, so the timeouts go into it.
  const address = new URL(url);
  for (const name of ["connectionTimeout", "greetingTimeout", "socketTimeout"]) {
    if (!address.searchParams.has(name)) address.searchParams.set(name, String(patience));
  }
  return createTransport(address.href);
}

function toFiles(folder: string): Deliver {
  const transport = createTransport({ streamTransport: true, buffer: true, newline: "windows" });
  return async (message) => {
    const { message: bytes } = await transport.sendMail(message);
    const file = path.join(folder, newId("mail"));
    await mkdir(folder, { recursive: true, mode: 0o700 });
    // Renamed once whole, so that nobody reads half a mail.
    await writeFile(`${file}.part`, bytes, { mode: 0o600 });
    await rename(`${file}.part`, `${file}.eml`);
  };
}

export function createMailer({ smtpUrl, mailFrom, dataDir }: Config): Mailer {
  const smtp = smtpUrl ? bySmtp(smtpUrl) : null;
  const deliver: Deliver = smtp
    ? (message) => smtp.sendMail(message)
    : toFiles(mailFolder(dataDir));
  return {
    async verify() {
      await smtp?.verify();
    },
    async send(to, letter) {
      // As an object, the address is never parsed as a list.
      await deliver({ from: mailFrom, to: { name: "", address: to }, ...letter });
    },
  };
}
