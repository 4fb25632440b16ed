import { expect, test } from "vitest";
import { findMember } from "@/lib/auth/sessions";
import { CARDS } from "@/lib/testing/billing";
import { withCredit } from "@/lib/testing/credit";
import { ELEVATED, visitor } from "@/lib/testing/harness";

const RADAR_DOWN = [{ match: "customer_evaluations", fail: "unavailable" }];
const OWNER = "grace@example.com";

async function inOutage(t, work) {
  t.simulator.setFaults(RADAR_DOWN);
  const result = await work();
  return [result, async () => (t.simulator.setFaults([]), t.retry(2))];
}

const memberOf = (t, { value }) => findMember(t.services, value.token);

test("a login's free_credit is the account's, after a wrong password too", async () => {
  const t = await withCredit();
  await t.withheldMember();
  for (const email of [ELEVATED, "ada@example.com"])
    for (const password of [undefined, "not the password"]) await t.logIn(email, { password });
  const logins = t.rows("attempts").filter(({ type }) => type === "login");
  expect(logins.map(({ freeCredit }) => freeCredit)).toEqual([
    "withheld",
    "withheld",
    "granted",
    "granted",
  ]);
});

test("a late score withholds, and the attempt then says so", async () => {
  const t = await withCredit();
  const [attempt, recover] = await inOutage(t, () => t.api.attempt("registration", ELEVATED));
  expect(attempt.free_credit).toBe("granted");
  await recover();
  expect([
    (await t.api.call(`GET /attempts/${attempt.id}`)).body.free_credit,
    (await t.api.access(attempt.customer)).free_credit,
  ]).toEqual(["withheld", "withheld"]);
});

test("a late score takes nothing from an account that has saved its own card", async () => {
  const t = await withCredit();
  const [entry, recover] = await inOutage(t, () => t.signUp(ELEVATED));
  const member = await memberOf(t, entry);
  await t.saveCardOf(member, CARDS.pays);
  await recover();
  expect([await t.creditOf(member), t.creditMails()]).toEqual(["earned", []]);
});

test("a late score on a sign-up that waits for its code withholds once that passes", async () => {
  const t = await withCredit();
  const on = visitor("late");
  const [, recover] = await inOutage(t, () => t.signUp(ELEVATED, { on, radarSession: "" }));
  await recover();
  expect(t.rows("accounts").at(-1).credit).toBe("granted");
  const member = await t.passCode(on);
  expect(await t.statementOf(member)).toMatchObject({ free: { allowance: 0 }, notice: null });
});

test("monitor mode withholds nothing, in time or late, and says so", async () => {
  const t = await withCredit();
  await t.setPolicy({ "multi_accounting.mode": "monitor" });
  await t.api.attempt("registration", ELEVATED);
  const [, recover] = await inOutage(t, () => t.signUp(ELEVATED));
  await recover();
  const recorded = {
    freeCredit: "granted",
    policyFreeCredit: "withheld",
    explanation: expect.stringMatching(/free credit.*monitor mode/),
  };
  expect(t.rows("attempts").slice(1)).toMatchObject([recorded, recorded]);
  expect(t.rows("accounts").map(({ credit }) => credit)).toEqual(Array(3).fill("granted"));
});

/** A farmer signs up four addresses in one browser, and leaves the last, which is Grace's, unfinished. */
async function farm(t) {
  for (const email of ["ann@example.com", "bo@example.com", "cy@example.com", OWNER])
    await t.signUp(email, { on: visitor("farm", "198.51.100.4") });
}

test("a stranger's unfinished sign-up costs the email's owner nothing", async () => {
  const t = await withCredit();
  await farm(t);
  expect(t.rows("accounts").at(-1)).toMatchObject({
    credit: "withheld",
    ringId: expect.any(String),
  });
  const member = await memberOf(t, await t.signUp(OWNER, { on: visitor("hers", "192.0.2.5") }));
  const cases = t.rows("cases").filter(({ accountId }) => accountId === member.accountId);
  expect(cases).toMatchObject([
    { status: "resolved", verdict: null, ringId: null, note: expect.stringContaining("stranger") },
  ]);
  expect(t.rows("rings")).toMatchObject([{ size: 3 }]);

  await t.signUp("eve@example.com", { on: visitor("farm", "198.51.100.4") });
  await t.work();
  expect(await t.accountOf(member)).toMatchObject({ credit: "granted", ringId: null });
  expect([t.rows("rings")[0].size, t.creditMails()]).toEqual([4, []]);
});

test("nor does one that began while the owner was fetching her code", async () => {
  const t = await withCredit();
  const on = visitor("hers", "192.0.2.5");
  await t.signUp(OWNER, { on, radarSession: "" });
  const code = await t.code();
  await farm(t);
  expect(await t.creditOf(await t.passCode(on, code))).toBe("granted");
});

test("credit that a sign-up's own farm has lost it since stays withheld when its code passes", async () => {
  const t = await withCredit();
  const on = visitor("farm", "198.51.100.4");
  await t.signUp(OWNER, { on, radarSession: "" });
  const code = await t.code();
  await t.signUp(OWNER, { on: visitor("other"), radarSession: "" });
  for (const name of ["ann", "bo", "cy"])
    await t.api.attempt("registration", `${name}@example.com`, { device_id: on.deviceId });
  expect(await t.creditOf(await t.passCode(on, code))).toBe("withheld");
});
