import { cleanEmail } from "@/lib/platform/email";
import { checkNewPassword } from "@/lib/platform/fields";
import type { Code } from "@/lib/platform/messages";
import { verifyPassword } from "./passwords";

let common: Promise<Set<string>> | undefined;

/** Some 49,000 that breaches have shown to be the most used. Loaded on first need, since most commands have none. */
const loadCommon = (): Promise<Set<string>> =>
  (common ??= import("@zxcvbn-ts/language-common").then(
    ({ dictionary }) => new Set(dictionary["passwords-common"]),
  ));

/** Beyond its length: it is not one that many people use, the product's name, or the person's own email. */
export async function checkChosenPassword(password: string, email: string): Promise<Code | null> {
  const plain = password.toLowerCase();
  const address = cleanEmail(email).toLowerCase();
  const guessable =
    (await loadCommon()).has(plain) ||
    /^gatehouse\d*$/.test(plain) ||
    plain === address ||
    plain === address.split("@")[0];
  return checkNewPassword(password) ?? (guessable ? "password_common" : null);
}

/** The last of those checks, for an address that was given after its password had been hashed. */
export async function isHashOfAddress(passwordHash: string, email: string): Promise<boolean> {
  const address = cleanEmail(email).toLowerCase();
  const guesses = [address, address.slice(0, address.indexOf("@"))];
  const matches = await Promise.all(guesses.map((guess) => verifyPassword(passwordHash, guess)));
  return matches.includes(true);
}
