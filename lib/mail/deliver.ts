import { z } from "zod";
import type { Setback } from "@/lib/jobs/handler";
import type { Letter, Mailer } from "./mailer";

const MailError = z.object({
  message: z.string(),
  code: z.string().optional(),
  responseCode: z.number().optional(),
});

/** Sends mail from a job. A recipient that the server refuses for good is not tried for days. */
export async function deliver(mailer: Mailer, to: string, letter: Letter): Promise<Setback | void> {
  try {
    await mailer.send(to, letter);
  } catch (error) {
    const { message, code, responseCode = 0 } = MailError.parse(error);
    return {
      message: `Mail was not sent: ${message}`,
      hopeless: code === "EENVELOPE" && responseCode >= 500,
    };
  }
}
