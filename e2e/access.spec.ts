import { request as httpRequest } from "node:http";
import { text } from "node:stream/consumers";
import { expect, test } from "./support/fixtures";
import { ADA, ADMIN, HIGHEST, PASSWORD } from "./support/person";

const PAGES = [
  "/admin",
  "/admin/evaluations",
  "/admin/scans",
  "/admin/scans/runs",
  "/admin/scans/prepayments",
  "/admin/savings",
  "/admin/rules",
  "/admin/cases",
  "/admin/accounts",
  "/admin/payments",
  "/admin/policy",
  "/admin/policy/versions",
  "/admin/lists",
  "/admin/audit",
  "/admin/team",
  "/admin/search?q=high",
  "/admin/security",
  "/admin/evaluations/export",
  "/admin/health",
  "/admin/settings",
];

test("a stranger and a customer are refused at the dashboard", async ({ newPerson, operator }) => {
  const [stranger, customer] = [await newPerson(), await newPerson()];
  await stranger.signUp(HIGHEST);
  await customer.signUp(ADA);
  await customer.isAt("/account");

  // What an operator's browser asks for on a click renders the page alone, without its layout.
  const clicked = operator.page.waitForRequest(/\/admin\/evaluations\?_rsc/);
  await operator.page.getByRole("link", { name: "Evaluations" }).click();
  const navigation = await clicked;
  const headers = Object.fromEntries(
    Object.entries(navigation.headers()).filter(([name]) => name !== "cookie"),
  );
  const replay = async ({ page }) => (await page.request.get(navigation.url(), { headers })).text();
  expect(await replay(operator)).toContain(HIGHEST);

  for (const person of [stranger, customer]) {
    expect(await replay(person)).not.toContain(HIGHEST);
    for (const path of PAGES) {
      const response = await person.page.request.get(path, { maxRedirects: 0 });
      expect([response.status(), response.headers().location]).toEqual([307, "/admin/login"]);
      expect(await response.text()).not.toContain(HIGHEST);
    }
  }
  await customer.logIn(ADA, PASSWORD, "/admin/login");
  await expect(customer.alert).toContainText("do not match");
  await customer.logIn(ADMIN.email, ADMIN.password);
  await expect(customer.alert).toContainText("do not match");
});

test("“Scan now” does nothing once the operator's session has ended", async ({
  operator,
  app,
  outside,
}) => {
  await operator.page.goto("/admin/scans");
  await expect(operator.button("Scan now")).toBeVisible();
  const { stdout } = await app.command("operator", "add", ADMIN.email);
  await operator.button("Scan now").click();
  await operator.isAt("/admin/login");
  await operator.logInAsOperator({
    email: ADMIN.email,
    password: /Password: (\S+)/.exec(stdout)[1],
  });
  await operator.page.goto("/admin/scans/runs");
  await expect(operator.main).toContainText("There has been no run yet");
  expect(outside.requestsTo("/v1/subscriptions")).toEqual([]);
});

test("Auth.js's routes give no session, and nothing of the demo exists", async ({
  visitor,
  newPerson,
}) => {
  await visitor.signUp(ADA);
  await visitor.isAt("/account");
  const { page } = await newPerson();
  const callback = await page.request.post("/api/auth/callback/credentials", {
    form: { email: ADA, password: PASSWORD },
  });
  expect([callback.status(), await page.context().cookies()]).toEqual([404, []]);
  for (const path of ["/api/auth/csrf", "/mailbox", "/simulator/stripe.js"])
    expect((await page.request.get(path)).status()).toBe(404);
  expect(await (await page.request.get("/")).text()).not.toMatch(/simulated/i);
});

test("scripts run by nonce only, and a body over 64 KB is refused", async ({ app }) => {
  const policy = async () =>
    (await fetch(`${app.url}/login`)).headers.get("content-security-policy");
  expect(await policy()).toMatch(
    /script-src 'self' 'nonce-[^']+' https:\/\/js.stripe.com https:\/\/\*.js.stripe.com;/,
  );
  expect(await policy()).not.toBe(await policy());

  const response = await fetch(`${app.url}/signup`, {
    method: "POST",
    body: "x".repeat(65 * 1024),
  });
  expect([response.status, await response.text()]).toEqual([413, expect.stringContaining("64 KB")]);
  const chunked = await new Promise((resolve, reject) => {
    const headers = { "Content-Type": "multipart/form-data; boundary=x" };
    httpRequest(`${app.url}/signup`, { method: "POST", headers }, resolve)
      .on("error", reject)
      .write("x".repeat(65 * 1024));
  });
  expect(chunked.statusCode).toBe(413);
});

for (const [proxies, client, warnings] of [
  ["", "127.0.0.1", 1],
  ["127.0.0.0/8", "203.0.113.7", 0],
]) {
  test.describe(`with TRUSTED_PROXIES=${proxies}`, () => {
    test.use({ settings: { TRUSTED_PROXIES: proxies } });
    test(`the client is ${client}`, async ({ newPerson, operator, app }) => {
      const visitor = await newPerson({
        userAgent: "<b>bold</b>",
        extraHTTPHeaders: { "X-Forwarded-For": "198.51.100.1, 203.0.113.7" },
      });
      await visitor.signUp(ADA);
      await visitor.isAt("/account");
      await operator.page.goto("/admin/evaluations");
      await operator.row(ADA).getByRole("link").click();
      await expect(operator.sheet).toContainText(`Address${client}User agent<b>bold</b>`);
      expect((await (await fetch(`${app.url}/api/health`)).json()).warnings).toHaveLength(warnings);
    });
  });
}

test("no path lets a client name its own device", async ({ newPerson, operator, app }) => {
  const visitor = await newPerson({ javaScriptEnabled: false });
  await visitor.signUp(ADA);
  await visitor.isAt("/verify");
  await operator.page.goto("/admin/evaluations");
  await operator.row(ADA).getByRole("link").click();
  const [device] = /dev_[a-z0-9]+/.exec(await operator.sheet.innerText());
  for (const path of [
    "/verify",
    "/_next/static/../../verify",
    "/_next/static/%2e%2e/%2e%2e/verify",
  ]) {
    const options = {
      host: "127.0.0.1",
      port: app.port,
      path,
      headers: { "x-gatehouse-device": device },
    };
    const response = await new Promise((resolve) => httpRequest(options, resolve).end());
    expect(await text(response), path).not.toContain(ADA);
  }
});
