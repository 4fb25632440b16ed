/** The stage's simulated people. Each is new, so that no rule holds an earlier one against them. */
import { randomBytes, randomInt } from "node:crypto";
import { findNewestChallenge } from "@/db/queries/attempts/challenges";
import { codeOf } from "@/lib/auth/signing";
import type { Visitor } from "@/lib/auth/visitor";
import type { Company } from "@/lib/demo/simulator/company";
import { enterCode } from "@/lib/gate/challenge";
import { logIn } from "@/lib/gate/log-in";
import { signUp } from "@/lib/gate/sign-up";
import { fail, ok, type Result } from "@/lib/platform/messages";
import type { AttemptType } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";

export const PASSWORD = "simulated-password";

const TRADES = ["florist", "joinery", "clinic", "brewery", "gallery", "garage", "tailor"];

const CHROME =
  "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/142.0.0.0 Safari/537.36";

export const hex = (bytes: number): string => randomBytes(bytes).toString("hex");

export const newDomain = (name = TRADES[randomInt(TRADES.length)]): string =>
  `${name}-${hex(3)}.example`;

/** On a network of its own, in the range that is kept for documentation. */
export const newBrowser = (): Visitor => ({
  deviceId: `dev_stage${hex(6)}`,
  ip: `2001:db8:${[1, 2].map(() => randomInt(0x1000, 0x10000).toString(16)).join(":")}::1`,
  userAgent: CHROME,
});

/** Goes through our own form, and passes its code if there is one. Returns the session's token. */
export async function enter(
  services: Services,
  company: Company,
  type: AttemptType,
  email: string,
  browser: Visitor,
): Promise<Result<string>> {
  const radarSession = company.radarSession(browser.deviceId);
  const submission = { email, password: PASSWORD, radarSession };
  let step = await (type === "login" ? logIn : signUp)(services, submission, browser);
  const challenge =
    step.ok &&
    step.value.next === "verify" &&
    (await findNewestChallenge(services.db.read, browser.deviceId));
  if (challenge) step = await enterCode(services, codeOf(services.secret, challenge), browser);
  if (!step.ok) return step;
  return step.value.next === "account" ? ok(step.value.token) : fail("code_needed");
}
