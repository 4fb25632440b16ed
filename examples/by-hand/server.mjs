// A small app with a login of its own, which calls Gatehouse by hand and runs its own challenge.
// It keeps its users in memory and prints its mail, which a real app would not.
import { randomBytes, randomInt, scryptSync, timingSafeEqual } from "node:crypto";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { cleanCode, Gatehouse } from "gatehouse/client";

/** @typedef {{ email: string, salt: Buffer, hash: Buffer, customer: string | null, used: number }} User */
/** @typedef {{ email: string, password: string, code: string, radar_session?: string, device_id?: string, fingerprint?: string }} Body */
/** @typedef {{ body: Body, request: import("node:http").IncomingMessage, session: Session }} Call */
/** @typedef {{ user?: User, challenge?: { user: User, attempt: string | null, code: string } }} Session */
/** @typedef {{ message: string, link?: string | null }} Answer */

const {
  GATEHOUSE_URL = "http://127.0.0.1:3000",
  GATEHOUSE_KEY = "",
  GATEHOUSE_API_KEY = GATEHOUSE_KEY,
  STRIPE_PUBLISHABLE_KEY,
  EXAMPLE_PORT = "4000",
} = process.env;
const gatehouse = new Gatehouse({ url: GATEHOUSE_URL, key: GATEHOUSE_API_KEY });

const CENTS_PER_JOB = 100;
/** @type {Map<string, User>} */
const users = new Map();
/** @type {Map<string, Session>} */
const sessions = new Map();

/** @param {Session} session @param {User} user @param {string | null} attempt @returns {Promise<Answer>} */
async function letIn(session, user, attempt) {
  if ((users.get(user.email) ?? user) !== user) {
    await gatehouse.outcome(attempt, { outcome: "failed", reason: "other" });
    return { message: "This email has an account already." };
  }
  users.set(user.email, user);
  session.user = user;
  await gatehouse.outcome(attempt, { outcome: "success" });
  return { message: `Welcome. You are billed as ${user.customer ?? "nobody yet"}.` };
}

/** @param {"registration" | "login"} type @param {User} user @param {Call} call @returns {Promise<Answer>} */
async function passGate(type, user, { body, request, session }) {
  const attempt = await gatehouse.attempt({
    type,
    email: user.email,
    customer: user.customer,
    radar_session: body.radar_session,
    device_id: body.device_id,
    fingerprint: body.fingerprint,
    ip: request.socket.remoteAddress,
    user_agent: request.headers["user-agent"],
  });
  if (attempt.failed_open) console.warn(`Letting a user in unchecked: ${attempt.cause}`);
  // Radar links sign-ups, logins and payments by this id, so it is the Customer to bill.
  user.customer ??= attempt.customer;

  if (attempt.decision === "block") return { message: "We can’t let you in right now." };
  if (attempt.decision !== "challenge") return letIn(session, user, attempt.id);
  session.challenge = { user, attempt: attempt.id, code: String(randomInt(100_000, 1_000_000)) };
  console.log(`Mail to ${user.email}: your code is ${session.challenge.code}`);
  return { message: "Enter the code that we mailed you." };
}

/** @type {Record<string, (call: Call) => Promise<Answer>>} */
const ACTIONS = {
  async "/signup"(call) {
    const { email, password } = call.body;
    if (users.has(email)) return { message: "This email has an account already." };
    const salt = randomBytes(16);
    const user = { email, salt, hash: scryptSync(password, salt, 32), customer: null, used: 0 };
    return passGate("registration", user, call);
  },

  async "/login"(call) {
    const user = users.get(call.body.email);
    const right = user && timingSafeEqual(scryptSync(call.body.password, user.salt, 32), user.hash);
    return right
      ? passGate("login", user, call)
      : { message: "That email and password do not match." };
  },

  async "/verify"({ body, session }) {
    const { challenge } = session;
    delete session.challenge;
    if (!challenge) return { message: "Sign up or log in first." };
    if (cleanCode(String(body.code)) === challenge.code)
      return letIn(session, challenge.user, challenge.attempt);
    await gatehouse.outcome(challenge.attempt, { outcome: "failed", reason: "challenge_failed" });
    return { message: "That was not the code. Start again." };
  },

  async "/job"({ session: { user } }) {
    if (!user) return { message: "Sign up or log in first." };
    const access = user.customer ? await gatehouse.access(user.customer) : null;
    if (access?.state === "prepayment_required")
      return { message: "Please prepay to go on.", link: access.pay_url };
    if (access?.state === "paused" || access?.state === "banned")
      return { message: "Your usage is on hold." };
    if (user.used + CENTS_PER_JOB > (access?.amount ?? Infinity))
      return { message: "You have reached your limit.", link: access?.pay_url };
    user.used += CENTS_PER_JOB;
    return { message: `Done. That makes ${user.used / CENTS_PER_JOB} this period.` };
  },
};

// Without a publishable key this runs against the demo, whose stand-in takes the place of Stripe.js.
const page = readFileSync(new URL("index.html", import.meta.url), "utf8")
  .replace("PUBLISHABLE_KEY", STRIPE_PUBLISHABLE_KEY ?? "pk_test_simulated")
  .replace(
    "<!-- stand-in -->",
    STRIPE_PUBLISHABLE_KEY ? "" : `<script src="${GATEHOUSE_URL}/simulator/stripe.js"></script>`,
  );
const browserModule = readFileSync(new URL(import.meta.resolve("gatehouse/browser")));

createServer(async (request, response) => {
  const action = request.method === "POST" && ACTIONS[request.url ?? ""];
  if (request.url === "/gatehouse.js")
    return response.setHeader("Content-Type", "text/javascript").end(browserModule);
  if (!action) return response.setHeader("Content-Type", "text/html; charset=utf-8").end(page);
  try {
    // A new id with each answer, so that one planted before the login is of no use after it.
    const oldId = /\bsession=(\w+)/.exec(request.headers.cookie ?? "")?.[1] ?? "";
    const [id, session] = [randomBytes(16).toString("hex"), sessions.get(oldId) ?? {}];
    const answer = await action({
      body: /** @type {Body} */ (await json(request)),
      request,
      session,
    });
    sessions.delete(oldId);
    sessions.set(id, session);
    response
      .setHeader("Set-Cookie", `session=${id}; HttpOnly; SameSite=Strict`)
      .end(JSON.stringify(answer));
  } catch (error) {
    console.error(error);
    response.writeHead(500).end(JSON.stringify({ message: "Something went wrong." }));
  }
}).listen(Number(EXAMPLE_PORT), "127.0.0.1", () =>
  console.log(`The example is at http://127.0.0.1:${EXAMPLE_PORT}`),
);
