import { createApiKey } from "@/lib/auth/api-keys";
import { loadConfig } from "@/lib/config";
import { messages } from "@/lib/messages";
import { UsageError } from "@/lib/usage-error";
import type { Scope } from "@/lib/words";
import { withRuntime } from "../runtime";

export async function createKeyCommand(name: string, { scope }: { scope: Scope }): Promise<void> {
  await withRuntime(loadConfig(), async ({ services }) => {
    const key = await createApiKey(services, name, scope);
    if (!key.ok) throw new UsageError(messages[key.code]);
    process.stderr.write(`Made a key with the scope ${scope}. It is shown only this once.\n`);
    process.stdout.write(`${key.value}\n`);
  });
}
