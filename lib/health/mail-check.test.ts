import { expect, onTestFinished, test } from "vitest";
import { deliver } from "@/lib/notify/mail/deliver";
import { createMailer } from "@/lib/notify/mail/mailer";
import { forgetOldRefusals, recheckMail } from "@/lib/notify/mail/trouble";
import { DAY } from "@/lib/platform/time";
import { addAlertDestination } from "@/lib/review/alerts";
import { assembleServices } from "@/lib/server/runtime";
import { openData } from "@/lib/server/store";
import { startChat } from "@/lib/testing/chat";
import { ELEVATED, install } from "@/lib/testing/harness";
import { parseConfig } from "@/lib/platform/config";
import { isProblem, plainText } from "./check";
import { diagnose } from "./diagnose";
import { runDoctor } from "./doctor";
import { checkHealth } from "./status";
import { watchHealth } from "./watch";

const MAIL = { subject: "Hello", text: "Your code is 482913" };

function mailLine(checks) {
  const { verdict, finding } = checks.find(({ id }) => id === "mail");
  return `${verdict} ${plainText(finding)}`;
}

/** An installation that logs in to its mail server. */
async function withMail(query = "") {
  const t = await install();
  const SMTP_URL = t.smtp.url.replace("//", "//user:password@") + query;
  t.services.mailer = createMailer(parseConfig({ ...t.settings, SMTP_URL }));
  return {
    ...t,
    refuse: (at, reply, to) => void (t.smtp.control.refuse = at && { at, reply, to }),
    send: (to, mail = MAIL) => deliver(t.services, to, mail),
    mail: async () => mailLine(await diagnose(t.services)),
  };
}

// In the words of Postfix, Exim, Exchange, Gmail and Amazon SES.
test.each([
  ["greeting", "554 5.7.1 Service unavailable"],
  ["greeting", "421 4.3.2 Too many connections"],
  ["AUTH", "535 5.7.8 Username and Password not accepted"],
  ["AUTH", "454 4.7.0 Temporary authentication failure"],
  ["MAIL FROM", "530 5.7.0 Must issue a STARTTLS command first"],
  ["MAIL FROM", "451 4.3.0 Temporary lookup failure"],
  ["RCPT", "554 Transaction failed"],
  ["RCPT", "554 5.7.1 Relay access denied"],
  ["RCPT", "550 relay not permitted"],
  ["RCPT", "550 5.1.0 Sender address rejected: User unknown"],
  ["RCPT", "451 4.3.5 Server configuration problem"],
  ["DATA", "554 Message rejected: Email address is not verified"],
  ["DATA", "554 5.2.2 mailbox full; STOREDRV.Submission.Exception"],
  ["DATA", "454 Throttling failure: Daily message quota exceeded"],
])("a refusal at %s with “%s” fails health until the code goes out", async (at, reply) => {
  const t = await withMail();
  t.refuse(at, reply);
  await t.signUp(ELEVATED);
  await t.work();
  expect(await t.mail()).toMatch(/^failing/);
  expect(await t.mail()).toContain(reply);
  t.refuse(null);
  await t.retry();
  expect([t.smtp.mails.length, await t.mail()]).toEqual([1, expect.stringMatching(/^ok/)]);
});

test.each(["greeting", "AUTH", "MAIL FROM", "RCPT", "DATA"])(
  "silence at %s fails health",
  async (at) => {
    const t = await withMail("?greetingTimeout=300&socketTimeout=400");
    t.refuse(at, null);
    await t.send("ada@example.com");
    expect(await t.mail()).toMatch(/^failing.*(Timeout|Greeting never received)/);
  },
);

test.each([
  ["RCPT", "550 5.1.1 Recipient address rejected: User unknown in relay recipient table"],
  ["RCPT", "450 4.1.2 Recipient address rejected: Domain not found"],
  ["RCPT", "501 5.1.3 Bad recipient address syntax"],
  ["RCPT", "552 5.2.2 Over quota"],
  ["RCPT", "550 Unrouteable address"],
  ["DATA", "554 Transaction failed: Illegal address"],
])("one address refused at %s with “%s” is no outage, and fails no job", async (at, reply) => {
  const t = await withMail();
  t.refuse(at, reply);
  await t.signUp(ELEVATED);
  await t.retry(8);
  expect(await t.mail()).toMatch(/^ok/);
  expect(await t.mail()).toContain(reply);
  const problems = (await diagnose(t.services)).filter(isProblem).map(({ id }) => id);
  expect(problems).toEqual(["worker"]);
});

test.each([
  ["550 5.1.1 No such user", ["ok", "warning", "warning", "warning", "failing"]],
  ["550 Rejected", ["ok", "failing"]],
])("a server that says “%s” to everyone is found out", async (reply, expected) => {
  const t = await withMail();
  t.refuse("RCPT", reply);
  const [verdicts, retried] = [[], []];
  for (const n of expected.keys()) {
    await t.send(`user${n}@example.com`);
    retried.push(Boolean(await t.send(`User${n}@example.com`)));
    verdicts.push((await t.mail()).split(" ")[0]);
  }
  expect([verdicts, retried]).toEqual([expected, expected.map((each) => each === "failing")]);
  t.advance(DAY);
  expect(await t.mail()).toMatch(/^ok/);
  await forgetOldRefusals(t.services);
  expect(JSON.stringify(t.rows("meta"))).not.toContain(reply);
});

test("a server without the TLS that is required fails health, with the way out", async () => {
  const t = await withMail();
  t.services.mailer = createMailer({ ...t.services.config, smtpRequiresTls: true });
  await t.send("ada@example.com");
  expect(await t.mail()).toMatch(/^failing.*no TLS.*SMTP_REQUIRE_TLS=off/);
});

test("mistyped addresses among accepted mail never add up", async () => {
  const t = await withMail();
  for (const n of "abcdef") {
    t.refuse("RCPT", "550 Rejected", `${n}@example.con`);
    await t.send(`${n}@example.con`);
    expect(await t.mail()).toMatch(/^ok/);
    await t.send(`${n}@example.com`);
  }
});

test("a recipient who is still refused after another was accepted is no outage", async () => {
  const t = await withMail();
  t.refuse("RCPT", "554 5.7.1 Access denied", "ada@example.com");
  await t.send("ada@example.com");
  await t.send("bob@example.com");
  expect([await t.send("ada@example.com"), await t.mail()]).toEqual([
    undefined,
    expect.stringMatching(/^ok/),
  ]);
  t.refuse("AUTH", "535 No");
  await t.send("ada@example.com");
  expect(await t.mail()).toMatch(/^failing/);
});

test.each([
  ["greeting", "ok"],
  ["AUTH", "ok"],
  ["MAIL FROM", "failing"],
  ["DATA", "failing"],
])("with no mail to send, a good login after a refusal at %s leaves it %s", async (at, verdict) => {
  const t = await withMail();
  t.refuse(at, "554 No");
  await t.send("ada@example.com");
  await recheckMail(t.services);
  expect(await t.mail()).toMatch(/^failing/);
  t.refuse(null);
  await recheckMail(t.services);
  expect((await t.mail()).split(" ")[0]).toBe(verdict);
});

test("another process's doctor, the alert and the health route all tell of it, and quote nobody", async () => {
  const t = await withMail();
  const chat = await startChat();
  onTestFinished(chat.close);
  const destination = { name: "Ops", channel: "slack", address: chat.url, kinds: ["health"] };
  await addAlertDestination(await t.asOperator(), destination);
  const link = "https://example.com/reset?token=pwr_secret";
  t.refuse("DATA", `554 Spam to Ada <ada@example.com> with 482913 and ${link}`);
  await t.send("ada@example.com", { ...MAIL, text: `${MAIL.text} ${link}` });

  const { config } = t.services;
  const db = await openData(config);
  const other = assembleServices(config, db, config.stripe);
  const doctor = mailLine(await runDoctor(other, { probe: false }));
  await watchHealth(other);
  const health = await checkHealth(other);
  await db.close();
  await t.work();

  const words = "554 Spam to (erased) (address) with (code) and https";
  expect(doctor).toMatch(/^failing/);
  expect(doctor).toContain(words);
  expect(JSON.stringify(chat.posts)).toContain(words);
  expect(health.status).toBe("ok");
  expect(health.warnings).toEqual(["Mail is not being sent. Run `gatehouse doctor`."]);
  expect(JSON.stringify(t.rows("meta"))).not.toMatch(/ada@|482913|pwr_secret/);
});
