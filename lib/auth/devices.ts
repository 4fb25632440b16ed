/** A customer's own devices, and the policy's cap on them. */
import { getPolicy } from "@/db/policies";
import { endSessions, listOpenSessions, type OpenSession } from "@/db/sessions";
import type { Services } from "@/lib/services";
import type { Member } from "./sessions";

export function listSessions({ db, now }: Services, { accountId }: Member): Promise<OpenSession[]> {
  return listOpenSessions(db.read, { accountId }, now());
}

/** The cap, if as many devices as it allows were logged in before this one. Those go on undisturbed. */
export async function capReached(services: Services, member: Member): Promise<number | null> {
  const { deviceCap, account_sharing } = (await getPolicy(services.db.read)).policy;
  if (deviceCap === null || account_sharing.mode === "monitor") return null;
  const newestFirst = await listSessions(services, member);
  const own = newestFirst.findIndex(({ id }) => id === member.sessionId);
  return own !== -1 && newestFirst.length - 1 - own >= deviceCap ? deviceCap : null;
}

/** One of the account's other devices, or with none named, all of them. */
export async function signOutOthers(
  { db, now }: Services,
  { accountId, sessionId }: Member,
  deviceId?: string,
): Promise<void> {
  await db.write((tx) => endSessions(tx, { accountId }, now(), { except: sessionId, deviceId }));
}
