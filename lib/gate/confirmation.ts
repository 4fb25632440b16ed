/**
 * A confirmation needs the link, which shows the mailbox, and a session or the password, which shows the
 * account. So neither a mail scanner nor the owner's click confirms a stranger's sign-up.
 */
import { lock } from "@/db/locks";
import { getAccount, isUnconfirmed, type Account } from "@/db/queries/accounts/accounts";
import { confirmPassword } from "@/lib/auth/check-login";
import { answerMail } from "@/lib/auth/mail-limits";
import type { Member } from "@/lib/auth/sessions";
import type { Visitor } from "@/lib/auth/visitor";
import { fail, ok, type Result } from "@/lib/platform/messages";
import type { Services } from "@/lib/services";
import { accountOfLink, queueConfirmation } from "./confirmation-mail";
import { locksOfProof } from "./judge-with-proof";
import { proveEmail } from "./proof";

export interface ConfirmationView {
  email: string;
  isConfirmed: boolean;
}

function confirm(
  services: Services,
  token: string,
  account: Account,
  { ip }: Visitor,
): Promise<Result<null>> {
  const accountId = account.id;
  return services.db.write(
    async (tx) => {
      // Looked up again, since another sign-up may have taken the address meanwhile.
      const { email } = (await accountOfLink(services, tx, token)) ?? {};
      if (!email) return fail("confirmation_link_spent");
      await proveEmail(services, tx, accountId);
      await answerMail(services, tx, { type: "confirmation", accountId, email, ip });
      return ok(null);
    },
    locksOfProof({ accountId, email: account.email }),
  );
}

/** Confirms at once if `member` is logged in to the link's account. Null for a link that doesn't work. */
export async function openConfirmation(
  services: Services,
  token: string,
  member: Member | null,
  visitor: Visitor,
): Promise<ConfirmationView | null> {
  const account = await accountOfLink(services, services.db.read, token);
  if (!account?.email) return null;
  const { id, email } = account;
  if (!isUnconfirmed(account)) return { email, isConfirmed: true };
  if (member?.accountId !== id) return { email, isConfirmed: false };
  return (await confirm(services, token, account, visitor)).ok
    ? { email, isConfirmed: true }
    : null;
}

/** For a browser that is not logged in. It gives no session, since it doesn't pass the gate. */
export async function confirmWithPassword(
  services: Services,
  token: string,
  password: string,
  visitor: Visitor,
): Promise<Result<null>> {
  const account = await accountOfLink(services, services.db.read, token);
  if (!account) return fail("confirmation_link_spent");
  if (!isUnconfirmed(account)) return ok(null);
  const checked = await confirmPassword(services, account.id, account.passwordHash, password);
  return checked.ok ? confirm(services, token, account, visitor) : checked;
}

export function resendConfirmation(
  services: Services,
  { accountId }: Member,
  { ip }: Visitor,
): Promise<Result<null>> {
  return services.db.write(
    async (tx) => {
      const account = await getAccount(tx, accountId);
      if (!account.email || !isUnconfirmed(account)) return fail("already_confirmed");
      return queueConfirmation(services, tx, { accountId, email: account.email, ip });
    },
    [lock.account(accountId)],
  );
}
