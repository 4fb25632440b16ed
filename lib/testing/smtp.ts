import { once } from "node:events";
import { buffer } from "node:stream/consumers";
import PostalMime from "postal-mime";
import { SMTPServer } from "smtp-server";

const CONFIRMATION = "Confirm your email address";

/**
 * A real SMTP server on loopback that keeps what it receives. `control.refuseWith` is a code for every recipient.
 * `control.refuse` is `{ at, reply, to }`: the step, its reply or null for silence, and the one address if not all.
 */
export async function startSmtp() {
  const [mails, confirmations] = [[], []];
  const control = { refuseWith: 0, refuse: null };
  const refusal = (reply) =>
    Object.assign(new Error(reply.slice(4)), { responseCode: parseInt(reply) });
  function answer(step, done, goOn = done, address) {
    const { at, reply, to = address } = control.refuse ?? {};
    if (at !== step || to !== address) goOn();
    else if (reply) done(refusal(reply));
  }
  const server = new SMTPServer({
    authOptional: true,
    allowInsecureAuth: true,
    disabledCommands: ["STARTTLS"],
    disableReverseLookup: true,
    closeTimeout: 100,
    onConnect: (_session, done) => answer("greeting", done),
    onAuth: ({ username }, _session, done) =>
      answer("AUTH", done, () => done(null, { user: username })),
    onMailFrom: (_address, _session, done) => answer("MAIL FROM", done),
    onRcptTo: ({ address }, _session, done) =>
      control.refuseWith
        ? done(refusal(`${control.refuseWith} Not now`))
        : answer("RCPT", done, done, address),
    onData(stream, session, done) {
      const to = session.envelope.rcptTo.map(({ address }) => address);
      buffer(stream)
        .then((bytes) => PostalMime.parse(bytes))
        .then(({ subject, text }) =>
          answer("DATA", done, () => {
            (subject === CONFIRMATION ? confirmations : mails).push({ to, subject, text });
            done();
          }),
        )
        .catch(done);
    },
  });
  // A client that is killed mid-session is the test's doing.
  server.on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `smtp://127.0.0.1:${server.server.address().port}`,
    mails,
    /** Kept apart from `mails`, since one follows nearly every sign-up, and may overtake any other. */
    confirmations,
    control,
    close: () => new Promise((resolve) => server.close(resolve)),
  };
}

export const codeIn = (mail) => /\b\d{6}\b/.exec(mail.text)[0];
export const linkIn = (mail) => /http\S+/.exec(mail.text)[0];

/** The code as a right-to-left mail client may hand it over: in Persian digits, in two halves, between bidi marks. */
export const asPasted = (code) =>
  `\u202b${code.replace(/\d/g, (digit) => "۰۱۲۳۴۵۶۷۸۹"[digit]).replace(/.../, "$&\u00a0–")}\u202c`;
