/**
 * Finds every page, route and server action in the build, and calls each as six callers. What no
 * list below names must refuse all six, so a new route for admins needs no entry.
 *
 * A page or route is named "METHOD /path", and an action "folder exportedName".
 */
import { readFileSync } from "node:fs";
import path from "node:path";
import Sqlite from "better-sqlite3";
import flight from "next/dist/compiled/react-server-dom-webpack/client.edge.js";
import { packageRoot } from "@/lib/platform/package-root";
import { DEFAULT_POLICY } from "@/lib/risk/policy";
import { fieldsOf } from "@/lib/risk/policy-fields";
import { CONDITIONS } from "@/lib/services/demo";
import { launch, serve } from "@/lib/testing/command";
import { expect, test as base } from "./support/fixtures";
import { ADMIN, PASSWORD } from "./support/person";

const named = (prefix, names) =>
  names
    .trim()
    .split(/\s+/)
    .map((name) => `${prefix} ${name}`);

const PUBLIC = [
  ...named(
    "GET",
    "/ /signup /login /verify /verify/address /forgot /reset /confirm /pay /admin/login",
  ),
  ...named("GET", "/_not-found /_global-error /api/health /api/v1/openapi.json"),
  ...named(
    "app/(auth)",
    "signUpAction logInAction verifyAction resendAction forgotAction resetAction operatorLogInAction",
  ),
  ...named(
    "app/(auth)",
    "socialLoginAction singleSignOnAction correctAddressAction continueAction confirmAction",
  ),
  "GET /api/auth/callback/[provider]",
  "app/account logOutAction",
  "app/admin operatorLogOutAction",
];

const FOR_CUSTOMERS = [
  ...named("GET", "/account /account/devices"),
  ...named(
    "app/account",
    `spendAction beginCardAction finishCardAction removeCardAction subscribeAction renewalAction
     prepayAction checkPrepaymentAction signOutAction passwordAction closeAccountAction
     resendConfirmationAction`,
  ),
];

const FOR_REVIEWERS = [
  ...named(
    "GET",
    `/admin /admin/accounts /admin/accounts/[id] /admin/audit /admin/cases /admin/cases/export
     /admin/evaluations /admin/evaluations/export /admin/health /admin/lists /admin/payments
     /admin/policy /admin/policy/versions /admin/scans /admin/scans/export /admin/scans/runs
     /admin/search /admin/search/matches /admin/security /admin/settings/client /admin/team
     /admin/rules /admin/savings /admin/scans/prepayments`,
  ),
  ...named(
    "app/admin",
    `scanNowAction stopRunAction retryJobsAction evaluatePaymentAction restrictAction liftAction
     quoteAction earlyInvoiceAction endSessionsAction liftBanAction creditAction letInAction`,
  ),
  ...named("app/admin/cases", "resolveAction banClusterAction undoAction assignAction noteAction"),
  ...named("app/admin/cases", "resolveRingAction undoRingAction assignRingAction"),
  "POST /admin/lists/import",
  ...named("app/admin/lists", "addEntryAction removeEntryAction"),
  ...named(
    "app/(auth)/admin/security",
    "operatorPasswordAction enableTotpAction disableTotpAction operatorSignOutAction",
  ),
];

const FOR_ANY_KEY = [
  ...named("GET", "/api/metrics /api/v1/attempts/{id} /api/v1/customers/{customer}/access"),
  "GET /api/v1/accounts/{external_id}/access",
  ...named(
    "POST",
    `/api/v1/attempts /api/v1/attempts/{id}/outcome /api/v1/customers/{customer}/scan
     /api/v1/attempts/{id}/code /api/v1/attempts/{id}/code/check /api/v1/payment_evaluations`,
  ),
];

const FOR_KEYS_OF_SCOPE_ALL = [
  ...named("GET", "/api/v1/attempts /api/v1/cases /api/v1/rings /api/v1/scans"),
  "POST /api/v1/rings/{id}/resolution",
  "POST /api/v1/cases/{id}/resolution",
  "DELETE /api/v1/accounts/{external_id}",
];

/** The owner is the victim, whose ids all six send. */
const MAY_USE = {
  stranger: [],
  owner: FOR_CUSTOMERS,
  "another customer": FOR_CUSTOMERS,
  reviewer: FOR_REVIEWERS,
  "key of scope decide": FOR_ANY_KEY,
  "key of scope all": [...FOR_ANY_KEY, ...FOR_KEYS_OF_SCOPE_ALL],
};

const VICTIM = "victim.of.a.leak@example.com";
/** Part of the outgoing webhook's address, which not even a reviewer may see. */
const ADMINS_SECRET = "only-admins-know-this";

/** One form for all actions: each reads its own fields. */
const fieldsFor = (ids) => ({
  ...fieldsOf({ ...DEFAULT_POLICY, deviceCap: 9 }),
  ...ids,
  ids: ids.case,
  token: `${ids.customer}-9999999999999.forged`,
  email: "newcomer@example.com",
  password: "a guess at a password",
  current: "a guess at a password",
  code: "123456",
  role: "admin",
  name: "Made in passing",
  scope: "all",
  url: "",
  verdict: "abuse",
  kind: "paused",
  reason: "A reason",
  text: "A note",
  list: "block",
  value: "blocked.example",
  units: "1",
  base: "1",
  version: "1",
  period_start: "1",
  condition: CONDITIONS[0],
});

/** For the actions that take plain values. */
function valuesFor({ subscription, setupIntent, token }) {
  const order = { amount: 8400, prepaid: 0, radarSession: "", setupIntent };
  return {
    "app/admin quoteAction": [subscription],
    "app/account finishCardAction": [setupIntent],
    "app/account prepayAction": [order],
    "app/pay payAction": [token, order],
    "app/pay checkPayAction": [token],
    "app/pay otherCardAction": [token],
  };
}

const BODIES = {
  "POST /api/v1/attempts": { type: "login", email: "elsewhere@example.com" },
  "POST /api/v1/attempts/{id}/outcome": { outcome: "success" },
  "POST /api/v1/attempts/{id}/code/check": { code: "123456" },
  "POST /api/v1/cases/{id}/resolution": { verdict: "legitimate" },
  "POST /api/v1/rings/{id}/resolution": { verdict: "legitimate" },
};

/** A path's parameter is the victim's id of the kind that the segment before it names. */
const fill = (pattern, ids) =>
  pattern.replace(/(\w+?)s?\/(\[[^/]+\]|\{\w+\})/g, (whole, kind, parameter) =>
    whole.replace(parameter, ids[kind] ?? ids.account),
  );

const manifest = (name) =>
  JSON.parse(readFileSync(path.join(packageRoot, ".next", "server", `${name}-manifest.json`)));

const urlOf = (entry) => entry.replace(/\/\([^/]+\)|\/(page|route)$/g, "") || "/";

async function findRoutes(origin) {
  const byUrl = (method, url, more) => ({ name: `${method} ${url}`, method, url, ...more });
  const inNext = Object.keys(manifest("app-paths")).flatMap((entry) => {
    const source = `app${entry}`;
    // A page is rendered with its layouts on a visit, and alone after a click.
    if (entry.endsWith("/page"))
      return [false, true].map((alone) => byUrl("GET", urlOf(entry), { source, alone }));
    // The manifest doesn't say which methods a route has. The others answer 405.
    return ["GET", "POST", "PUT", "PATCH", "DELETE"].map((method) =>
      byUrl(method, urlOf(entry), { source }),
    );
  });
  const { paths } = await (await fetch(`${origin}/api/v1/openapi.json`)).json();
  const inApi = Object.entries({ ...paths, "/api/v1/openapi.json": { get: {} } }).flatMap(
    ([url, methods]) => Object.keys(methods).map((method) => byUrl(method.toUpperCase(), url)),
  );
  const actions = Object.entries(manifest("server-reference").node).map(([action, entry]) => ({
    name: `${path.posix.dirname(entry.filename)} ${entry.exportedName}`,
    method: "POST",
    url: urlOf(Object.keys(entry.workers).at(-1).slice("app".length)),
    source: entry.filename,
    action,
  }));
  return [...inNext, ...inApi, ...actions];
}

/** Tells Next that the browser has the page's layouts already, so that their checks don't run. */
function afterAClick(source) {
  const folders = source
    .replace(/\/\[.*|\/page$/, "")
    .split("/")
    .slice(1);
  const tree = ["", ...folders].reduceRight(
    (children, folder) => [folder, { children }],
    ["elsewhere", {}],
  );
  return { RSC: "1", "Next-Router-State-Tree": encodeURIComponent(JSON.stringify(tree)) };
}

async function knock(origin, route, caller, fields) {
  const headers = { Origin: origin, "User-Agent": "Mozilla/5.0 Firefox/140.0", ...caller };
  let url = fill(route.url, fields);
  let body;
  if (route.action) {
    const form = new FormData();
    for (const [name, value] of Object.entries(fields)) form.set(name, value);
    // Twice, it suits both (form) and (previous, form).
    body = await flight.encodeReply(valuesFor(fields)[route.name] ?? [form, form]);
    headers["Next-Action"] = route.action;
  } else if (route.method !== "GET") {
    body = JSON.stringify(BODIES[route.name] ?? {});
  } else if (!url.startsWith("/api/")) {
    url += `?q=victim&token=${fields.token}`;
  }
  if (route.alone) Object.assign(headers, afterAClick(route.source));
  const send = (to) =>
    fetch(origin + to, { method: route.method, headers, body, redirect: "manual" });
  let response = await send(url);
  // Next first sends such a request to an address that caches can tell from the page's.
  if (response.headers.get("location")?.includes("_rsc"))
    response = await send(response.headers.get("location"));
  return { status: response.status, headers: response.headers, text: await response.text() };
}

function isRefusal(route, { status, headers, text }) {
  const sentTo =
    headers.get("x-action-redirect") ??
    headers.get("location") ??
    // After an action the page is rendered too, and its refusal is not the action's.
    (route.action ? "" : /NEXT_REDIRECT;\w+;([^;]+)/.exec(text)?.[1]);
  if (/^(\/admin)?\/login(;|$)/.test(sentTo ?? "")) return true;
  if (route.action)
    return (
      (status === 404 && !headers.has("x-nextjs-action-not-found")) ||
      /"(error|code)":"(admins_only|pay_link_spent)"/.test(text)
    );
  return (
    [401, 403, 404, 405].includes(status) ||
    /NEXT_HTTP_ERROR_FALLBACK;40[134]|Only an admin can see|"code":"bad_signature"/.test(text)
  );
}

// Without a worker, nothing but a request changes the database.
const test = base.extend({
  site: async ({ outside }, provide) => {
    const settings = {
      ...outside.settings,
      ADMIN_EMAIL: ADMIN.email,
      ADMIN_PASSWORD: ADMIN.password,
    };
    const server = await serve(settings, ["--no-worker"]);
    const db = new Sqlite(path.join(settings.DATA_DIR, "gatehouse.db"), { readonly: true });
    await provide({ origin: server.url, db, command: (...args) => launch(args, settings).done });
    db.close();
    const { stderr } = await server.stop();
    expect(
      stderr.split("\n").filter((line) => line && !/^\{"level":"(info|warn)"/.test(line)),
      "errors in the log",
    ).toEqual([]);
  },
});

/** Every row of every table, but for when a key was last used. */
const rowsOf = (db) =>
  db
    .prepare("select name from sqlite_schema where type = 'table'")
    .pluck()
    .all()
    .flatMap((table) =>
      db
        .prepare(`select * from "${table}"`)
        .all()
        .map((row) => `${table} ${JSON.stringify({ ...row, last_used_at: undefined })}`),
    );

/** Makes the callers and the victim by the same calls that are then tried, which shows that those arrive. */
async function populate({ origin, db, command }, { company }, routes) {
  const one = (query, ...values) =>
    db
      .prepare(query)
      .pluck()
      .get(...values);
  const call = (name, caller, fields = {}) =>
    knock(
      origin,
      routes.find((route) => route.name === name),
      caller,
      fields,
    );
  const enter = async (action, email, password = PASSWORD) => {
    const fields = { email, password, radar_session: company.radarSession(email) };
    const { headers } = await call(`app/(auth) ${action}`, {}, fields);
    expect(headers.get("x-action-redirect"), email).toMatch(/^\/(account|admin);/);
    return {
      Cookie: headers
        .getSetCookie()
        .map((cookie) => cookie.split(";")[0])
        .join("; "),
    };
  };
  const admin = await enter("operatorLogInAction", ADMIN.email, ADMIN.password);
  const secretOf = async (name, fields) =>
    /"notice":"(\w+)"/.exec((await call(name, admin, fields)).text)[1];
  const keyOf = async (scope) => ({
    Authorization: `Bearer ${await secretOf("app/admin/settings createKeyAction", { name: scope, scope })}`,
  });
  const added = await command("operator", "add", "reviewer@example.com", "--role", "reviewer");
  const [, password] = /Password: (\S+)/.exec(added.stdout);
  const logInReviewer = () => enter("operatorLogInAction", "reviewer@example.com", password);
  await secretOf("app/admin/team inviteAction", { email: "colleague@example.com" });
  await call("app/admin/settings endpointAction", admin, { url: `${origin}/${ADMINS_SECRET}` });
  await call("app/admin/lists addEntryAction", admin, { list: "block", value: "listed.example" });
  await secretOf("app/admin/settings createKeyAction", { name: "spare" });

  await enter("signUpAction", VICTIM);
  const account = one("select id from accounts where email = ?", VICTIM);
  const customer = one("select customer from accounts where id = ?", account);
  const device = one("select device_id from sessions where account_id = ?", account);
  const callers = {
    stranger: {},
    owner: await enter("logInAction", VICTIM),
    "another customer": await enter("signUpAction", "other@example.com"),
    reviewer: await logInReviewer(),
    "key of scope decide": await keyOf("decide"),
    "key of scope all": await keyOf("all"),
  };
  for (const n of [1, 2, 3, 4])
    await fetch(`${origin}/api/v1/attempts`, {
      method: "POST",
      headers: callers["key of scope decide"],
      body: JSON.stringify({
        type: "registration",
        email: `farmer-${n}@example.com`,
        device_id: "farm",
      }),
    });
  const setup = await call("app/account beginCardAction", callers.owner);
  const { subscription } = company.subscribe({
    customer,
    card: "pm_card_riskLevelHighest",
    usage: 4200,
  });
  expect((await command("scan")).code).toBe(0);
  const ids = {
    account,
    customer,
    device,
    subscription,
    setupIntent: company.confirmSetup(/"value":"(seti_\w+)"/.exec(setup.text)[1], "pm_card_visa"),
    session: one("select id from sessions where device_id = ?", device),
    attempt: one("select id from attempts where account_id = ?", account),
    case: one("select id from cases where account_id = ?", account),
    ring: one("select id from rings"),
    restriction: one("select id from restrictions where account_id = ?", account),
    operator: one("select id from operators where email = 'colleague@example.com'"),
    key: one("select id from api_keys where name = 'spare'"),
    entry: one("select id from list_entries"),
    delivery: one("select id from deliveries"),
  };
  expect(
    Object.keys(ids).filter((kind) => !ids[kind]),
    "missing ids",
  ).toEqual([]);
  return { admin, callers, ids, logInReviewer, one };
}

test("every page, route and action refuses whoever is not listed for it", async ({
  site,
  outside,
}) => {
  const { origin, db } = site;
  const routes = await findRoutes(origin);
  const listed = [...PUBLIC, ...Object.values(MAY_USE).flat()];
  const gone = [...listed, ...Object.keys({ ...BODIES, ...valuesFor({}) })].filter(
    (name) => !routes.some((route) => route.name === name),
  );
  expect(gone, "listed, but not in the build").toEqual([]);

  const { admin, callers, ids, logInReviewer, one } = await populate(site, outside, routes);
  const fields = fieldsFor(ids);
  const faults = [];
  const among = (names) => routes.filter(({ name }) => names.includes(name));

  /** `refused` is left out for a public door, where a redirect to a login may be the answer. */
  async function check(route, who, { refused, hidden = [] }) {
    const reply = await knock(origin, route, callers[who] ?? admin, fields);
    const note = (fault) => faults.push(`${route.name}${route.alone ? " alone" : ""}: ${fault}`);
    if (refused !== undefined && isRefusal(route, reply) !== refused)
      note(`${refused ? "lets in" : "refuses"} the ${who} (${reply.status})`);
    for (const secret of hidden)
      if (reply.text.includes(secret)) note(`shows ${secret} to the ${who}`);
    return reply;
  }

  async function leavingAlone(read, route, work) {
    const before = read();
    await work();
    const after = read();
    const changed = [
      ...before.filter((row) => !after.includes(row)),
      ...after.filter((row) => !before.includes(row)),
    ];
    if (changed.length > 0) faults.push(`${route.name}: changes ${changed[0]}`);
  }
  const everything = () => [...rowsOf(db), `calls to Stripe ${outside.requests.length}`];
  const victims = () =>
    rowsOf(db).filter((row) => [ids.account, ids.customer].some((id) => row.includes(`:"${id}"`)));
  const secrets = [VICTIM, ADMINS_SECRET];

  // If Next rendered the layout after all, its check would cover for a page that has none.
  const withLayout = async (route) =>
    (await knock(origin, route, admin, fields)).text.includes("Skip to the content");
  expect(await Promise.all(among(["GET /admin/cases"]).map(withLayout))).toEqual([true, false]);

  // Refusals come first: as they change nothing, every session and id is good for all of them.
  for (const route of routes.filter(({ name }) => !PUBLIC.includes(name))) {
    const outsiders = Object.keys(callers).filter((who) => !MAY_USE[who].includes(route.name));
    // With an action's answer comes its page, on which a reviewer and the owner may see the victim.
    const hiddenFrom = (who) =>
      route.action && ["reviewer", "owner"].includes(who) ? [ADMINS_SECRET] : secrets;
    await leavingAlone(everything, route, () =>
      Promise.all(
        outsiders.map((who) => check(route, who, { refused: true, hidden: hiddenFrom(who) })),
      ),
    );
  }
  expect(faults).toEqual([]);

  // What is open to others gives them nothing of the victim's.
  for (const route of among(FOR_CUSTOMERS))
    await leavingAlone(victims, route, () =>
      check(route, "another customer", { refused: false, hidden: secrets }),
    );
  const others = Object.keys(callers).filter((who) => who !== "owner");
  for (const route of among(PUBLIC))
    await leavingAlone(victims, route, () =>
      Promise.all(others.map((who) => check(route, who, { hidden: secrets }))),
    );

  // The same calls get through for those who may make them, so no refusal was for a wrong call.
  const isRead = ({ method, url }) => method === "GET" && !listed.includes(`POST ${url}`);
  const forAdmins = routes.filter(
    (route) =>
      route.source?.startsWith("app/admin/") &&
      !listed.includes(route.name) &&
      (route.action || isRead(route)),
  );
  const shown = [];
  for (const route of forAdmins.filter(({ action }) => !action))
    shown.push((await check(route, "admin", { refused: false })).text);
  const hidden = [ADMINS_SECRET];
  for (const route of among(FOR_CUSTOMERS)) await check(route, "owner", { refused: false, hidden });
  expect(one("select ended_at from sessions where id = ?", ids.session)).not.toBeNull();
  for (const route of among(PUBLIC)) await check(route, "owner", { hidden });
  // Logging out was among the public routes.
  callers.reviewer = await logInReviewer();
  for (const who of ["reviewer", "key of scope decide", "key of scope all"])
    for (const route of among(MAY_USE[who]))
      shown.push((await check(route, who, { refused: false, hidden })).text);
  expect(secrets.filter((secret) => shown.some((text) => text.includes(secret)))).toEqual(secrets);
  expect(one("select text from case_notes where case_id = ?", ids.case)).toBe("A note");
  for (const route of forAdmins.filter(({ action }) => action))
    await check(route, "admin", { refused: false });

  expect(faults).toEqual([]);
  expect({
    keyRevoked: one("select revoked_at is not null from api_keys where id = ?", ids.key),
    operatorLeft: one("select count(*) from operators where id = ?", ids.operator),
  }).toEqual({ keyRevoked: 1, operatorLeft: 0 });
});
