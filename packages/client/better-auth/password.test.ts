import { expect, test } from "vitest";
import { apiOf } from "@/lib/testing/api";
import { APP, startBetterAuth } from "@/lib/testing/better-auth";
import { ELEVATED, HIGHEST, PASSWORD } from "@/lib/testing/harness";

const ADA = "ada@example.com";
const other = (code) => String((Number(code) + 1) % 1e6).padStart(6, "0");

test("an honest user is asked about after the password check, under their own id", async () => {
  const t = await startBetterAuth({ options: { metadataOf: ({ name }) => ({ name }) } });
  const ada = t.newBrowser();
  const { id } = (await ada.signUp(ADA)).data.user;
  await ada.client.signOut();
  expect((await ada.logIn(ADA, { password: "not the password" })).error.status).toBe(401);
  await ada.logIn(ADA);
  await ada.client.changePassword({
    currentPassword: PASSWORD,
    newPassword: "another long password",
    revokeOtherSessions: true,
  });

  expect((await ada.user()).id).toBe(id);
  expect(await t.history()).toEqual(["registration allow success", "login allow success"]);
  expect(t.attempts.map((attempt) => attempt.external_id)).toEqual([id, id]);
  expect((await t.rows("attempts"))[0]).toMatchObject({
    ip: "203.0.113.7",
    referrer: `${APP}/login`,
    deviceId: expect.stringContaining("laptop"),
    radarSessionState: "sent",
    metadata: { name: "Ada" },
  });
  expect((await ada.client.gatehouse.access()).data).toMatchObject({
    state: "ok",
    free_credit: "granted",
  });
  expect((await t.newBrowser().client.gatehouse.access()).error.status).toBe(401);
  expect([t.warnings, t.stored("verification")]).toEqual([[], []]);
});

test("a blocked sign-up stores no user, and a second try has the same Customer", async () => {
  const t = await startBetterAuth();
  for (let round = 0; round < 2; round++)
    expect((await t.newBrowser().signUp(HIGHEST)).error).toMatchObject({
      status: 403,
      code: "GATEHOUSE_BLOCKED",
    });
  expect([t.stored("user"), t.all("customer").length]).toEqual([[], 1]);
  expect(await t.history()).toEqual(Array(2).fill("registration block failed"));
});

test("a challenged sign-up has no session until its code passes, and the code passes once", async () => {
  const t = await startBetterAuth({ session: { cookieCache: { enabled: true } } });
  const shown = [];
  const ada = t.newBrowser("laptop", { onChallenge: ({ url }) => void shown.push(url) });
  const { error } = await ada.signUp(ELEVATED, { callbackURL: "/welcome" });
  expect(error).toMatchObject({ status: 401, code: "GATEHOUSE_CHALLENGE" });
  expect(shown).toEqual([`${APP}/api/auth/gatehouse/verify`]);
  const first = await t.code();
  expect(t.smtp.mails.at(-1).subject).toContain("Notes");
  expect((await ada.enter(other(first))).error.code).toBe("GATEHOUSE_CODE_WRONG");
  expect([await ada.user(), t.stored("session")]).toEqual([null, []]);

  const copy = t.newBrowser();
  for (const pair of ada.cookies) copy.cookies.set(...pair);
  t.advance(60_000);
  expect((await ada.client.gatehouse.sendCode()).data).toEqual({ sent: true });
  const code = await t.code();
  expect((await ada.enter(code)).data).toEqual({ returnTo: `${APP}/welcome` });
  expect((await ada.user()).email).toBe(ELEVATED);
  expect((await copy.enter(code)).error.code).toBe("GATEHOUSE_CODE_OVER");
  expect(await t.history()).toEqual(["registration challenge success"]);
  expect([t.stored("session").length, t.stored("verification")]).toEqual([1, []]);
});

test("passing the code of a highest-risk login ends the other sessions, and no other code does", async () => {
  const t = await startBetterAuth();
  const first = t.newBrowser();
  await first.signUp(ADA);
  for (const device of ["b", "c"]) await t.newBrowser(device).logIn(ADA);
  const [fourth, fifth] = [t.newBrowser("d"), t.newBrowser("e")];
  await fourth.logIn(ADA);
  await fourth.enter(await t.code());
  await fifth.logIn(ADA);
  expect(t.attempts.slice(3).map(({ evaluation }) => evaluation.risk_level)).toEqual([
    "elevated",
    "highest",
  ]);
  expect(t.stored("session")).toHaveLength(4);
  await fifth.enter(await t.code());
  expect([await first.user(), (await fifth.user()).email]).toEqual([null, ADA]);
  expect([t.stored("session").length, t.warnings]).toEqual([1, []]);
});

test("a passed code leaves Better Auth's own headers alone, since later versions merge ours into them", async () => {
  let plugin;
  const t = await startBetterAuth({ plugins: (ours) => [(plugin = ours)] });
  const ada = t.newBrowser();
  await ada.signUp(ELEVATED);
  const context = { ...(await t.auth.$context), responseHeaders: new Headers() };
  const { headers } = await plugin.endpoints.verifyGatehouseCode({
    context,
    headers: new Headers({ cookie: [...ada.cookies].map((pair) => pair.join("=")).join("; ") }),
    body: { code: await t.code() },
    returnHeaders: true,
  });
  expect(headers.get("set-cookie")).toContain("session_token");
  expect([...context.responseHeaders]).toEqual([]);
});

test("logging in is no way around a sign-up's challenge", async () => {
  const t = await startBetterAuth();
  // Without a Radar Session a sign-up is challenged. With one, a login alone would be allowed.
  await t.newBrowser("laptop", { collect: async () => ({}) }).signUp(ADA);
  await t.newBrowser().logIn(ADA);
  expect(t.attempts.map(({ type }) => type)).toEqual(["registration", "registration"]);
});

test("the ready page finishes a login, keeps 'remember me' off, and refuses another site's form", async () => {
  const t = await startBetterAuth();
  const ada = t.newBrowser();
  await ada.signUp(ADA);
  const phone = t.newBrowser("phone", { collect: () => Promise.reject(new Error("Blocked")) });
  const { url } = (await phone.logIn(ADA, { rememberMe: false, callbackURL: "/notes" })).error;
  const [, csrf] = /name="csrf" value="([^"]+)/.exec(await (await phone.open(url)).text());
  const body = new URLSearchParams({ csrf, code: await t.code() });
  const post = (headers) => phone.open(url, { method: "POST", body, headers });

  expect((await post({ origin: "http://127.0.0.1:4001" })).status).toBe(403);
  const passed = await post();
  expect([passed.status, passed.headers.get("location")]).toEqual([303, `${APP}/notes`]);
  expect(passed.headers.getSetCookie().find((line) => /session_token/.test(line))).not.toMatch(
    /Max-Age/,
  );
  expect((await phone.user()).email).toBe(ADA);
});

test("an outage lets people in, but passes neither a code nor a made-up cookie", async () => {
  const t = await startBetterAuth();
  const held = t.newBrowser("phone");
  await held.signUp(ELEVATED);
  const code = await t.code();
  t.link.answer = (request) => request.destroy();

  for (const typed of [code, other(code)])
    expect((await held.enter(typed)).error.code).toBe("GATEHOUSE_CODE_UNCHECKED");
  const forger = t.newBrowser();
  forger.cookies.set("gatehouse-pending.0", "A".repeat(300));
  expect((await forger.enter(code)).error.code).toBe("GATEHOUSE_CODE_OVER");
  expect(t.stored("session")).toEqual([]);

  const ada = t.newBrowser();
  await ada.signUp(ADA);
  expect((await ada.client.gatehouse.access()).data).toMatchObject({
    state: "ok",
    failed_open: true,
  });
  expect(t.warnings).toContainEqual(expect.stringContaining("Letting a user in unchecked"));
  t.link.answer = null;
  expect((await held.enter(code)).error).toBeNull();
});

test.each([
  [{}, undefined, 1],
  [{ failOpen: false }, "GATEHOUSE_UNAVAILABLE", 0],
])("when Gatehouse is slow, %j gives the error %s", async (options, code, users) => {
  const t = await startBetterAuth({ options: { deadlineMs: 100, ...options } });
  t.link.answer = () => {};
  expect((await t.newBrowser().signUp(ADA)).error?.code).toBe(code);
  expect(t.stored("user")).toHaveLength(users);
});

test("a wrong key lets nobody in, and signals that make no sense fail no request", async () => {
  const wrong = await startBetterAuth({ options: { key: "gh_wrong" } });
  expect((await wrong.newBrowser().signUp(ADA)).error).not.toBeNull();
  expect(wrong.stored("user")).toEqual([]);

  const t = await startBetterAuth();
  for (const [n, signals] of [null, "text", { device_id: "x".repeat(70_000) }].entries()) {
    const browser = t.newBrowser("laptop", { collect: async () => signals });
    expect((await browser.signUp(`user${n}@example.com`)).error.code).toBe("GATEHOUSE_CHALLENGE");
  }
});

test("a login that the app itself refuses is reported as failed", async () => {
  const t = await startBetterAuth({
    emailAndPassword: { autoSignIn: false },
    databaseHooks: { session: { create: { before: async () => false } } },
  });
  const ada = t.newBrowser();
  await ada.signUp(ADA);
  await ada.logIn(ADA);
  expect(await t.history()).toEqual(["registration allow success", "login allow failed"]);
});

test.each([
  ["uuid", ADA],
  ["serial", ADA],
  ["serial", ELEVATED],
])("with %s ids, %s has one account under the user's id", async (generateId, email) => {
  const t = await startBetterAuth({ advanced: { database: { generateId } } });
  const ada = t.newBrowser();
  if ((await ada.signUp(email)).error) await ada.enter(await t.code());
  const { id } = await ada.user();
  expect((await t.rows("accounts")).map(({ externalId }) => externalId)).toEqual([id]);
  expect(t.all("customer")).toHaveLength(1);
});

test.each([
  ["all", []],
  ["decide", [expect.stringContaining("Could not erase")]],
])("a user can leave with a key of scope %s", async (scope, warnings) => {
  const t = await startBetterAuth({ scope, user: { deleteUser: { enabled: true } } });
  const ada = t.newBrowser();
  await ada.signUp(ADA);
  await ada.client.deleteUser({ password: PASSWORD });
  expect([t.stored("user"), t.warnings]).toEqual([[], warnings]);
  expect((await t.rows("accounts"))[0].email === ADA).toBe(scope === "decide");

  const { id } = (await t.newBrowser("phone").signUp(ADA)).data.user;
  const access = await t.auth.api.getUserAccess({ body: { userId: id } });
  expect([access.free_credit, t.all("customer").length]).toEqual(["withheld", 2]);
});

test("a ban ends the user's sessions, and refuses the next login", async () => {
  const t = await startBetterAuth();
  const ada = t.newBrowser();
  await ada.signUp(ELEVATED);
  await ada.enter(await t.code());
  const [{ id }] = await t.rows("cases");
  await (await apiOf(t)).call(`POST /cases/${id}/resolution`, { verdict: "abuse", ban: true });
  expect((await ada.client.gatehouse.access()).data.state).toBe("banned");
  expect((await ada.logIn(ELEVATED)).error.code).toBe("GATEHOUSE_BLOCKED");
  expect(t.stored("session")).toEqual([]);
});
