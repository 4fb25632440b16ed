/** One's own devices, and the policy's cap on a customer's. */
import { lock } from "@/db/locks";
import {
  endSessions,
  listOpenSessions,
  type Holder,
  type OpenSession,
} from "@/db/queries/accounts/sessions";
import { getPolicy } from "@/db/queries/evidence/policies";
import type { Services } from "@/lib/services";
import type { LoggedInOperator, Member } from "./sessions";

const holderOf = (own: Member | LoggedInOperator): Holder =>
  "accountId" in own ? { accountId: own.accountId } : { operatorId: own.operatorId };

export function listSessions(
  { db, now }: Services,
  own: Member | LoggedInOperator,
): Promise<OpenSession[]> {
  return listOpenSessions(db.read, holderOf(own), now());
}

/** The cap, if as many devices as it allows were logged in before this one. Those go on undisturbed. */
export async function capReached(services: Services, member: Member): Promise<number | null> {
  const { deviceCap, account_sharing } = (await getPolicy(services.db.read)).policy;
  if (deviceCap === null || account_sharing.mode === "monitor") return null;
  const newestFirst = await listSessions(services, member);
  const own = newestFirst.findIndex(({ id }) => id === member.sessionId);
  return own !== -1 && newestFirst.length - 1 - own >= deviceCap ? deviceCap : null;
}

/** One other device, or with none named, all of them. */
export async function signOutOthers(
  { db, now }: Services,
  own: Member | LoggedInOperator,
  deviceId?: string,
): Promise<void> {
  await db.write(
    (tx) => endSessions(tx, holderOf(own), now(), { except: own.sessionId, deviceId }),
    ["accountId" in own ? lock.account(own.accountId) : lock.team],
  );
}
