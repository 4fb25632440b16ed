import { desc, eq, lt } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { prepared } from "@/db/prepared";
import { first, only } from "@/db/rows";
import { policies } from "@/db/schema";
import { openStoredPolicy, toStoredPolicy, type Policy } from "@/lib/risk/policy";

type Row = typeof policies.$inferSelect;
export type PolicyVersion = Omit<Row, "body"> & { policy: Policy };

let lastParsed: { body: string; policy: Policy } | null = null;

/** Every attempt reads the policy, and it is nearly always the one that the last attempt read. */
export function parsePolicy(body: string): Policy {
  if (lastParsed?.body === body) return lastParsed.policy;
  lastParsed = { body, policy: openStoredPolicy(JSON.parse(body)) };
  return lastParsed.policy;
}

const versionOf = ({ body, ...row }: Row): PolicyVersion => ({ ...row, policy: parsePolicy(body) });

const newest = prepared((db: Reader) =>
  db.select().from(policies).orderBy(desc(policies.version)).limit(1).prepare(),
);

/** The version in force. Opening a database gives it its first. */
export async function getPolicy(db: Reader): Promise<PolicyVersion> {
  return versionOf(only(await newest(db).execute()));
}

export async function findPolicy(db: Reader, version: number): Promise<PolicyVersion | null> {
  if (!Number.isSafeInteger(version)) return null;
  const row = first(await db.select().from(policies).where(eq(policies.version, version)));
  return row && versionOf(row);
}

export async function listPolicies(
  db: Reader,
  below: number,
  limit: number,
): Promise<PolicyVersion[]> {
  const rows = await db
    .select()
    .from(policies)
    .where(lt(policies.version, below))
    .orderBy(desc(policies.version))
    .limit(limit);
  return rows.map(versionOf);
}

/** Says whether the version's number was still free. Settings that this release doesn't know stay as in `source`. */
export async function addPolicy(
  tx: Tx,
  { policy, ...row }: PolicyVersion,
  source = row.version - 1,
): Promise<boolean> {
  const stored = first(await tx.select().from(policies).where(eq(policies.version, source)));
  const body = JSON.stringify(stored ? toStoredPolicy(policy, JSON.parse(stored.body)) : policy);
  const made = await tx
    .insert(policies)
    .values({ ...row, body })
    .onConflictDoNothing()
    .returning({ version: policies.version });
  return made.length > 0;
}
