import { getAccount } from "@/db/queries/accounts/accounts";
import { findMember } from "@/lib/auth/sessions";
import { confirmWithPassword } from "@/lib/gate/confirmation";
import { requestReset, resetPassword } from "@/lib/gate/password-reset";
import { banCluster } from "@/lib/review/verdicts";
import { withCredit } from "./credit";
import { PASSWORD, visitor } from "./harness";
import { linkIn } from "./smtp";

export const GRACE = "grace@gmail.com";
export const alias = (n) => `grace+${n}@gmail.com`;

export const OWNER = visitor("owner", "192.0.2.5");
export const stranger = (n = 1) => visitor(`stranger${n}`, `198.51.${n}.4`);

const tokenIn = (mail) => new URL(linkIn(mail)).searchParams.get("token");

/** An installation with the means to sign up with an address, and to prove it in each way. */
export async function withAddresses(settings) {
  const t = await withCredit(settings);
  const { services } = t;
  const memberOf = ({ value }) => findMember(services, value.token);
  async function confirmationToken(email) {
    await t.work();
    return tokenIn(t.smtp.confirmations.findLast(({ to }) => to[0] === email));
  }
  async function resetToken(email, on) {
    await requestReset(services, email, on);
    await t.work();
    return tokenIn(t.smtp.mails.findLast(({ subject }) => subject === "Reset your password"));
  }
  return {
    ...t,
    memberOf,
    confirmationToken,
    resetToken,
    /** Signs up at our form, and enters the code only if it is asked for. */
    async join(email, on, more) {
      const entry = await t.signUp(email, { on, ...more });
      return entry.value.next === "verify" ? t.passCode(on) : memberOf(entry);
    },
    confirm: async ({ email }) =>
      confirmWithPassword(services, await confirmationToken(email), PASSWORD, OWNER),
    reset: async (email, on, maker) =>
      resetPassword(services, await resetToken(email, on), "the owner's own words", on, {
        maker,
        radarSession: t.company.radarSession(on.deviceId),
      }),
    newest: () => ({ accountId: t.rows("accounts").at(-1).id }),
    ban: ({ accountId }) =>
      banCluster(t.admin, [accountId], { verdict: "abuse", note: null, by: "Test", ban: true }),
    /** All that could be against the account. */
    async standingOf({ accountId }) {
      const { credit, ringId, bannedAt } = await getAccount(services.db.read, accountId);
      const cases = t.openCases().filter((found) => found.accountId === accountId).length;
      return { credit, inRing: ringId !== null, banned: bannedAt !== null, cases };
    },
  };
}

export const CLEAN = { credit: "granted", inRing: false, banned: false, cases: 0 };
