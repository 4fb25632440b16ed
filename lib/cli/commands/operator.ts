import { text } from "node:stream/consumers";
import { checkChosenPassword } from "@/lib/auth/common-passwords";
import { addOperator } from "@/lib/auth/operators";
import { newPassword } from "@/lib/auth/passwords";
import { loadConfig } from "@/lib/platform/config";
import { cleanEmail } from "@/lib/platform/email";
import { checkEmail } from "@/lib/platform/fields";
import { messages } from "@/lib/platform/messages";
import { UsageError } from "@/lib/platform/usage-error";
import type { Role } from "@/lib/risk/vocabulary";
import { withRuntime } from "@/lib/server/runtime";

export async function addOperatorCommand(
  email: string,
  options: { role?: Role; passwordStdin?: boolean; resetTotp?: boolean },
): Promise<void> {
  const config = loadConfig();
  const wrongEmail = checkEmail(email);
  if (wrongEmail)
    throw new UsageError(
      `${JSON.stringify(email)} is not an email address. ${messages[wrongEmail]}`,
    );
  const password = options.passwordStdin
    ? (await text(process.stdin)).replace(/\r?\n$/, "")
    : newPassword();
  const wrongPassword = await checkChosenPassword(password, email);
  if (wrongPassword) throw new UsageError(messages[wrongPassword]);

  await withRuntime(config, async ({ services }) => {
    const { role, added } = await addOperator(
      services,
      { email, password },
      options.role,
      options.resetTotp,
    );
    process.stderr.write(
      added ? "Added the operator.\n" : "Set a new password, and ended the operator's sessions.\n",
    );
    process.stdout.write(`Email:    ${cleanEmail(email)}\nRole:     ${role}\n`);
    if (!options.passwordStdin) process.stdout.write(`Password: ${password}\n`);
  });
}
