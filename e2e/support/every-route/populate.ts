import { expect } from "../fixtures";
import { ADMIN, PASSWORD } from "../person";
import { knock } from "./knock";

export const VICTIM = "victim.of.a.leak@example.com";
/** Part of the outgoing webhook's address, which not even a reviewer may see. */
export const ADMINS_SECRET = "only-admins-know-this";

/** Makes the callers and the victim by the same calls that are then tried, which shows that those arrive. */
export async function populate({ origin, db, command }, { company }, routes) {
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
