/** Ties an account to the cards that Stripe shows it with. */
import type { Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import type { Account } from "@/db/queries/accounts/accounts";
import { addLink } from "@/db/queries/accounts/links";
import { getPolicy } from "@/db/queries/evidence/policies";
import { openCase } from "@/lib/cases/open-case";
import { alertOfRing } from "@/lib/notify/alerts/raise";
import { withholdCredit } from "@/lib/restrictions/free-credit";
import { abuseOf } from "@/lib/risk/catalog";
import { reasonToWithhold } from "@/lib/risk/credit-policy";
import type { Finding } from "@/lib/risk/facts";
import { describeFindings, findingsDecision } from "@/lib/risk/findings";
import type { Policy } from "@/lib/risk/policy";
import { suspicionOf } from "@/lib/risk/suspicion";
import type { Services } from "@/lib/services";
import type { PaymentMethod } from "@/lib/stripe/customers";
import { gatherEvidence } from "./gather";
import { isAllowed } from "./lists/allowed";
import { joinRings } from "./rings";

/** Outside an attempt there is nobody to challenge, so findings can only open a case. Returns it. */
export async function openCaseFor(
  services: Services,
  tx: Tx,
  accountId: string,
  findings: Finding[],
  policy: Policy,
): Promise<string | null> {
  const [gravest] = findings;
  const kind = gravest && abuseOf(gravest.rule);
  if (!kind || findingsDecision(findings, policy) === "allow") return null;
  return openCase(
    services,
    tx,
    accountId,
    suspicionOf({ kind, summary: describeFindings(findings), findings }),
  );
}

/** The rules look at each card once, when it is first seen on the account. */
export async function noteCard(
  services: Services,
  tx: Tx,
  account: Account,
  method: Pick<PaymentMethod, "card"> | string | null,
): Promise<void> {
  const key = typeof method === "object" && method?.card?.fingerprint;
  const { id: accountId, email } = account;
  const at = services.now();
  if (!key || account.erasedAt !== null) return;
  // Of two accounts that save one card at once, the second must see the first.
  await tx.locking.add([lock.key(key)]);
  if (!(await addLink(tx, { kind: "card", key, accountId, attemptId: null, createdAt: at })))
    return;
  const { policy } = await getPolicy(tx);
  const { findings, joins = [] } = await gatherEvidence(
    services,
    tx,
    { occasion: "card", accountId, email, at },
    policy,
  );
  // A Customer that only a scan has met took no free allowance here.
  const relevant = findings.filter(({ rule }) => account.kind !== "scan" || rule !== "shared_card");
  if (account.kind !== "scan")
    await alertOfRing(
      services,
      tx,
      (await joinRings(services, tx, accountId, joins, policy)).formed,
    );
  await openCaseFor(services, tx, accountId, relevant, policy);
  const enforced = relevant.filter(
    ({ rule }) => policy[abuseOf(rule) ?? "multi_accounting"].mode === "enforce",
  );
  const reason =
    policy.multi_accounting.mode === "enforce" && reasonToWithhold(null, enforced, policy);
  if (reason && !(await isAllowed(tx, account, at)))
    await withholdCredit(services, tx, accountId, reason);
}
