/** Simulated people, and their ways in. Each of the stage's is new, so that no rule holds an earlier one against them. */
import { randomBytes, randomInt } from "node:crypto";
import { getAttempt, type Attempt } from "@/db/queries/attempts/attempts";
import { findNewestChallenge } from "@/db/queries/attempts/challenges";
import type { Member } from "@/lib/auth/sessions";
import { codeOf } from "@/lib/auth/signing";
import type { Visitor } from "@/lib/auth/visitor";
import type { Company } from "@/lib/demo/simulator/company";
import { decideAttempt, recordApiOutcome, type ApiAttempt } from "@/lib/gate/api-attempt";
import { enterCode } from "@/lib/gate/challenge";
import { logIn } from "@/lib/gate/log-in";
import { signUp } from "@/lib/gate/sign-up";
import { beginCardSetup, finishCardSetup } from "@/lib/plan/wallet";
import { newId } from "@/lib/platform/ids";
import { fail, ok, type Result } from "@/lib/platform/messages";
import type { AttemptType } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";

export const PASSWORD = "simulated-password";

const TRADES = ["florist", "joinery", "clinic", "brewery", "gallery", "garage", "tailor"];

const CHROME =
  "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/142.0.0.0 Safari/537.36";

const hex = (bytes: number): string => randomBytes(bytes).toString("hex");

export const newDomain = (name = TRADES[randomInt(TRADES.length)]): string =>
  `${name}-${hex(3)}.example`;

/** On a network of its own, in the range that is kept for documentation. */
export const newBrowser = (): Visitor => ({
  deviceId: `dev_stage${hex(6)}`,
  ip: `2001:db8:${[1, 2].map(() => randomInt(0x1000, 0x10000).toString(16)).join(":")}::1`,
  userAgent: CHROME,
});

export interface Manner {
  password?: string;
  /** Leaves when asked for a code. */
  givesUp?: boolean;
}

/** Goes through our own form, and passes its code if there is one. Returns the session's token. */
export async function enter(
  services: Services,
  company: Company,
  type: AttemptType,
  email: string,
  browser: Visitor,
  { password = PASSWORD, givesUp = false }: Manner = {},
): Promise<Result<string>> {
  const radarSession = company.radarSession(browser.deviceId);
  const submission = { email, password, radarSession };
  let step = await (type === "login" ? logIn : signUp)(services, submission, browser);
  const challenge =
    step.ok &&
    step.value.next === "verify" &&
    !givesUp &&
    (await findNewestChallenge(services.db.read, browser.deviceId));
  if (challenge) step = await enterCode(services, codeOf(services.secret, challenge), browser);
  if (!step.ok) return step;
  return step.value.next === "account" ? ok(step.value.token) : fail("code_needed");
}

/** Another app says how the attempt ended. Whoever is asked for a code passes it, unless they give up. */
export async function finishInApp(
  services: Services,
  { id, decision }: Attempt,
  { givesUp = false }: Manner = {},
): Promise<void> {
  const fails = givesUp && decision === "challenge";
  const result = decision === "block" ? "blocked" : fails ? "challenge_failed" : "success";
  await recordApiOutcome(services, id, result);
}

/** Goes through another app, which calls the API. Returns the attempt as it was decided. */
export async function enterApp(
  services: Services,
  visit: Omit<ApiAttempt, "id" | "externalId">,
  manner?: Manner,
): Promise<Attempt> {
  const id = newId("att");
  await decideAttempt(services, { id, externalId: null, ...visit });
  const attempt = await getAttempt(services.db.read, id);
  await finishInApp(services, attempt, manner);
  return attempt;
}

/** What a customer does in their area, with the simulator in place of Stripe.js. */
export async function saveCard(
  services: Services,
  company: Company,
  member: Member,
  { card, holder }: { card: string; holder: string },
): Promise<Result<unknown>> {
  const secret = await beginCardSetup(services, member);
  if (!secret.ok) return secret;
  const intent = company.confirmSetup(secret.value, card);
  company.personalise(company.store.get("setup_intent", intent).payment_method, holder);
  return finishCardSetup(services, member, intent);
}
