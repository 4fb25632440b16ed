import { expect, test } from "vitest";
import { DAY, HOUR } from "@/lib/platform/time";
import { AT, judging, PHONE, plainLocator, policyWith } from "@/lib/testing/judge";
import { gatherFacts } from "../history";
import { areColleagues } from "../mail/mailbox";
import { DEFAULT_POLICY } from "../policy";
import { runRules } from "../run-rules";

test.each([
  ["ada@gmail.com", "a.da+trial2@gmail.com", true],
  ["ada@gmail.com", "ADA@googlemail.com", true],
  ["ada+1@proton.me", "ada+2@proton.me", true],
  ["ada@protonmail.com", "a_da@pm.me", true],
  ["ada@icloud.com", "ada+x@me.com", true],
  ["ada@outlook.com", "ada+x@outlook.com", true],
  ["ada@fastmail.com", "shop@ada.fastmail.com", true],
  ["ada.l@yandex.ru", "ada-l@ya.ru", true],
  ["ada@outlook.com", "a.da@outlook.com", false],
  ["ada@outlook.com", "ada@hotmail.com", false],
  ["mary-jane@yahoo.com", "mary-ann@yahoo.com", false],
  ["me+a1@own.example", "me+b2@own.example", true],
  ["ada@example.com", "ada+2@example.com", false],
  ["+1@gmail.com", "+2@gmail.com", false],
  ["ada@gmail.com", "ADA@gmail.com", false],
])("after %s, %s is an alias: %s", async (first, second, alias) => {
  const { signUp } = judging();
  await signUp(first);
  expect((await signUp(second)).found).toEqual(alias ? ["email_alias moderate"] : []);
});

test.each([
  ["x@mailinator.com", true],
  ["x@team.mailinator.com", true],
  ["x@YOPmail.com", true],
  ["x@privaterelay.appleid.com", false],
  ["x@duck.com", false],
  ["x@ada.anonaddy.com", false],
  ["x@example.com", false],
  ["x@21cn.com", false],
  ["x@sify.com", false],
  ["x@qq.com", false],
  ["x@mailinator.com.example.org", false],
])("%s is disposable: %s", async (email, disposable) => {
  expect((await judging().signUp(email)).found).toEqual(
    disposable ? ["disposable_email weak"] : [],
  );
});

test("an office of 40 behind one address is let in, even where its rule is made strong", async () => {
  const { signUp } = judging(policyWith(({ rules }) => (rules.network_burst.strength = "strong")));
  const judged = [];
  for (let n = 0; n < 40; n++) judged.push(await signUp(`colleague-${n}@acme.example`));
  expect(new Set(judged.map(({ decision }) => decision))).toEqual(new Set(["allow"]));
  expect(judged.at(-1).findings).toMatchObject([
    { strength: "weak", summary: "40 sign-ups from 203.0.113.7 in 60 minutes; the limit is 10" },
  ]);
  expect((await signUp("x@mailinator.com")).found).toEqual([
    "network_burst strong",
    "disposable_email weak",
  ]);
  for (let n = 0; n < 12; n++)
    expect((await signUp(`remote-${n}@acme.example`, { ip: AT.londonVpn })).decision).toBe("allow");
});

test("one IPv6 subscriber is one network", async () => {
  const { signUp } = judging();
  for (let n = 1; n <= 10; n++) await signUp(`${n}@example.com`, { ip: `2001:db8:0:1::${n}` });
  expect((await signUp("a@example.com", { ip: "2001:db8:0:2::1" })).found).toEqual([]);
  expect((await signUp("b@example.com", { ip: "2001:db8:0:1:ffff::1" })).found).toEqual([
    "network_burst weak",
  ]);
});

test("strangers with one phone model, or with no device at all, are not linked", async () => {
  const { signUp } = judging();
  for (let n = 0; n < 6; n++) {
    expect(
      (await signUp(`a${n}@example.com`, { userAgent: PHONE, ip: `198.51.100.${n}` })).found,
    ).toEqual([]);
    expect(await signUp(`b${n}@example.com`, { userAgent: PHONE, deviceId: null })).toMatchObject({
      found: [],
      unknown: { same_device: "no_device" },
    });
  }
});

test("a family computer gains an account each month unremarked, and a library's sees many logins", async () => {
  const { signUp, logIn } = judging();
  for (const name of ["mum", "dad", "son"])
    expect(
      (await signUp(`${name}@example.com`, { deviceId: "home", after: 30 * DAY })).found,
    ).toEqual([]);
  for (let n = 0; n < 9; n++) await logIn(`reader-${n}@example.com`, { deviceId: "library" });
  expect((await signUp("new@example.com", { deviceId: "library" })).found).toEqual([]);
});

test("on one device in a day the third account loses its credit and the fourth is strong; a retry is no new account", async () => {
  const { signUp } = judging();
  const judged = [];
  for (const n of [1, 1, 1, 2, 3, 4])
    judged.push(await signUp(`${n}@example.com`, { deviceId: "farm", after: HOUR }));
  expect(judged.map(({ decision }) => decision)).toEqual([
    "allow",
    "allow",
    "allow",
    "allow",
    "allow",
    "challenge",
  ]);
  expect(judged.map(({ freeCredit }) => freeCredit).indexOf("withheld")).toBe(4);
  expect(judged.at(-1).findings).toMatchObject([
    {
      rule: "same_device",
      strength: "strong",
      summary: "4 accounts made on this device in 24 hours; the limit is 3",
      accounts: ["3@example.com", "2@example.com", "1@example.com"],
    },
  ]);
});

test("a count that reaches what a rule is shown says that it is a floor", async () => {
  const { signUp } = judging();
  for (let n = 0; n < 80; n++) await signUp(`${n}@example.com`, { deviceId: "farm" });
  expect((await signUp("x@example.com", { deviceId: "farm" })).findings[0].summary).toMatch(
    /^51 or more accounts/,
  );
});

test.each([
  ["curl/8.5.0", true],
  ["python-requests/2.32", true],
  [
    "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 HeadlessChrome/142.0.0.0 Safari/537.36",
    true,
  ],
  ["okhttp/4.12.0", false],
  ["Acme/3 CFNetwork/1490 Darwin/23.2.0", false],
  [PHONE, false],
])("%s is automated: %s", async (userAgent, automated) => {
  expect(await judging().signUp("ada@example.com", { userAgent })).toMatchObject({
    decision: "allow",
    found: automated ? ["automated_client weak"] : [],
  });
});

test("a VPN is a weak finding, and withholds nothing", async () => {
  expect(await judging().signUp("ada@example.com", { ip: AT.londonVpn })).toMatchObject({
    decision: "allow",
    freeCredit: "granted",
    found: ["anonymous_network weak"],
  });
});

test("a mark follows an old customer for a year from the mark, and a colleague's scan only faintly", async () => {
  const { signUp, history } = judging();
  await signUp("bob@acme.example", { deviceId: "d" });
  const markedAt = Date.UTC(2027, 5, 1);
  history.mark("bob@acme.example", "unpaid", markedAt);
  expect((await signUp("a@example.com", { deviceId: "d", after: 520 * DAY })).found).toEqual([
    "linked_abuser strong",
  ]);
  expect((await signUp("b@example.com", { deviceId: "d", after: 400 * DAY })).found).toEqual([]);

  const scanOf = async (email) => {
    for (const holder of ["bob@acme.example", email])
      history.link(holder, { kind: "card", key: `the card of ${email}` }, markedAt);
    const facts = await gatherFacts(history, plainLocator, {
      occasion: "scan",
      accountId: email,
      email,
      at: markedAt,
    });
    return runRules(facts, DEFAULT_POLICY.rules).findings.find(
      ({ rule }) => rule === "linked_abuser",
    ).strength;
  };
  expect([await scanOf("eve@acme.example"), await scanOf("eve@example.com")]).toEqual([
    "weak",
    "strong",
  ]);
});

test.each(["rambler.ru", "foxmail.com", "laposte.net", "att.net", "passmail.net", "yopmail.com"])(
  "two people at %s are no colleagues",
  (domain) => {
    expect(areColleagues(`a@${domain}`, `b@${domain}`)).toBe(false);
  },
);

test("a rule that throws is unknown, and the others still run", async () => {
  const subject = {
    occasion: "registration",
    accountId: "a",
    email: "x@mailinator.com",
    at: 0,
    deviceId: "d",
  };
  const facts = await gatherFacts(judging().history, plainLocator, subject);
  const failed = [];
  const evidence = runRules(
    { ...facts, ties: { ...facts.ties, signup: [null] } },
    DEFAULT_POLICY.rules,
    (rule) => failed.push(rule),
  );
  expect(evidence).toMatchObject({
    findings: [{ rule: "disposable_email" }],
    unknown: { same_device: "error" },
  });
  expect(failed).toEqual(["same_device", "linked_abuser"]);
});
