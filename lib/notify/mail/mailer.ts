import { mkdir, rename, writeFile } from "node:fs/promises";
import path from "node:path";
import { createTransport, type SendMailOptions } from "nodemailer";
import type { Config } from "@/lib/platform/config";
import { mailableEmail } from "@/lib/platform/email";
import { newId } from "@/lib/platform/ids";
import type { Mailer } from "@/lib/services/mailer";
import { mailFolder } from "./mailbox";
import { openSmtp } from "./smtp";

/** All of `a@example.com`, or what is in the brackets of `Acme <a@example.com>`. */
const SENDER_ADDRESS = /^[^<>]+$|(?<=<)[^<>]+(?=>$)/;

type Deliver = (message: SendMailOptions) => Promise<unknown>;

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

export function createMailer({ smtpUrl, smtpRequiresTls, mailFrom, dataDir }: Config): Mailer {
  const smtp = smtpUrl ? openSmtp(smtpUrl, smtpRequiresTls) : null;
  const deliver: Deliver = smtp
    ? (message) => smtp.sendMail(message)
    : toFiles(mailFolder(dataDir));
  return {
    async verify() {
      await smtp?.verify();
    },
    async send(to, mail) {
      const from = mailFrom.replace(SENDER_ADDRESS, mailableEmail);
      // As an object, the address is never parsed as a list.
      await deliver({ from, to: { name: "", address: mailableEmail(to) }, ...mail });
    },
  };
}
