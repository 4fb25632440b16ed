/** One sign-up or login at a time, by a simulated visitor or by whoever is trying the demo. */
import { findNewestAttemptOn, type Attempt } from "@/db/queries/attempts/attempts";
import type { Visitor } from "@/lib/auth/visitor";
import type { Company } from "@/lib/demo/simulator/company";
import { readMailbox } from "@/lib/notify/mail/mailbox";
import { ok, type Result } from "@/lib/platform/messages";
import type { Services } from "@/lib/services";
import type { Arrival, GateScene, Visit, VisitorKind } from "@/lib/services/stage";
import { attemptSteps } from "./attempt-steps";
import { enter, newBrowser, newDomain, PASSWORD } from "./people";

const FARMERS_EARLIER_NAMES = ["trial", "credit", "bonus"];
const SHARERS_OTHER_LOGINS = 3;

/** Plays what the visitor did before today. Returns what they come for now. */
async function playPast(
  services: Services,
  company: Company,
  kind: VisitorKind,
  browser: Visitor,
): Promise<Result<Pick<Arrival, "type" | "email">>> {
  if (kind === "farmer") {
    for (const name of FARMERS_EARLIER_NAMES)
      await enter(services, company, "registration", `${name}@${newDomain("inbox")}`, browser);
    return ok({ type: "registration", email: `again@${newDomain("inbox")}` });
  }
  if (kind !== "sharer") return ok({ type: "registration", email: `owner@${newDomain()}` });
  const email = `team@${newDomain()}`;
  const signedUp = await enter(services, company, "registration", email, newBrowser());
  if (!signedUp.ok) return signedUp;
  for (let n = 0; n < SHARERS_OTHER_LOGINS; n++)
    await enter(services, company, "login", email, newBrowser());
  return ok({ type: "login", email });
}

/** As the visitor would: from the newest mail to their address. */
async function readCode({ config }: Services, attempt: Attempt): Promise<string | null> {
  if (attempt.codeMails?.at(-1)?.state !== "sent") return null;
  const codes = (await readMailbox(config.dataDir, 20))
    .filter(({ to }) => to.toLowerCase() === attempt.email?.toLowerCase())
    .flatMap(({ text }) => /code is (\d{6})/.exec(text)?.[1] ?? []);
  return codes[0] ?? null;
}

const stateOf = ({ outcome }: Attempt): Visit["state"] =>
  outcome === null ? "challenged" : outcome === "success" ? "let_in" : "stopped";

export function createGateScene(services: Services, company: Company): GateScene {
  let invited: Visitor | null = null;
  let followed: { browser: Visitor; simulated: boolean; since: number } | null = null;
  return {
    async invite(kind) {
      followed = null;
      const browser = newBrowser();
      const purpose = await playPast(services, company, kind, browser);
      if (!purpose.ok) return purpose;
      invited = browser;
      return ok({ kind, ...purpose.value, password: PASSWORD, deviceId: browser.deviceId });
    },
    follow(real, deviceId) {
      const browser = invited?.deviceId === deviceId ? invited : real;
      followed = { browser, simulated: browser !== real, since: services.now() };
      return browser;
    },
    browser: (real) => (followed?.simulated ? followed.browser : real),
    async read() {
      if (!followed) return null;
      const { browser, simulated, since } = followed;
      const attempt = await findNewestAttemptOn(services.db.read, browser.deviceId, since);
      if (!attempt) return null;
      const state = stateOf(attempt);
      return {
        attemptId: attempt.id,
        email: attempt.email ?? "",
        simulated,
        state,
        code: state === "challenged" ? await readCode(services, attempt) : null,
        steps: await attemptSteps(services.db.read, attempt),
      };
    },
  };
}
