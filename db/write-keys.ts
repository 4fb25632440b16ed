import { eq } from "drizzle-orm";
import type { Reader, Tx } from "./connection";
import { writeKeys } from "./schema";

export type WriteKey = typeof writeKeys.$inferSelect;

export async function getWriteKey(db: Reader, name: string): Promise<WriteKey> {
  const [row] = await db.select().from(writeKeys).where(eq(writeKeys.name, name));
  return row ?? { name, round: 0, strikes: 0 };
}

export async function saveWriteKey(tx: Tx, key: WriteKey): Promise<void> {
  await tx.insert(writeKeys).values(key).onConflictDoUpdate({ target: writeKeys.name, set: key });
}
