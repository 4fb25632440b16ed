import { once } from "node:events";
import { SMTPServer } from "smtp-server";
import { expect, onTestFinished, test } from "vitest";
import { parseConfig } from "@/lib/platform/config";
import { createMailer } from "./mailer";
import { readRefusal } from "./refusal";

const MAIL = { subject: "Hello", text: "Hello" };
// The server's certificate is the package's own, which nobody has signed.
const TRUSTING = "?tls.rejectUnauthorized=false";

async function startServer(options) {
  const logins = [];
  const server = new SMTPServer({
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    logger: false,
    onAuth({ username, password }, { secure }, done) {
      logins.push({ username, password, secure });
      done(null, { user: username });
    },
    onData: (stream, _session, done) => stream.on("end", done).resume(),
    ...options,
  });
  // A client that hangs up is what some of these tests want.
  server.on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  const address = `127.0.0.1:${server.server.address().port}`;
  /** The settings name a remote server, and this one stands in for it. */
  function mailer(settings) {
    const config = parseConfig({ STRIPE_SECRET_KEY: "sk_live_1", ...settings });
    return createMailer({ ...config, smtpUrl: config.smtpUrl.replace("remote.invalid", address) });
  }
  return { logins, mailer };
}

test("a remote server without TLS gets no password, until the operator says so", async () => {
  const { logins, mailer } = await startServer({ disabledCommands: ["STARTTLS"] });
  const SMTP_URL = "smtp://me:hush@remote.invalid";
  await expect(mailer({ SMTP_URL }).verify()).rejects.toThrow("SMTP_REQUIRE_TLS=off");
  const error = await mailer({ SMTP_URL })
    .send("ada@example.com", MAIL)
    .catch((thrown) => thrown);
  expect(readRefusal(error, "ada@example.com", MAIL.text)).toMatchObject({
    cause: "server",
    permanent: false,
    step: "login",
    words: expect.stringContaining("SMTP_REQUIRE_TLS=off"),
  });
  const insisting = { SMTP_URL: `${SMTP_URL}?opportunisticTLS=true`, SMTP_REQUIRE_TLS: "on" };
  await expect(mailer(insisting).verify()).rejects.toThrow("no TLS");
  expect(logins).toEqual([]);

  await mailer({ SMTP_URL, SMTP_REQUIRE_TLS: "off" }).send("ada@example.com", MAIL);
  expect(logins).toEqual([{ username: "me", password: "hush", secure: false }]);
});

test.each([
  ["smtp", { hideSTARTTLS: true }],
  ["smtps", { secure: true }],
])("over %s a pasted password arrives whole, and encrypted", async (scheme, options) => {
  const { logins, mailer } = await startServer(options);
  const SMTP_URL = `${scheme}://me%3A1:12/cd+e#f:@100%@remote.invalid`;
  await expect(mailer({ SMTP_URL }).verify()).rejects.toThrow(/certificate/);
  await mailer({ SMTP_URL: SMTP_URL + TRUSTING }).send("ada@example.com", MAIL);
  expect(logins).toEqual([{ username: "me:1", password: "12/cd+e#f:@100%", secure: true }]);
});
