/**
 * Finds every page, route and server action in the build, and calls each as six callers. A route
 * that others than admins may use belongs in support/every-route/who-may-use.ts.
 */
import path from "node:path";
import Sqlite from "better-sqlite3";
import { launch, serve } from "@/lib/testing/command";
import { findRoutes } from "./support/every-route/find-routes";
import { BODIES, fieldsFor, valuesFor } from "./support/every-route/inputs";
import { isRefusal, knock } from "./support/every-route/knock";
import { ADMINS_SECRET, populate, VICTIM } from "./support/every-route/populate";
import { FOR_CUSTOMERS, MAY_USE, PUBLIC } from "./support/every-route/who-may-use";
import { expect, test as base } from "./support/fixtures";
import { ADMIN } from "./support/person";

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
