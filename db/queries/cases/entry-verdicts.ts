/** The standing verdicts that may need a list entry, oldest first. */
import { and, eq, gte, inArray, isNotNull, or } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { hasEmailKey } from "@/db/email-keys";
import { accounts, cases, ringVerdicts } from "@/db/schema";
import { emailKey } from "@/lib/platform/email";
import type { Case } from "./cases";
import type { RingVerdict } from "./ring-verdicts";

/** Accounts of different kinds can have one email, and so one entry. */
export function listVerdictsOnEmail(db: Reader, email: string): Promise<Case[]> {
  const key = emailKey(email);
  const owners = db
    .select({ id: accounts.id })
    .from(accounts)
    .where(or(hasEmailKey(accounts.emailKey, key), hasEmailKey(accounts.claimedEmailKey, key)));
  return db
    .select()
    .from(cases)
    .where(and(inArray(cases.accountId, owners), isNotNull(cases.verdict)))
    .orderBy(cases.resolvedAt, cases.id);
}

export function listRingVerdictsSince(
  db: Reader,
  since: number,
): Promise<Pick<RingVerdict, "id" | "ringId" | "domains" | "entries">[]> {
  const { id, ringId, domains, entries, state, verdict, createdAt } = ringVerdicts;
  return db
    .select({ id, ringId, domains, entries })
    .from(ringVerdicts)
    .where(
      and(eq(verdict, "abuse"), inArray(state, ["resolving", "resolved"]), gte(createdAt, since)),
    )
    .orderBy(createdAt, id);
}
