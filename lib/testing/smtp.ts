import { once } from "node:events";
import { buffer } from "node:stream/consumers";
import PostalMime from "postal-mime";
import { SMTPServer } from "smtp-server";

/** A real SMTP server on loopback that keeps what it receives. */
export async function startSmtp() {
  const mails = [];
  const control = { refuseWith: 0 };
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: ["STARTTLS"],
    disableReverseLookup: true,
    closeTimeout: 100,
    onRcptTo: (_address, _session, done) =>
      done(
        control.refuseWith
          ? Object.assign(new Error("Not now"), { responseCode: control.refuseWith })
          : null,
      ),
    onData(stream, session, done) {
      const to = session.envelope.rcptTo.map(({ address }) => address);
      buffer(stream)
        .then((bytes) => PostalMime.parse(bytes))
        .then(({ subject, text }) => void mails.push({ to, subject, text }))
        .then(() => done(), done);
    },
  });
  // A client that is killed mid-session is the test's doing.
  server.on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `smtp://127.0.0.1:${server.server.address().port}`,
    mails,
    control,
    close: () => new Promise((resolve) => server.close(resolve)),
  };
}

export const codeIn = (mail) => /\b\d{6}\b/.exec(mail.text)[0];
export const linkIn = (mail) => /http\S+/.exec(mail.text)[0];
