import { expect, test } from "vitest";
import { HOUR, MINUTE } from "@/lib/platform/time";
import { ban } from "@/lib/review/bans";
import { addTypedEntry } from "@/lib/review/lists";
import { ELEVATED, HIGHEST, install, visitor } from "@/lib/testing/harness";
import { enterCode, viewChallenge } from "./challenge";
import { correctAddress } from "./correct-address";

const TYPO = "ada@example.con";
const ADA = "ada@example.com";

function correcting(t) {
  return {
    ...t,
    async correct(email, on = visitor()) {
      const radarSession = t.company.radarSession(on.deviceId);
      const result = await correctAddress(t.services, { email, radarSession }, on);
      return result.code ?? result.value.next;
    },
    enter: async (code) => (await enterCode(t.services, code, visitor())).code ?? "in",
    view: () => viewChallenge(t.services, visitor()),
  };
}

async function mistyped(options) {
  const t = correcting(await install());
  await t.signUp(TYPO, { radarSession: "", ...options });
  return t;
}

test("a refused address is corrected, and the account has the new one and the first password", async () => {
  const t = await mistyped();
  t.smtp.control.refuse = { at: "RCPT", reply: "550 5.1.2 Domain not found", to: TYPO };
  expect(await t.view()).toMatchObject({ mail: "queued" });
  await t.work();
  expect(await t.view()).toMatchObject({ email: TYPO, mail: "refused", correctable: true });
  // By itself, this sign-up would have been allowed.
  expect(await t.correct(ADA)).toBe("verify");
  const code = await t.code();
  expect(await t.view()).toMatchObject({ email: ADA, mail: "sent" });
  expect(await t.enter(code)).toBe("in");
  expect([(await t.logIn(ADA)).value.next, (await t.logIn(TYPO)).code]).toEqual([
    "account",
    "invalid_credentials",
  ]);
  await t.retry(11);
  expect(t.reports()).toEqual([
    "registration_failed:other",
    "registration_success",
    "login_success",
  ]);
});

test("the old code proves nothing for the new address, and the tries carry over", async () => {
  const t = await mistyped();
  const old = await t.code();
  for (let n = 0; n < 3; n++) await t.enter("no code");
  await t.correct(ADA);
  const fresh = await t.code();
  expect([await t.enter(old), await t.enter("no code"), await t.enter(fresh)]).toEqual([
    "code_wrong",
    "code_spent",
    "code_spent",
  ]);
  expect(await t.correct("bob@example.com")).toBe("code_spent");
});

test("Radar, the block list and an existing account refuse in the same words, and the old code still works", async () => {
  const t = await mistyped();
  const old = await t.code();
  await t.signUp(ADA, { on: visitor("owner") });
  const entry = { list: "block", value: "blocked.example" };
  await addTypedEntry(await t.asOperator(), (name) => entry[name] ?? "");
  for (const email of [HIGHEST, "eve@blocked.example", ADA])
    expect(await t.correct(email)).toBe("address_unusable");
  expect(await t.correct("bob@example.com")).toBe("too_many_corrections");
  expect(await t.enter(old)).toBe("in");
  expect(t.rows("accounts").filter(({ passwordHash }) => passwordHash)).toHaveLength(2);
});

test("corrections bring a stranger's mailbox no more mail than sign-ups do", async () => {
  const t = correcting(await install());
  const answers = [];
  for (let n = 0; n < 6; n++) {
    const on = visitor(`device${n}`);
    await t.signUp(`typo${n}@example.con`, { on, radarSession: "" });
    answers.push(await t.correct(`victim+${n}@example.com`, on));
  }
  await t.work();
  expect(answers).toEqual([...Array(4).fill("verify"), "too_many_codes", "too_many_codes"]);
  expect(t.smtp.mails.filter(({ to }) => to[0].startsWith("victim"))).toHaveLength(4);
});

test("a login, another device, a banned sign-up and an expired one can't be corrected", async () => {
  const t = correcting(await install());
  await t.signUp(ELEVATED);
  expect(await t.correct(ADA, visitor("elsewhere"))).toBe("code_spent");
  await t.enter(await t.code());
  await t.logIn(ELEVATED);
  expect(await t.view()).toMatchObject({ type: "login", open: true, correctable: false });
  expect(await t.correct(ADA)).toBe("code_spent");

  await t.signUp(TYPO, { radarSession: "" });
  t.advance(10 * MINUTE);
  expect(await t.correct(ADA)).toBe("code_spent");

  await t.signUp(TYPO, { radarSession: "" });
  const { id } = t.rows("accounts").find(({ email }) => email === TYPO);
  await t.services.db.write((tx) => ban(t.services, tx, id, t.services.now()));
  expect(await t.correct(ADA)).toBe("code_spent");
  expect(t.rows("accounts")).toHaveLength(2);
});

test("of two corrections at once, one gets a code", async () => {
  const t = await mistyped();
  const answers = await Promise.all([t.correct(ADA), t.correct("bob@example.com")]);
  await t.work();
  expect([answers.sort(), t.smtp.mails.length]).toEqual([["code_spent", "verify"], 1]);
  t.advance(HOUR);
  await t.work();
  expect(t.rows("attempts").map(({ outcome }) => outcome)).toEqual(Array(3).fill("failed"));
});

test("what a sign-up would refuse is refused, with its cause", async () => {
  const t = await mistyped({ password: "ada.lovelace" });
  expect([
    await t.correct(" ADA@example.con"),
    await t.correct("5551234567@vtext.com"),
    await t.correct("Ada.Lovelace@example.com"),
  ]).toEqual(["address_unchanged", "sms_gateway", "password_is_address"]);
});
