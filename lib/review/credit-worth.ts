/** What one free credit is worth to the business. It changes no decision, only the overview's sum. */
import { z } from "zod";
import type { Reader } from "@/db/connection";
import { lock } from "@/db/locks";
import { getJsonMeta, setMeta } from "@/db/queries/system/meta";
import type { OperatorContext } from "@/lib/auth/sessions";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { formatMoney, parseAmount, type Money } from "@/lib/platform/money";
import { forAdmins } from "./admins";
import { audit } from "./audit";

const Worth = z.object({ amount: z.number(), currency: z.string() });

export const readCreditWorth = (db: Reader): Promise<Money | null> =>
  getJsonMeta(db, "credit_worth", Worth);

/** The amount is as typed, in the currency's own units. An empty one takes the worth away. */
export function setCreditWorth(
  context: OperatorContext,
  typed: { amount: string; currency: string },
): Promise<Result<null>> {
  return forAdmins(context, async () => {
    let worth: Money | null = null;
    if (typed.amount.trim() !== "") {
      const currency = typed.currency.trim().toLowerCase();
      if (!Intl.supportedValuesOf("currency").some((code) => code.toLowerCase() === currency))
        return fail("currency_unknown");
      const amount = parseAmount(typed.amount, currency);
      if (amount === null) return fail("amount_invalid");
      worth = { amount, currency };
    }
    await context.db.write(
      async (tx) => {
        const old = await readCreditWorth(tx);
        await setMeta(tx, "credit_worth", JSON.stringify(worth));
        await audit(context, tx, {
          action: "credit_worth_set",
          subject: "Free credit",
          before: { worth: old && formatMoney(old) },
          after: { worth: worth && formatMoney(worth) },
        });
      },
      [lock.row("credit_worth")],
    );
    return ok(null);
  });
}
