import { expect, test } from "vitest";
import { getBacktest } from "@/lib/dashboard/backtests";
import { DAY } from "@/lib/platform/time";
import { startBacktest } from "@/lib/review/backtests";
import { setEndpoint } from "@/lib/review/settings";
import { alias, GRACE, OWNER, stranger, withAddresses } from "@/lib/testing/addresses";
import { CARDS } from "@/lib/testing/billing";
import { draftOf } from "@/lib/testing/credit";
import { ELEVATED, PASSWORD } from "@/lib/testing/harness";
import { confirmWithPassword, openConfirmation, resendConfirmation } from "./confirmation";

const TIED = { "freeCredit.needsConfirmation": "on" };

const mailedTo = (t, pattern) => t.smtp.confirmations.filter(({ to }) => pattern.test(to[0]));

test("the link confirms only with the account's session or password, and only for a week", async () => {
  const t = await withAddresses();
  const member = await t.join(GRACE, stranger());
  const token = await t.confirmationToken(GRACE);
  const open = async (as, link = token) =>
    (await openConfirmation(t.services, link, as, OWNER))?.isConfirmed;
  expect([
    await open(null),
    await open(t.member),
    await open(member, token.replace("~", "~9")),
  ]).toEqual([false, false, undefined]);
  expect((await confirmWithPassword(t.services, token, "the owner's own", OWNER)).code).toBe(
    "password_wrong",
  );
  expect(await t.accountOf(member)).toMatchObject({ emailProvedAt: null, credit: "granted" });
  expect([await open(member), await open(null)]).toEqual([true, true]);
  expect((await resendConfirmation(t.services, member, OWNER)).code).toBe("already_confirmed");
  t.advance(7 * DAY);
  expect((await confirmWithPassword(t.services, token, PASSWORD, OWNER)).code).toBe(
    "confirmation_link_spent",
  );
});

test("a sign-up that passed a code gets none, and a flood of them stops at a few and holds up no code", async () => {
  const t = await withAddresses();
  await t.join(ELEVATED, OWNER);
  const first = await t.join(alias(0), stranger(0));
  const resent = [];
  for (let n = 0; n < 3; n++)
    resent.push((await resendConfirmation(t.services, first, stranger(0))).code);
  expect(resent).toEqual([undefined, undefined, "too_many_confirmations"]);
  for (const n of [1, 2, 3, 4, 5, 6])
    expect((await t.signUp(alias(n), { on: stranger(n) })).value.next).toBe("account");
  await t.work();
  expect([mailedTo(t, /elevated/).length, mailedTo(t, /grace/).length]).toEqual([0, 4]);
  expect((await t.signUp(GRACE, { on: OWNER, radarSession: "" })).value.next).toBe("verify");
});

test("the policy can keep a new account's credit until it confirms, and the app hears of both changes", async () => {
  const t = await withAddresses();
  await setEndpoint(t.admin, t.simulator.url);
  await t.setPolicy(TIED);
  const member = await t.join(GRACE, OWNER);
  expect(t.rows("attempts").at(-1)).toMatchObject({
    decision: "allow",
    freeCredit: "withheld",
    explanation: expect.stringContaining("until the address is confirmed"),
  });
  await t.saveCardOf(member, CARDS.pays);
  expect(await t.statementOf(member)).toMatchObject({
    free: { allowance: 0 },
    creditNotice: null,
    confirmation: { unlocksCredit: true },
  });
  expect(await t.creditOf(t.member)).toBe("granted");
  await t.confirm(member);
  expect((await t.statementOf(member)).free.allowance).toBeGreaterThan(0);
  const told = t
    .rows("deliveries")
    .map(({ body }) => JSON.parse(body))
    .filter(({ type }) => type === "free_credit.changed");
  expect(told.map(({ data }) => data.free_credit)).toEqual(["withheld", "granted"]);
});

test("a code or a caller's word needs no confirmation, and monitor mode only records the wait", async () => {
  const t = await withAddresses();
  await t.setPolicy(TIED);
  expect(await t.creditOf(await t.join(GRACE, OWNER, { radarSession: "" }))).toBe("granted");
  expect((await t.api.attempt("registration", "ann@example.com")).free_credit).toBe("granted");
  await t.setPolicy({ ...TIED, "multi_accounting.mode": "monitor" });
  expect(await t.creditOf(await t.join("bo@example.com", stranger()))).toBe("granted");
  expect(t.rows("attempts").at(-1)).toMatchObject({
    freeCredit: "granted",
    policyFreeCredit: "withheld",
  });
});

test("a confirmation grants nothing that a ring has withheld meanwhile", async () => {
  const t = await withAddresses();
  await t.setPolicy(TIED);
  const first = await t.join(GRACE, stranger());
  for (const name of ["ann", "bo", "cy"]) await t.signUp(`${name}@example.com`, { on: stranger() });
  await t.confirm(first);
  expect(await t.standingOf(first)).toMatchObject({ credit: "withheld", inRing: true });
});

test("a backtest shows who would have had to wait", async () => {
  const t = await withAddresses();
  await t.join(GRACE, OWNER, { radarSession: "" });
  const { value: id } = await startBacktest(t.admin, draftOf(TIED));
  await t.work();
  const { changes } = await getBacktest(t.admin, id, {});
  expect(changes.rows).toMatchObject([{ email: "ada@example.com", credit: "loses" }]);
  expect(changes.rows[0].explanation).toContain("waits until the address is confirmed");
});
