import { NO_LOCK } from "@/db/locks";
import {
  addApiKey,
  findLiveKey,
  updateLiveKey,
  type ApiKey,
} from "@/db/queries/operators/api-keys";
import { addAudit, THE_COMMAND } from "@/db/queries/operators/audit";
import { newId, newSecret } from "@/lib/platform/ids";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { SECOND } from "@/lib/platform/time";
import type { Scope } from "@/lib/risk/vocabulary";
import { writeInBackground, type Services } from "@/lib/services";
import { digest } from "./signing";

/** The time of last use is stored no more often than this, or every call would cost a commit. */
const USE_PRECISION = 10 * SECOND;

/** Returns the key, which is stored only as a hash and can't be shown again. */
export async function createApiKey(
  { db, now }: Services,
  name: string,
  scope: Scope,
  actor = THE_COMMAND,
): Promise<Result<string>> {
  if (!/^\P{Cc}{1,80}$/u.test(name.trim())) return fail("key_name_invalid");
  const key = `gh_${newSecret().replace(/[-_]/g, "")}`;
  const row = {
    id: newId("key"),
    name: name.trim(),
    scope,
    hash: digest(key),
    ending: key.slice(-4),
    createdAt: now(),
  };
  await db.write(async (tx) => {
    await addApiKey(tx, row);
    await addAudit(
      tx,
      { actor, action: "key_created", subject: row.id, after: { name: row.name, scope } },
      now(),
    );
  }, NO_LOCK);
  return ok(key);
}

/** The row is read on every call, so a revoked key stops working at once. */
export async function authenticate(
  services: Services,
  authorization: string | null,
): Promise<ApiKey | null> {
  const { db, now } = services;
  const [, given] = /^Bearer +(\S+)$/i.exec(authorization ?? "") ?? [];
  const key = given ? await findLiveKey(db.read, digest(given)) : null;
  if (key && (key.lastUsedAt ?? 0) < now() - USE_PRECISION)
    writeInBackground(services, (tx) => updateLiveKey(tx, key.id, { lastUsedAt: now() }));
  return key;
}
