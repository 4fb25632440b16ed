import { expect, test } from "vitest";
import { findMember } from "@/lib/auth/sessions";
import { getAccounts } from "@/lib/dashboard/accounts";
import { subscribe } from "@/lib/plan/wallet";
import { addTypedEntry } from "@/lib/review/lists";
import { CLEAN, GRACE, OWNER, stranger, withAddresses } from "@/lib/testing/addresses";
import { CARDS } from "@/lib/testing/billing";
import { HIGHEST, PASSWORD } from "@/lib/testing/harness";
import { enterCode } from "./challenge";
import { confirmWithPassword } from "./confirmation";
import { viewReset } from "./password-reset";

const OWN_WORDS = { on: OWNER, password: "the owner's own words" };

test.each([
  ["unfinished", { radarSession: "" }],
  ["allowed", {}],
])(
  "the owner signs up with a code, past a stranger's %s sign-up that was banned",
  async (_how, more) => {
    const t = await withAddresses();
    await t.signUp(GRACE, { on: stranger(), ...more });
    const banned = t.newest();
    await t.ban(banned);
    expect((await t.signUp(GRACE, { on: stranger() })).ok).toBe(false);
    await t.setPolicy({ "multi_accounting.mode": "monitor" });
    expect((await t.signUp(GRACE, OWN_WORDS)).value).toEqual({ next: "verify" });
    expect((await t.accountOf(banned)).emailLostAt).toBeNull();

    const owner = await t.passCode(OWNER);
    expect([await t.standingOf(owner), await t.standingOf(banned)]).toMatchObject([
      CLEAN,
      { banned: true },
    ]);
    expect((await t.accountOf(owner)).customer).not.toBe((await t.accountOf(banned)).customer);
    expect((await t.logIn(GRACE, OWN_WORDS)).value.next).toBe("account");
    expect((await t.signUp(GRACE, { on: stranger(2) })).code).toBe("email_taken");
    expect((await getAccounts(t.admin, { q: GRACE })).rows).toHaveLength(2);
  },
);

test("a reset asks who made a paying account, and gives the owner none of a stranger's", async () => {
  const t = await withAddresses();
  const entry = await t.signUp(GRACE, { on: stranger() });
  const other = await t.memberOf(entry);
  await t.saveCardOf(other, CARDS.pays);
  await subscribe(t.services, other);
  const confirmation = await t.confirmationToken(GRACE);
  expect((await t.reset(GRACE, OWNER)).code).toBe("reset_whose");

  const owner = await t.memberOf(await t.reset(GRACE, OWNER, "someone_else"));
  await t.work();
  expect(await t.standingOf(owner)).toEqual(CLEAN);
  expect(await t.statementOf(owner)).toMatchObject({
    card: null,
    subscription: null,
    confirmation: null,
  });
  const devices = t
    .rows("links")
    .filter(({ accountId, kind }) => accountId === owner.accountId && kind === "device");
  expect(devices).toMatchObject([{ key: OWNER.deviceId }]);
  expect(await findMember(t.services, entry.value.token)).toBeNull();
  expect((await t.logIn(GRACE, { on: stranger() })).code).toBe("invalid_credentials");
  expect((await confirmWithPassword(t.services, confirmation, PASSWORD, OWNER)).code).toBe(
    "confirmation_link_spent",
  );
  expect((await t.statementOf(other)).subscription.endsAt).not.toBeNull();
  expect(t.rows("audit").at(-1)).toMatchObject({
    action: "address_taken_over",
    accountId: other.accountId,
  });
});

test("an honest customer who never confirmed keeps their account and card through a reset on a new phone", async () => {
  const t = await withAddresses();
  const member = await t.join(GRACE, stranger());
  await t.saveCardOf(member, CARDS.pays);
  expect(await t.reset(GRACE, OWNER, "me")).toEqual({ ok: true, value: null });
  const again = await t.memberOf(await t.logIn(GRACE, OWN_WORDS));
  expect(again.accountId).toBe(member.accountId);
  expect(await t.statementOf(again)).toMatchObject({ card: { last4: "4242" }, confirmation: null });
  expect(await viewReset(t.services, await t.resetToken(GRACE, OWNER), stranger(2))).toEqual({
    question: null,
  });
});

test("a reset frees the owner of a stranger's ban, with no question to answer", async () => {
  const t = await withAddresses();
  await t.ban(await t.join(GRACE, stranger()));
  expect(await t.standingOf(await t.memberOf(await t.reset(GRACE, OWNER)))).toEqual(CLEAN);
});

test("a reset on the banned account's own device sheds nothing, and ends a claim from another", async () => {
  const t = await withAddresses();
  await t.ban(await t.join(GRACE, stranger()));
  await t.signUp(GRACE, { on: stranger(2) });
  const code = await t.code();
  expect(await t.reset(GRACE, stranger(), "someone_else")).toEqual({ ok: true, value: null });
  expect((await enterCode(t.services, code, stranger(2))).code).toBe("code_spent");
  expect((await t.logIn(GRACE, OWN_WORDS)).code).toBe("login_blocked");
  expect((await t.signUp(GRACE, { on: stranger(2) })).code).toBe("email_taken");
});

test("a reset is no way around the gate", async () => {
  const t = await withAddresses();
  const holder = await t.join(GRACE, stranger());
  await t.setPolicy(
    Object.fromEntries(
      ["normal", "elevated"].map((level) => [`multi_accounting.decisions.${level}`, "block"]),
    ),
  );
  expect((await t.reset(GRACE, OWNER, "someone_else")).code).toBe("blocked");
  expect((await t.accountOf(holder)).emailLostAt).toBeNull();
});

test("the stranger's next accounts don't pull in one that its owner has since signed up for", async () => {
  const t = await withAddresses();
  await t.signUp(GRACE, { on: stranger(), radarSession: "" });
  const owner = await t.join(GRACE, OWNER);
  for (const name of ["ann", "bo", "cy", "dee"])
    await t.signUp(`${name}@example.com`, { on: stranger() });
  expect([await t.standingOf(owner), t.rows("rings")[0].size]).toEqual([CLEAN, 4]);
});

test.each([false, true])(
  "an app's user gets past a stranger's stopped sign-up with their email (banned: %s)",
  async (isBanned) => {
    const t = await withAddresses();
    const signUp = (email, device_id) => t.api.attempt("registration", email, { device_id });
    for (const name of ["ann", "bo", "cy"]) await signUp(`${name}@example.com`, "farm");
    expect(await signUp(GRACE, "farm")).toMatchObject({
      decision: "block",
      free_credit: "withheld",
    });
    if (isBanned) {
      await t.ban(t.newest());
      await signUp(GRACE, "farm");
      expect(t.rows("attempts").at(-1).circumstances.banned).toBe(true);
    }
    const hers = await signUp(GRACE, "hers");
    expect(hers).toMatchObject({ decision: "allow", free_credit: "granted" });
    await t.api.finish(hers.id);
    expect(await t.standingOf(t.newest())).toEqual(CLEAN);
  },
);

test("a stranger's score that comes after the owner has signed up opens no case", async () => {
  const t = await withAddresses();
  t.simulator.setFaults([{ match: "customer_evaluations", fail: "unavailable" }]);
  await t.signUp(HIGHEST, { on: stranger(), radarSession: "" });
  const entry = { list: "allow", kind: "device", value: OWNER.deviceId };
  await addTypedEntry(t.admin, (name) => entry[name] ?? "");
  const owner = await t.memberOf(await t.signUp(HIGHEST, { on: OWNER }));
  t.simulator.setFaults([]);
  await t.retry(2);
  expect(t.rows("attempts").at(-2)).toMatchObject({ riskLevel: "highest", outcome: "failed" });
  expect(await t.standingOf(owner)).toEqual(CLEAN);
});
