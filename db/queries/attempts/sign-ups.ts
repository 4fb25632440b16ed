/** An account's way in: the sign-up that succeeded, and the tries beside it. */
import { and, eq, ne, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { prepared } from "@/db/prepared";
import { first } from "@/db/rows";
import { attempts } from "@/db/schema";
import type { Attempt } from "./attempts";

/** The sign-up by which the account got in. */
export async function findSignUp(db: Reader, accountId: string): Promise<Attempt | null> {
  const match = and(
    eq(attempts.accountId, accountId),
    eq(attempts.type, "registration"),
    eq(attempts.outcome, "success"),
  );
  return first(await db.select().from(attempts).where(match).orderBy(attempts.createdAt).limit(1));
}

export type Try = Pick<Attempt, "deviceId" | "decision" | "outcome">;

const otherTries = prepared((db: Reader) =>
  db
    .select({ deviceId: attempts.deviceId, decision: attempts.decision, outcome: attempts.outcome })
    .from(attempts)
    .where(
      and(
        eq(attempts.accountId, sql.placeholder("accountId")),
        ne(attempts.id, sql.placeholder("id")),
      ),
    )
    .prepare(),
);

/** The account's attempts but this one. It is for a sign-up, whose account has few. */
export const listOtherTries = async (
  db: Reader,
  { id, accountId }: Pick<Attempt, "id" | "accountId">,
): Promise<Try[]> => otherTries(db).execute({ id, accountId });
