import { mkdir, rename, writeFile } from "node:fs/promises";
import path from "node:path";
import { createTransport, type SendMailOptions, type Transporter } from "nodemailer";
import type { Config } from "@/lib/platform/config";
import { mailableEmail } from "@/lib/platform/email";
import { newId } from "@/lib/platform/ids";
import { SECOND } from "@/lib/platform/time";
import type { Mailer } from "@/lib/services/mailer";
import { mailFolder } from "./mailbox";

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
    async send(to, mail) {
      // As an object, the address is never parsed as a list.
      await deliver({ from: mailFrom, to: { name: "", address: mailableEmail(to) }, ...mail });
    },
  };
}
