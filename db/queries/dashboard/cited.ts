import { inArray } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { accounts, attempts } from "@/db/schema";
import type { Finding } from "@/lib/risk/facts";
import { owner, type Owner } from "./lists";

/** What findings rest on, as far as it still exists. A finding stores only the ids. */
export interface Cited {
  accounts: ({ id: string } & Owner)[];
  attempts: { id: string; createdAt: number }[];
}

export async function listCited(db: Reader, findings: Finding[] = []): Promise<Cited> {
  const ids = (of: keyof Cited): string[] => findings.flatMap((finding) => finding[of]);
  return {
    accounts: await db
      .select({ id: accounts.id, ...owner })
      .from(accounts)
      .where(inArray(accounts.id, ids("accounts"))),
    attempts: await db
      .select({ id: attempts.id, createdAt: attempts.createdAt })
      .from(attempts)
      .where(inArray(attempts.id, ids("attempts"))),
  };
}
