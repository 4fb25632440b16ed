/** A seeded installation with its server running, and the requests that the benchmarks make of it. */
import type { AttemptType } from "@/lib/risk/vocabulary";
import { ACCOUNT_APIS } from "@/lib/stripe/account-api";
import { call } from "./load";
import { built } from "./report";
import { ADMIN, type Rig, type Server } from "./rig";
import { seed } from "./seed";
import { deviceOf, emailOf, ipOf, USER_AGENT } from "./seed/people";

interface Reply {
  id: string;
  decision: string;
  evaluation: string | null;
}

export interface Site extends Server {
  settings: Record<string, string>;
  busiest: string;
  /** The operator's. */
  cookie: string;
  radarSession: string;
  api: (path: string, body: object, headers?: Record<string, string>) => Promise<Reply>;
  /** A new person's sign-up, or a login of one of the thousand who sign up first. */
  attempt: (type: AttemptType, more?: object, headers?: Record<string, string>) => Promise<Reply>;
}

/** Sends the login form as a browser without JavaScript would. */
async function logIn(url: string): Promise<string> {
  const page = await (await fetch(`${url}/admin/login`)).text();
  const body = new FormData();
  for (const [, name = "", value = ""] of page.matchAll(
    /<input type="hidden" name="([^"]+)"(?: value="([^"]*)")?/g,
  ))
    body.set(name, value.replaceAll("&quot;", '"'));
  body.set("email", ADMIN.email);
  body.set("password", ADMIN.password);
  const { headers } = await fetch(`${url}/admin/login`, {
    method: "POST",
    body,
    redirect: "manual",
    headers: { Origin: url },
  });
  return headers
    .getSetCookie()
    .map((cookie) => cookie.split(";")[0])
    .join("; ");
}

/** Stored attempts, with what it takes to call on them. */
export interface Seeded {
  settings: Record<string, string>;
  key: string;
  busiest: string;
  sessions: string[];
}

export async function seedSite(
  rig: Rig,
  attempts: number,
  more: Record<string, string> = {},
): Promise<Seeded> {
  process.stderr.write(`Storing ${attempts.toLocaleString("en-US")} attempts…\n`);
  const settings = { ...rig.settings(String(attempts)), ...more };
  const sessions = await rig.tellStripe<string[]>({ radarSessions: 1000 });
  const subscriber = await rig.tellStripe<string>("subscriber");
  const atStripe = { radarSession: sessions[0] ?? "", subscriber };
  return { settings, sessions, ...(await seed(settings, attempts, atStripe)) };
}

export async function openSite(
  rig: Rig,
  { settings, key, busiest, sessions }: Seeded,
): Promise<Site> {
  const [radarSession = ""] = sessions;
  const server = await rig.start([built("gatehouse.js"), "serve"], settings);
  const always = { Authorization: `Bearer ${key}`, "Content-Type": "application/json" };
  const api: Site["api"] = async (path, body, headers) =>
    JSON.parse(
      await call(`${server.url}/api/v1${path}`, { ...always, ...headers }, JSON.stringify(body)),
    ) as Reply;

  let sent = 0;
  const attempt: Site["attempt"] = async (type, given, headers) => {
    const n = ++sent;
    const person = 1 + (n % 999);
    const who =
      type === "login"
        ? { email: emailOf(person), device_id: deviceOf(person), ip: ipOf(person) }
        : {
            email: `new-${new URL(server.url).port}-${n}@example.com`,
            device_id: `new-${n}`,
            ip: ipOf(n),
          };

    const body = {
      type,
      ...who,
      radar_session: sessions[type === "login" ? person : n % 1000],
      user_agent: USER_AGENT,
      ...given,
    };
    const made = await api("/attempts", body, headers);
    if (!made.evaluation) throw new Error(`An attempt went unscored: ${JSON.stringify(made)}`);
    return made;
  };
  return {
    ...server,
    settings,
    busiest,
    radarSession,
    cookie: await logIn(server.url),
    api,
    attempt,
  };
}

/** What a login asks of Stripe. */
export function evaluationOf({ radarSession }: Site): {
  path: string;
  params?: object;
  apiVersion?: string;
} {
  const question = {
    type: "login",
    person: { email: emailOf(1) },
    radarSession,
    ip: "203.0.113.7",
    userAgent: USER_AGENT,
    occurredAt: Date.now(),
  } as const;
  const { path: at, params, apiVersion } = ACCOUNT_APIS.customer_evaluations.evaluate(question);
  return { path: at, params, apiVersion };
}
