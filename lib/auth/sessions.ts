/** A session is a row, checked on every request, so ending it takes effect at once. */

import type { Tx } from "@/db/connection";
import { NO_LOCK } from "@/db/locks";
import {
  addSession,
  endSession,
  endSessions,
  extendSession,
  findAccountSession,
  findOperatorSession,
  setSessionToken,
  type AccountSession,
  type Holder,
  type OperatorSession,
} from "@/db/queries/accounts/sessions";
import { newId, newSecret } from "@/lib/platform/ids";
import { DAY, HOUR, MINUTE } from "@/lib/platform/time";
import { writeInBackground, type Services } from "@/lib/services";
import { digest } from "./signing";
import type { Visitor } from "./visitor";

export const SESSION_LIFETIME = { account: 30 * DAY, operator: 12 * HOUR } as const;

/** A session also ends once it has gone unused for this long. */
const IDLE = { account: 14 * DAY, operator: 2 * HOUR } as const;

declare const checked: unique symbol;

/** Only a live session yields one of these, so a function that takes one has been authorised. */
export type Member = AccountSession & { readonly [checked]: true };

/** An operator who has given their password, or come through single sign-on. They may still owe a second factor. */
export type LoggedInOperator = OperatorSession & { readonly [checked]: true };

declare const complete: unique symbol;
export type Operator = LoggedInOperator & { readonly [complete]: true };

/**
 * What every function in lib/dashboard and lib/review takes. That puts the check beside the data: a page or an action
 * that forgets it doesn't compile.
 */
export interface OperatorContext extends Services {
  operator: Operator;
  /** The zone whose days the dashboard counts by. Without one they are UTC's. */
  timeZone?: string;
}

/** Returns the session's token, which is not stored. It replaces the device's earlier session. */
export async function openSession(
  tx: Tx,
  holder: Holder,
  visitor: Visitor,
  now: number,
  awaitsCode = false,
): Promise<string> {
  const token = newSecret();
  const lifetime = awaitsCode ? 10 * MINUTE : IDLE["accountId" in holder ? "account" : "operator"];
  await endSessions(tx, holder, now, { deviceId: visitor.deviceId });
  await addSession(tx, {
    id: newId("ses"),
    tokenHash: digest(token),
    ...holder,
    ...visitor,
    createdAt: now,
    expiresAt: now + lifetime,
    awaitsCode,
  });
  return token;
}

/** Its end is moved no more often than every few minutes, or each request would cost a commit. */
function keepAlive(
  services: Services,
  kind: keyof typeof IDLE,
  session: AccountSession | OperatorSession,
): void {
  const expiresAt = Math.min(
    services.now() + IDLE[kind],
    session.createdAt + SESSION_LIFETIME[kind],
  );
  if (expiresAt > session.expiresAt + 5 * MINUTE)
    writeInBackground(services, (tx) => extendSession(tx, session.sessionId, expiresAt));
}

export async function findMember(services: Services, token: string): Promise<Member | null> {
  const session = await findAccountSession(services.db.read, digest(token), services.now());
  if (session) keepAlive(services, "account", session);
  return session as Member | null;
}

export async function findOperatorBySession(
  services: Services,
  token: string,
): Promise<LoggedInOperator | null> {
  const session = await findOperatorSession(services.db.read, digest(token), services.now());
  if (session && !session.awaitsCode) keepAlive(services, "operator", session);
  return session as LoggedInOperator | null;
}

/** After a change of password, a copy of the session's cookie must stop working too. Returns the new token. */
export async function renewToken(tx: Tx, sessionId: string): Promise<string> {
  const token = newSecret();
  await setSessionToken(tx, sessionId, digest(token));
  return token;
}

export function closeSession({ db, now }: Services, token: string): Promise<void> {
  return db.write((tx) => endSession(tx, digest(token), now()), NO_LOCK);
}
