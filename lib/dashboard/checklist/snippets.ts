/** What each step of the checklist offers to copy. A test holds the apps' code to the examples, line by line. */
import { NEEDED_EVENTS } from "@/lib/billing/event-types";
import { WEBHOOK_PATH } from "@/lib/billing/webhook";
import type { Config } from "@/lib/platform/config";
import type { Framework, StepName } from "@/lib/risk/vocabulary";
import { CLIENT_TARBALL } from "../client-package";

export interface Snippet {
  /** Where it goes. */
  title: string;
  code: string;
}

type Snippets = Partial<Record<StepName, Snippet[]>>;

const snippet = (title: string, code: string): Snippet => ({ title, code: code.trim() });

const INSTALL = snippet("In your app’s folder", `npm install ./${CLIENT_TARBALL}`);
const PAGES = "On your sign-up and login pages";
const OWN_SCRIPT = snippet(PAGES, '<script src="/gatehouse/browser.js"></script>');
const AFTER_PASSWORD = "After the password check, in place of opening the session";

const BETTER_AUTH = [
  snippet(
    "Where you call betterAuth",
    `
import { gatehouse } from "gatehouse-client/better-auth";

// Among its options:
plugins: [
  gatehouse(),
],`,
  ),
  snippet(
    "Where you call createAuthClient",
    `
import { gatehouseClient } from "gatehouse-client/better-auth/client";

// Among its options:
plugins: [
  gatehouseClient(),
],`,
  ),
];

const AUTHJS = [
  snippet(
    "In auth.ts, in place of the import from next-auth",
    `
import NextAuth from "gatehouse-client/authjs";

export const { handlers, auth, signIn, signOut, access } = NextAuth({
  // Your options, as they are. With passwords, have authorize return the user's createdAt too.
});`,
  ),
  snippet(PAGES, '<script src="/api/auth/gatehouse/browser.js" async />'),
];

const EXPRESS = [
  snippet(
    "Where you make the app",
    `
import { gatehouse } from "gatehouse-client/express";

const gate = gatehouse({
  secret,
  logIn({ user, data }, _request, response) {
    // Store a new user, keep user.customer, and open the session.
  },
});
app.use(express.urlencoded(), gate);`,
  ),
  snippet(
    AFTER_PASSWORD,
    `
// At a sign-up, the type is "registration".
return gate.enter(request, response, { type: "login", user, data: user, returnTo: "/account" });`,
  ),
  OWN_SCRIPT,
];

const WEB = [
  snippet(
    "Once, on your server",
    `
import { gatehouse } from "gatehouse-client/web";

const gate = gatehouse({
  secret,
  logIn({ user, data }) {
    // Store a new user, keep user.customer, and return the headers that open the session.
  },
});`,
  ),
  snippet(
    "First, for each request",
    `
const gates = await gate.handle(request);
if (gates) return gates;`,
  ),
  snippet(
    AFTER_PASSWORD,
    `
// The type is "registration" or "login", and ip is the visitor's address.
return gate.enter(request, { type, user, data: user, ip, returnTo: "/account" });`,
  ),
  OWN_SCRIPT,
];

const PYTHON = {
  attempt: snippet(
    "After the password check, with examples/python/gatehouse.py copied into your app",
    `
from gatehouse import Gatehouse

gatehouse = Gatehouse()
# Also send ip, user_agent, and the other values of the cookie gatehouse-signals.
attempt = gatehouse.attempt(type="registration", email=email, external_id=user_id, radar_session=radar_session)
if attempt["decision"] == "block":
    return "We can't let you in right now."`,
  ),
  outcome: snippet(
    "Once the user is in",
    `
# A challenge's outcome is recorded by gatehouse.check_code.
if attempt["decision"] != "challenge":
    gatehouse.outcome(attempt["id"], "success")`,
  ),
};

const curl = (url: string, body: object): string =>
  [
    `curl "${url}"`,
    '-H "Authorization: Bearer $GATEHOUSE_API_KEY"',
    `-d '${JSON.stringify(body, null, 2).replaceAll("\n", "\n  ")}'`,
  ].join(" \\\n  ");

function integrationOf(framework: Framework, appUrl: string): Snippets {
  const script = snippet(
    `${PAGES}. It keeps the signals in the cookie gatehouse-signals`,
    `<script src="${appUrl}/gatehouse.js"></script>`,
  );
  if (framework === "python")
    return { attempt: [script, PYTHON.attempt], outcome: [PYTHON.outcome] };
  if (framework === "http") {
    const attempts = `${appUrl}/api/v1/attempts`;
    const attempt = curl(attempts, {
      type: "registration",
      email: "ada@example.com",
      external_id: "user_1",
      ip: "203.0.113.7",
      radar_session: "FROM_THE_COOKIE",
      device_id: "FROM_THE_COOKIE",
    });
    const outcome = curl(`${attempts}/ATTEMPT_ID/outcome`, { outcome: "success" });
    return {
      attempt: [script, snippet("After the password check", attempt)],
      outcome: [snippet("Once the user is in", outcome)],
    };
  }
  const adapters = { "better-auth": BETTER_AUTH, authjs: AUTHJS, express: EXPRESS, web: WEB };
  return { attempt: [INSTALL, ...adapters[framework]] };
}

export function snippetsFor(framework: Framework, { appUrl, mode, stripe }: Config): Snippets {
  const publishable = snippet(
    "Missing from Gatehouse’s settings, and needed for Radar Sessions",
    `STRIPE_PUBLISHABLE_KEY=pk_${mode === "live" ? "live" : "test"}_…`,
  );
  return {
    keys: [
      ...(stripe?.publishableKey ? [] : [publishable]),
      snippet("In your app’s environment", `GATEHOUSE_URL=${appUrl}\nGATEHOUSE_API_KEY=gh_…`),
    ],
    webhook: [
      snippet("The destination’s URL", appUrl + WEBHOOK_PATH),
      snippet("Its events", NEEDED_EVENTS.join("\n")),
    ],
    ...integrationOf(framework, appUrl),
    import: [snippet("Where Gatehouse runs", "gatehouse import users.csv")],
    run: [snippet("Or where Gatehouse runs", "gatehouse scan")],
  };
}
