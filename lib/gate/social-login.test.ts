import { expect, test } from "vitest";
import { findMember } from "@/lib/auth/sessions";
import { MINUTE } from "@/lib/platform/time";
import { closeAccount } from "@/lib/privacy/close-account";
import { ban } from "@/lib/review/bans";
import { exportAccount } from "@/lib/review/privacy";
import { banCluster } from "@/lib/review/verdicts";
import { ELEVATED, HIGHEST, install, PASSWORD, visitor } from "@/lib/testing/harness";
import { linkIn } from "@/lib/testing/smtp";
import { enterCode } from "./challenge";
import { changePassword } from "./password-change";
import { requestReset, resetPassword } from "./password-reset";
import { logInWithProvider } from "./social-login";

const ADA = "ada@example.com";
const ISSUER = "https://id.example.com";
const STRANGER = visitor("stranger", "198.51.100.9");
const stepOf = (result) => result.code ?? result.value.next;

async function withProvider() {
  const t = await install();
  return {
    ...t,
    come: (verifiedEmail, { subject = "1", issuer = ISSUER, on = visitor(), ...collected } = {}) =>
      logInWithProvider(
        t.services,
        { identity: { issuer, subject }, verifiedEmail },
        { radarSession: t.company.radarSession(on.deviceId), ...collected },
        on,
      ),
    async reset(email, password) {
      await requestReset(t.services, email, visitor());
      await t.work();
      const token = new URL(linkIn(t.smtp.mails.at(-1))).searchParams.get("token");
      expect((await resetPassword(t.services, token, password, visitor())).ok).toBe(true);
    },
  };
}

test("a first visit is a registration, and later ones are logins whatever the email has become", async () => {
  const t = await withProvider();
  expect(stepOf(await t.come(ADA, { fingerprint: "print" }))).toBe("account");
  expect(stepOf(await t.come("renamed@example.com"))).toBe("account");
  expect(stepOf(await t.come(null))).toBe("account");
  await t.work();
  expect(t.rows("accounts")).toMatchObject([{ email: ADA, passwordHash: null, credit: "granted" }]);
  expect(t.rows("attempts")).toMatchObject([
    { type: "registration", email: ADA, fingerprint: "print", radarSessionState: "sent" },
    { type: "login", email: ADA },
    { type: "login", email: ADA },
  ]);
  expect(t.reports().sort()).toEqual(["login_success", "login_success", "registration_success"]);
  expect(stepOf(await t.signUp(ADA))).toBe("email_taken");
  expect(stepOf(await t.logIn(ADA))).toBe("invalid_credentials");
});

test("an unverified email makes no account and joins none", async () => {
  const t = await withProvider();
  expect(stepOf(await t.come(null))).toBe("email_not_verified");
  expect([t.rows("accounts"), t.requests]).toEqual([[], []]);
});

test("a block keeps the identity out, and a challenge keeps it waiting for the code", async () => {
  const t = await withProvider();
  expect(stepOf(await t.come(HIGHEST, { subject: "2", on: STRANGER }))).toBe("blocked");
  expect(stepOf(await t.come(ELEVATED))).toBe("verify");
  expect([t.rows("identities"), t.rows("sessions")]).toEqual([[], []]);
  expect(stepOf(await enterCode(t.services, await t.code(), visitor()))).toBe("account");
  expect(t.rows("identities")).toMatchObject([{ issuer: ISSUER, subject: "1" }]);
  expect(t.rows("challenges")).toMatchObject([{ identity: null }]);
});

test("leaving the Radar Session out earns a challenge, and a ban holds under a new email", async () => {
  const t = await withProvider();
  await t.come(ADA);
  expect(stepOf(await t.come(ADA, { on: STRANGER, radarSession: "" }))).toBe("verify");
  await t.services.db.write((tx) => ban(t.services, tx, t.rows("accounts")[0].id, 1));
  expect(stepOf(await t.come("fresh@example.com"))).toBe("login_blocked");
});

test("a farm on one device fares as it does with passwords", async () => {
  const fates = async (enter) => {
    const t = await withProvider();
    for (const name of ["ann", "bob", "cleo", "dan"]) await enter(t, `${name}@example.com`);
    return t.rows("attempts").map(({ decision, freeCredit }) => `${decision} ${freeCredit}`);
  };
  const social = await fates((t, email) => t.come(email, { subject: email }));
  expect(social).toEqual(await fates((t, email) => t.signUp(email)));
  expect(social.at(-1)).toMatch(/withheld/);
});

test("sign-ups are throttled", async () => {
  const t = await withProvider();
  for (let n = 0; n < 10; n++) expect(stepOf(await t.come(HIGHEST))).toBe("blocked");
  expect(stepOf(await t.come(HIGHEST))).toBe("too_many_signups");
});

test("a stranger's password sign-up is never joined, until a reset has put the stranger out", async () => {
  const t = await withProvider();
  const { token } = (await t.signUp(ADA, { on: STRANGER })).value;
  expect(stepOf(await t.come(ADA))).toBe("email_not_proved");
  await t.reset(ADA, "the owner's own words");
  expect(stepOf(await t.come(ADA))).toBe("account");
  expect(await findMember(t.services, token)).toBeNull();
  expect(stepOf(await t.logIn(ADA, { on: STRANGER }))).toBe("invalid_credentials");
  expect(t.rows("accounts")).toHaveLength(1);
});

test("a provider's word takes the address from a banned stranger, and outweighs their aliases", async () => {
  const t = await withProvider();
  for (const email of ["ada+1@example.com", ADA]) await t.signUp(email, { on: STRANGER });
  const ids = t.rows("accounts").map(({ id }) => id);
  await banCluster(await t.asOperator(), ids, {
    verdict: "abuse",
    note: null,
    by: "Test",
    ban: true,
  });
  expect(stepOf(await t.come(ADA))).toBe("account");
  expect(t.rows("attempts").at(-1)).toMatchObject({ decision: "allow", freeCredit: "granted" });
  expect(t.rows("accounts").map(({ emailKey }) => emailKey)).toEqual([
    "ada+1@example.com",
    null,
    ADA,
  ]);
});

test("a stranger's unfinished sign-up is void once the owner has come", async () => {
  const t = await withProvider();
  expect(stepOf(await t.signUp(ADA, { on: STRANGER, radarSession: "" }))).toBe("verify");
  const code = await t.code();
  expect(stepOf(await t.come(ADA))).toBe("account");
  expect(stepOf(await enterCode(t.services, code, STRANGER))).toBe("code_spent");
  expect(t.rows("accounts")).toMatchObject([{ passwordHash: null }]);
});

test("of a password and a provider that sign up at once, only one gets the account", async () => {
  const t = await withProvider();
  const both = await Promise.all([t.signUp(ADA, { on: STRANGER }), t.come(ADA)]);
  expect(both.filter(({ ok }) => ok)).toHaveLength(1);
  expect(t.rows("sessions")).toHaveLength(1);
});

test("an account that passed a code is joined, by one subject of each issuer", async () => {
  const t = await withProvider();
  await t.signUp(ADA, { radarSession: "" });
  await enterCode(t.services, await t.code(), visitor());
  expect(stepOf(await t.come("Ada@Example.com"))).toBe("account");
  expect(stepOf(await t.come(ADA, { subject: "2" }))).toBe("other_identity");
  expect(stepOf(await t.come(ADA, { issuer: "https://other.example.com" }))).toBe("account");
  expect([t.rows("accounts").length, t.rows("identities").length]).toEqual([1, 2]);
  expect(stepOf(await t.logIn(ADA))).toBe("account");
});

test("a first password comes by a reset link, and never from a session alone", async () => {
  const t = await withProvider();
  const member = await findMember(t.services, (await t.come(ADA)).value.token);
  expect(member.hasPassword).toBe(false);
  expect((await changePassword(t.services, member, "", PASSWORD)).code).toBe("password_wrong");
  await t.reset(ADA, PASSWORD);
  expect([stepOf(await t.logIn(ADA)), stepOf(await t.come(ADA))]).toEqual(["account", "account"]);
});

test("the export has the identity, and closing takes a fresh login and leaves only hashes", async () => {
  const t = await withProvider();
  const logIn = async () => findMember(t.services, (await t.come(ADA)).value.token);
  const stale = await logIn();
  const exported = await exportAccount(await t.asOperator(), stale.accountId);
  expect(JSON.stringify(exported.value)).toContain(ISSUER);
  t.advance(11 * MINUTE);
  expect((await closeAccount(t.services, stale, "")).code).toBe("log_in_again");
  expect((await closeAccount(t.services, await logIn(), "")).ok).toBe(true);
  expect(t.rows("identities")).toEqual([]);
  expect(stepOf(await t.come(ADA))).toBe("account");
  expect(t.rows("attempts").at(-1)).toMatchObject({ type: "registration", freeCredit: "withheld" });
});
