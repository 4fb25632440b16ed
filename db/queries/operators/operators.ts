import { and, eq, isNotNull } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { hasEmailKey, ownSpellingFirst, spellingKey } from "@/db/email-keys";
import { first, only } from "@/db/rows";
import { operators, sessions } from "@/db/schema";
import { cleanEmail, emailKey } from "@/lib/platform/email";
import { newId } from "@/lib/platform/ids";
import type { Identity } from "@/lib/platform/login-providers";

export type OperatorRow = typeof operators.$inferSelect;

export async function findOperator(db: Reader, email: string): Promise<OperatorRow | null> {
  return first(
    await db
      .select()
      .from(operators)
      .where(hasEmailKey(operators.emailKey, emailKey(email)))
      .orderBy(...ownSpellingFirst(operators.emailKey, spellingKey(email)))
      .limit(1),
  );
}

export async function findOperatorByIdentity(
  db: Reader,
  { issuer, subject }: Identity,
): Promise<OperatorRow | null> {
  const bound = and(eq(operators.ssoIssuer, issuer), eq(operators.ssoSubject, subject));
  return first(await db.select().from(operators).where(bound));
}

export async function findFirstAdmin(db: Reader): Promise<OperatorRow | null> {
  return first(
    await db
      .select()
      .from(operators)
      .where(eq(operators.role, "admin"))
      .orderBy(operators.id)
      .limit(1),
  );
}

export async function countAdmins(db: Reader): Promise<number> {
  return (await db.select({ id: operators.id }).from(operators).where(eq(operators.role, "admin")))
    .length;
}

/** Adds the operator, or gives the one with this email the password and the role. */
export async function saveOperator(
  tx: Tx,
  { email, ...login }: Pick<OperatorRow, "email" | "passwordHash" | "role"> & Partial<OperatorRow>,
  now: number,
): Promise<OperatorRow> {
  const key = (await findOperator(tx, email))?.emailKey ?? emailKey(email);
  return only(
    await tx
      .insert(operators)
      .values({
        id: newId("op"),
        email: cleanEmail(email),
        emailKey: key,
        ...login,
        createdAt: now,
      })
      .onConflictDoUpdate({ target: operators.emailKey, set: login })
      .returning(),
  );
}

export async function findOperatorById(db: Reader, id: string): Promise<OperatorRow | null> {
  return first(await db.select().from(operators).where(eq(operators.id, id)));
}

export type Colleague = Pick<
  OperatorRow,
  "id" | "email" | "role" | "createdAt" | "ssoIssuer" | "inviteExpiresAt"
> & {
  hasPassword: boolean;
  hasTotp: boolean;
};

export async function listOperators(db: Reader): Promise<Colleague[]> {
  const { id, email, role, createdAt, ssoIssuer, inviteExpiresAt, totpSeed } = operators;
  const rows = await db
    .select({
      id,
      email,
      role,
      createdAt,
      ssoIssuer,
      inviteExpiresAt,
      totpSeed,
      hasPassword: isNotNull(operators.passwordHash).mapWith(Boolean),
    })
    .from(operators)
    .orderBy(operators.emailKey);
  return rows.map(({ totpSeed: seed, ...row }) => ({ ...row, hasTotp: seed !== null }));
}

export async function updateOperator(
  tx: Tx,
  id: string,
  change: Partial<OperatorRow>,
): Promise<void> {
  await tx.update(operators).set(change).where(eq(operators.id, id));
}

export async function deleteOperator(tx: Tx, id: string): Promise<void> {
  await tx.delete(sessions).where(eq(sessions.operatorId, id));
  await tx.delete(operators).where(eq(operators.id, id));
}
