import { hasRoom, take, type Throttle } from "@/db/throttles";
import type { Services } from "@/lib/services";
import { verifyPassword } from "./passwords";

export interface Login {
  email: string;
  password: string;
}

/**
 * Checks a password within its throttles. The try is counted before the check, or guesses sent
 * together would all pass; the caller gives it back once the password proves right.
 */
export async function checkLogin(
  { db, now }: Services,
  throttles: Throttle[],
  passwordHash: string | null,
  password: string,
): Promise<"right" | "wrong" | "throttled"> {
  // Reading first keeps a flood of refused guesses off the write lock.
  const allowed =
    (await hasRoom(db.read, throttles, now())) &&
    (await db.write((tx) => take(tx, throttles, now())));
  if (!allowed) return "throttled";
  return (await verifyPassword(passwordHash, password)) ? "right" : "wrong";
}
