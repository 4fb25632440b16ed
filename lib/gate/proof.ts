import type { Tx } from "@/db/connection";
import { getAccount, isUnconfirmed, updateAccount } from "@/db/queries/accounts/accounts";
import { listClaimants } from "@/db/queries/accounts/claims";
import { findSignUp } from "@/db/queries/attempts/sign-ups";
import { creditOnConfirmation } from "@/lib/restrictions/free-credit";
import type { Services } from "@/lib/services";
import { voidChallenges } from "./admit";
import { judgeWithProof } from "./judge-with-proof";

/** Whoever can log in to the account has shown that its mailbox is theirs: by a code, a confirmation or a reset link. */
export async function proveEmail(services: Services, tx: Tx, accountId: string): Promise<void> {
  const account = await getAccount(tx, accountId);
  if (account.emailProvedAt !== null) return;
  await updateAccount(tx, accountId, { emailProvedAt: services.now() });
  if (!isUnconfirmed(account) || !account.email) return;
  for (const { id } of await listClaimants(tx, account.email))
    await voidChallenges(tx, id, services.now());
  const signUp = await findSignUp(tx, accountId);
  if (signUp) await judgeWithProof(services, tx, signUp);
  await creditOnConfirmation(services, tx, accountId);
}
