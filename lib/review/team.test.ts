import { URI } from "otpauth";
import { expect, test } from "vitest";
import { capReached, signOutOthers } from "@/lib/auth/devices";
import { addOperator, changeOperatorPassword, logInOperator } from "@/lib/auth/operators";
import { findMember, findOperatorBySession } from "@/lib/auth/sessions";
import { disableTotp, enableTotp, offerTotp, passTotp } from "@/lib/auth/totp";
import { MINUTE } from "@/lib/platform/time";
import { DEFAULT_POLICY } from "@/lib/risk/policy";
import { fieldsOf } from "@/lib/risk/policy-fields";
import { install, PASSWORD, visitor } from "@/lib/testing/harness";
import { asPasted } from "@/lib/testing/smtp";
import { savePolicy } from "./policy";
import { inviteOperator, removeOperator, requireTotp, setRole } from "./team";

async function enter({ services }, email = "admin@example.com", password = PASSWORD) {
  const { value } = await logInOperator(services, { email, password }, visitor("other"));
  return value && findOperatorBySession(services, value);
}

async function withTotp() {
  const t = await install();
  const context = await t.asOperator();
  const app = URI.parse(offerTotp(t.services, context.operator).uri);
  const code = () => app.generate({ timestamp: t.services.now() });
  expect((await enableTotp(t.services, context.operator, "a wrong guess", code())).code).toBe(
    "password_wrong",
  );
  expect((await enableTotp(t.services, context.operator, PASSWORD, "12345")).code).toBe(
    "totp_wrong",
  );
  const firstCode = code();
  const { value: recovery } = await enableTotp(
    t.services,
    context.operator,
    PASSWORD,
    asPasted(firstCode),
  );
  const pass = async (given) =>
    (await passTotp(t.services, context.operator, given, visitor("other"))).code ?? "ok";
  return { ...t, admin: context, code, firstCode, recovery, pass };
}

test("two admins can't remove each other, and a reviewer changes nobody", async () => {
  const t = await install();
  const first = await t.asOperator();
  const { value: password } = await inviteOperator(first, "second@example.com", "admin");
  expect((await inviteOperator(first, "SECOND@example.com", "admin")).code).toBe("operator_exists");
  const second = { ...first, operator: await enter(t, "second@example.com", password) };
  const reviewer = await t.asOperator("reviewer");
  expect((await setRole(reviewer, reviewer.operator.operatorId, "admin")).code).toBe("admins_only");

  const removals = await Promise.all([
    removeOperator(first, second.operator.operatorId),
    removeOperator(second, first.operator.operatorId),
  ]);
  expect(removals.map(({ code }) => code)).toEqual([undefined, "last_admin"]);
  expect((await setRole(first, first.operator.operatorId, "reviewer")).code).toBe("last_admin");
  expect(await enter(t, "second@example.com", password)).toBeUndefined();
});

test("with a second factor the password alone opens half a session, and each code works once", async () => {
  const t = await withTotp();
  expect((await enter(t)).awaitsCode).toBe(true);
  expect(await t.pass(t.firstCode)).toBe("totp_wrong");
  t.advance(MINUTE);
  const code = t.code();
  expect((await Promise.all([t.pass(code), t.pass(code)])).sort()).toEqual(["ok", "totp_wrong"]);
  expect([
    await t.pass(` ${t.recovery[0].toUpperCase().replaceAll("-", "\u2011")}\u200b`),
    await t.pass(t.recovery[0]),
  ]).toEqual(["ok", "totp_wrong"]);
  expect(JSON.stringify(t.rows("operators"))).not.toContain(t.recovery[1].replaceAll("-", ""));
});

test("guesses sent together get five tries", async () => {
  const t = await withTotp();
  const answers = await Promise.all(Array.from({ length: 20 }, (_, n) => t.pass(`wrong-${n}`)));
  expect([
    answers.filter((code) => code === "totp_wrong").length,
    await t.pass(t.recovery[0]),
  ]).toEqual([5, "too_many_totp"]);
});

test("a required second factor can't be turned off, but the command can reset it", async () => {
  const t = await withTotp();
  expect((await requireTotp(t.admin, true)).code).toBe("own_totp_first");
  await requireTotp({ ...t.admin, operator: await enter(t) }, true);
  expect((await disableTotp(t.services, t.admin.operator, PASSWORD)).code).toBe("totp_is_required");
  await addOperator(
    t.services,
    { email: "admin@example.com", password: PASSWORD },
    undefined,
    true,
  );
  expect(await enter(t)).toMatchObject({ awaitsCode: false, totpSeed: null });
});

test("a second factor that is set up again has another key", async () => {
  const t = await withTotp();
  const { key } = offerTotp(t.services, t.admin.operator);
  expect((await disableTotp(t.services, t.admin.operator, PASSWORD, "")).code).toBe("totp_wrong");
  await disableTotp(t.services, t.admin.operator, PASSWORD, t.recovery[0]);
  expect(
    offerTotp(t.services, { ...(await enter(t)), sessionId: t.admin.operator.sessionId }).key,
  ).not.toBe(key);
});

test("an operator who was given a new password meanwhile finishes no change", async () => {
  const t = await install();
  const context = await t.asOperator();
  await t.asOperator();
  expect((await inviteOperator(context, "second@example.com", "admin")).ok).toBe(false);
  expect(
    (await changeOperatorPassword(t.services, context.operator, PASSWORD, "another long password"))
      .ok,
  ).toBe(false);
});

test("an operator's new password needs the old one, and ends their other sessions", async () => {
  const t = await install();
  const { operator } = await t.asOperator();
  await enter(t);
  expect(
    (await changeOperatorPassword(t.services, operator, "a wrong guess", "another long password"))
      .code,
  ).toBe("password_wrong");
  await changeOperatorPassword(t.services, operator, PASSWORD, "another long password");
  expect(t.rows("sessions").map(({ endedAt }) => endedAt !== null)).toEqual([false, true]);
  expect(await enter(t)).toBeUndefined();
});

test("past the device cap the newest device chooses one to sign out, and the others go on", async () => {
  const t = await install();
  await savePolicy(await t.asOperator(), {
    base: 1,
    note: "",
    field: (path) => ({ ...fieldsOf(DEFAULT_POLICY), deviceCap: "2" })[path],
  });
  const members = [];
  for (const [logIn, device] of [
    [t.signUp, "a"],
    [t.logIn, "b"],
    [t.logIn, "c"],
  ])
    members.push(
      await findMember(
        t.services,
        (await logIn("ada@example.com", { on: visitor(device) })).value.token,
      ),
    );
  expect(await Promise.all(members.map((member) => capReached(t.services, member)))).toEqual([
    null,
    null,
    2,
  ]);
  await signOutOthers(t.services, members[2], "dev_a");
  expect(await capReached(t.services, members[2])).toBeNull();
});
