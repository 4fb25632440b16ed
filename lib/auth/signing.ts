import { createHash, createHmac, timingSafeEqual } from "node:crypto";

/** Keeps a value that was signed for one use from passing in another. */
type Purpose =
  "device" | "reset" | "confirm" | "code" | "pay" | "totp" | "check" | "proof" | "rate";

export function mac(secret: string, purpose: Purpose, value: string): Buffer {
  return createHmac("sha256", secret).update(`${purpose}:${value}`).digest();
}

export function sameSecret(given: string, expected: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(expected)];
  return a.length === b.length && timingSafeEqual(a, b);
}

export function sign(secret: string, purpose: Purpose, id: string): string {
  return `${id}.${mac(secret, purpose, id).toString("base64url")}`;
}

/** The id in a signed value, or null if we did not sign it. */
export function unsign(secret: string, purpose: Purpose, signed: string): string | null {
  const [id = ""] = signed.split(".");
  return sameSecret(signed, sign(secret, purpose, id)) ? id : null;
}

/** A challenge's six digits. They are derived, so no table or job row ever holds a code. */
export function codeOf(secret: string, challenge: { id: string; sends: number }): string {
  const number = mac(secret, "code", `${challenge.id}:${challenge.sends}`).readUIntBE(0, 6);
  return String(number % 1_000_000).padStart(6, "0");
}

/** For storing a random token. It has too many bits to be guessed, so a fast hash will do. */
export const digest = (token: string): string =>
  createHash("sha256").update(token).digest("base64url");

/** Tells whether two servers have one secret, and nothing of what it is. */
export const checkOf = (secret: string): string => mac(secret, "check", "").toString("base64url");
