import fc from "fast-check";
import { expect, test } from "vitest";
import { cleanEmail } from "@/lib/platform/email";
import { checkEmail, checkForm, FORMS } from "@/lib/platform/fields";
import { messages } from "@/lib/platform/messages";
import { HOUR } from "@/lib/platform/time";
import { ELEVATED, HIGHEST, install, PASSWORD, visitor } from "@/lib/testing/harness";
import { oddText, spoilt } from "@/lib/testing/malformed";
import { linkIn } from "@/lib/testing/smtp";
import { enterCode } from "./challenge";
import { requestReset, resetPassword } from "./password-reset";

const ADA = "ada@example.com";

const near = (good) => fc.oneof(spoilt(good), oddText);
const otherThan = (good) => near(good).filter((text) => text !== good);
/** Few, where each run hashes a password. */
const FEW = { numRuns: 10 };

function formOf(fields) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields))
    if (value !== undefined) form.set(name, value);
  return form;
}

test("a form's check names a message for whatever it refuses", () => {
  const field = (good) => fc.oneof(near(good), fc.constantFrom(undefined, new Blob([good])));
  const fields = fc.record({ email: field(ADA), password: field(PASSWORD), code: field("123456") });
  fc.assert(
    fc.property(fields, (given) => {
      for (const name of Object.keys(FORMS)) {
        const errors = checkForm(name, formOf(given)) ?? {};
        for (const code of Object.values(errors)) expect(messages).toHaveProperty(code);
        for (const key of Object.keys(FORMS[name]))
          if (typeof given[key] !== "string") expect(errors).toHaveProperty(key);
      }
    }),
  );
});

test("an email that passes is one address, of whole and visible characters", () => {
  fc.assert(
    fc.property(near(ADA), (email) => {
      if (checkEmail(email)) return;
      expect(cleanEmail(email)).toMatch(/^(?=.{5,254}$)[^@]+@[^@]+$/u);
      expect(cleanEmail(email)).not.toMatch(/[\p{Cc}\p{Cf}\p{Cs}\s"<>,;\\]/u);
    }),
    { numRuns: 1000 },
  );
});

test("whatever passes the sign-up form makes an account that can log in", async () => {
  const t = await install();
  let count = 0;
  const typed = fc
    .record({ email: spoilt(ADA), password: spoilt(PASSWORD) })
    .filter((fields) => checkForm("signup", formOf(fields)) === null);
  await fc.assert(
    fc.asyncProperty(typed, oddText, async ({ email: given, password }, userAgent) => {
      t.advance(24 * HOUR);
      // Its own mailbox, device and network, so that no rule has a say.
      const email = given.trim().replace(/^./u, `n${++count}`);
      fc.pre(checkEmail(email) === null);
      const on = {
        ...visitor(`d${count}`, `198.51.${count % 256}.1`),
        userAgent: userAgent.slice(0, 512),
      };
      expect(await t.signUp(email, { password, on })).toMatchObject({ value: { next: "account" } });
      expect(await t.logIn(email, { password, on })).toMatchObject({ value: { next: "account" } });
    }),
    FEW,
  );
  await t.work();
});

test("no Radar Session, however malformed, lets a risky sign-up in", async () => {
  const t = await install();
  await fc.assert(
    fc.asyncProperty(near(t.company.radarSession("laptop")), async (radarSession) => {
      t.advance(HOUR);
      expect(await t.signUp(HIGHEST, { radarSession })).toMatchObject({ code: "blocked" });
    }),
    FEW,
  );
  await t.work();
});

test("a malformed email or password is just a wrong one", async () => {
  const t = await install();
  await t.signUp(ADA);
  const login = fc.oneof(
    fc.tuple(fc.constant(ADA), otherThan(PASSWORD)),
    fc.tuple(
      near(ADA).filter((email) => cleanEmail(email) !== ADA),
      fc.constant(PASSWORD),
    ),
  );
  await fc.assert(
    fc.asyncProperty(login, oddText, async ([email, password], radarSession) => {
      t.advance(HOUR);
      expect(await t.logIn(email, { password, radarSession })).toMatchObject({
        code: "invalid_credentials",
      });
    }),
    { numRuns: 20 },
  );
  await t.work();
  expect(t.rows("sessions")).toHaveLength(1);
});

test("a malformed code is a wrong one, and costs a try", async () => {
  const t = await install();
  const guesses = fc.array(
    fc.tuple(
      fc.nat(6),
      oddText.filter((odd) => /[\0\p{L}\p{N}]/u.test(odd)),
    ),
    { minLength: 5, maxLength: 5 },
  );
  await fc.assert(
    fc.asyncProperty(guesses, async (five) => {
      t.advance(HOUR);
      await t.signUp(ELEVATED);
      const code = await t.code();
      const answers = [];
      for (const guess of [
        ...five.map(([at, odd]) => code.slice(0, at) + odd + code.slice(at)),
        code,
      ])
        answers.push((await enterCode(t.services, guess, visitor())).code);
      expect(answers).toEqual([...Array(4).fill("code_wrong"), "code_spent", "code_spent"]);
    }),
    { numRuns: 4 },
  );
});

test("a malformed email gets no reset link, and a malformed link resets nothing", async () => {
  const t = await install();
  await t.signUp(ADA);
  await fc.assert(
    fc.asyncProperty(
      near(ADA).filter((email) => cleanEmail(email) !== ADA),
      async (email) => {
        t.advance(HOUR);
        expect(await requestReset(t.services, email, visitor())).toMatchObject({ ok: true });
      },
    ),
    { numRuns: 100 },
  );
  expect(t.rows("passwordResets")).toEqual([]);

  await requestReset(t.services, ADA, visitor());
  await t.work();
  const token = new URL(linkIn(t.smtp.mails.at(-1))).searchParams.get("token");
  const reset = (given, password) => resetPassword(t.services, given, password, visitor());
  await fc.assert(
    fc.asyncProperty(otherThan(token), async (given) => {
      expect(await reset(given, PASSWORD)).toMatchObject({ code: "reset_link_spent" });
    }),
  );
  // A hash that stopped at a NUL would take anything after it.
  expect(await reset(token, "before a NUL\0 and after")).toMatchObject({ ok: true });
  expect(await t.logIn(ADA, { password: "before a NUL" })).toMatchObject({ ok: false });
  expect(await t.logIn(ADA, { password: "before a NUL\0 and after" })).toMatchObject({ ok: true });
});
