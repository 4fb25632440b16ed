/** Sign-ups for an address that another account has. */
import { and, desc, eq, isNull } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { accounts } from "@/db/schema";
import { emailKey } from "@/lib/platform/email";
import { addAccount, updateAccount, type Account } from "./accounts";

/** Newest first. */
export function listClaimants(db: Reader, email: string): Promise<Account[]> {
  return db
    .select()
    .from(accounts)
    .where(and(eq(accounts.claimedEmailKey, emailKey(email)), isNull(accounts.emailLostAt)))
    .orderBy(desc(accounts.createdAt), desc(accounts.id));
}

/** No login and no reset finds it by the address, until it has taken that over. */
export async function addClaimant(tx: Tx, email: string, now: number): Promise<Account> {
  const { id } = await addAccount(tx, "form", null, now);
  return updateAccount(tx, id, { email, customerEmail: email, claimedEmailKey: emailKey(email) });
}
