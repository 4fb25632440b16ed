import { cleanEmail } from "@/lib/platform/email";
import { checkNewPassword } from "@/lib/platform/fields";
import type { Code } from "@/lib/platform/messages";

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
