/** A session is a row, checked on every request, so ending it takes effect at once. */

import type { Tx } from "@/db/connection";
import {
  addSession,
  endSession,
  endSessions,
  findAccountSession,
  findOperatorSession,
  type AccountSession,
  type Holder,
  type OperatorSession,
} from "@/db/sessions";
import { newId, newSecret } from "@/lib/ids";
import type { Services } from "@/lib/services";
import { DAY, HOUR, MINUTE } from "@/lib/time";
import { digest } from "./signing";
import type { Visitor } from "./visitor";

export const SESSION_LIFETIME = { account: 30 * DAY, operator: 12 * HOUR } as const;

declare const checked: unique symbol;

/** Only a live session yields one of these, so a function that takes one has been authorised. */
export type Member = AccountSession & { readonly [checked]: true };

/** An operator whose password was right. They may still owe a second factor. */
export type Entrant = OperatorSession & { readonly [checked]: true };

declare const complete: unique symbol;
export type Operator = Entrant & { readonly [complete]: true };

/**
 * What every function in lib/review takes. That puts the check beside the data: a page or an action
 * that forgets it doesn't compile.
 */
export interface Desk extends Services {
  operator: Operator;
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
  const lifetime = awaitsCode
    ? 10 * MINUTE
    : SESSION_LIFETIME["accountId" in holder ? "account" : "operator"];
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

export async function findMember({ db, now }: Services, token: string): Promise<Member | null> {
  return (await findAccountSession(db.read, digest(token), now())) as Member | null;
}

export async function findOperatorBySession(
  { db, now }: Services,
  token: string,
): Promise<Entrant | null> {
  return (await findOperatorSession(db.read, digest(token), now())) as Entrant | null;
}

export function closeSession({ db, now }: Services, token: string): Promise<void> {
  return db.write((tx) => endSession(tx, digest(token), now()));
}
