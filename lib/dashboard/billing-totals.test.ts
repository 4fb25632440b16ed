import { expect, test } from "vitest";
import { invoices, subscriptions } from "@/db/schema";
import { MINUTE } from "@/lib/platform/time";
import { CARDS, withCustomer } from "@/lib/testing/billing";
import { refreshBillingTotals } from "./billing-totals";
import { getLevelRecords } from "./levels";

test("totals are exact with few subscriptions, and with many at most two minutes old", async () => {
  const t = await withCustomer(CARDS.elevated);
  await t.use(1000);
  await t.catchUp();
  await t.run();
  const [context, [subscription]] = [await t.asOperator(), t.rows("subscriptions")];
  const insert = (table, rows) => t.services.db.write((tx) => tx.insert(table).values(rows));
  const addInvoice = (id) =>
    insert(invoices, {
      ...{ id, accountId: subscription.accountId, subscription: subscription.id, createdAt: 0 },
      ...{ state: "paid", riskLevel: "elevated", total: 1, amountDue: 1, currency: "usd" },
    });
  const shown = async () => {
    const [{ subscriptions, invoices }] = await getLevelRecords(context);
    return [subscriptions, invoices.paid];
  };
  await refreshBillingTotals(t.services);
  await addInvoice("in_1");
  expect(await shown()).toEqual([1, 1]);

  await insert(
    subscriptions,
    Array.from({ length: 999 }, (_, n) => ({ ...subscription, id: `sub_${n}` })),
  );
  await refreshBillingTotals(t.services);
  await addInvoice("in_2");
  expect(await shown()).toEqual([1000, 1]);
  t.advance(MINUTE);
  await refreshBillingTotals(t.services);
  await addInvoice("in_3");
  expect(await shown()).toEqual([1000, 2]);
  t.advance(2 * MINUTE);
  expect(await shown()).toEqual([1000, 3]);
});
