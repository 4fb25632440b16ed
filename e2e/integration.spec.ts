import { spawn } from "node:child_process";
import { once } from "node:events";
import { packageRoot } from "@/lib/platform/package-root";
import { freePort, launch, serve } from "@/lib/testing/command";
import { expect, test } from "./support/fixtures";
import { ADA, ELEVATED, HIGHEST, PASSWORD } from "./support/person";

const post = (app, key, path, body, headers = {}) =>
  fetch(`${app.url}/api/v1${path}`, {
    method: "POST",
    body: JSON.stringify(body),
    headers: { Authorization: `Bearer ${key}`, ...headers },
  });
const newKey = async (app, ...flags) =>
  (await app.command("key", "create", "test", ...flags)).stdout.trim();

test.describe("against the demo", () => {
  test.use({ mode: "demo" });

  test("the example app's sign-up, login and usage are protected, and it outlives Gatehouse", async ({
    app,
    operator,
    newPerson,
  }) => {
    const url = `http://127.0.0.1:${await freePort()}`;
    const env = {
      GATEHOUSE_URL: app.url,
      GATEHOUSE_KEY: await newKey(app),
      EXAMPLE_PORT: new URL(url).port,
    };
    const example = spawn(process.execPath, ["docs/example/server.mjs"], { cwd: packageRoot, env });
    let printed = "";
    example.stdout.on("data", (text) => (printed += text));
    try {
      await expect.poll(() => printed).toContain(url);
      const user = await newPerson({ baseURL: url });
      const status = user.page.getByRole("status");
      const press = async (button, email, answer) => {
        if (email) await user.fill(email);
        await status.evaluate((element) => element.replaceChildren());
        await user.button(button).click();
        await expect(status).toContainText(answer);
      };
      await user.page.goto("/");
      const collected = await user.page.evaluate(async (file) => {
        const { collect } = await import(file);
        const options = { publishableKey: "pk_test_simulated", deadlineMs: 60_000 };
        return [await collect(options), await collect({ ...options, fingerprint: false })];
      }, "/gatehouse.js");
      expect(collected[0].fingerprint).toMatch(/^[\da-f]{32};webdriver/);
      expect(Object.keys(collected[1])).toEqual(["radar_session", "device_id"]);
      await press("Create account", HIGHEST, "can’t let you in");
      await press("Create account", ELEVATED, "Enter the code");
      await expect.poll(() => printed).toContain("your code is");
      await user.verify(/code is (\d+)/.exec(printed)[1]);
      await expect(status).toContainText("Welcome");
      await press("Create account", "normal_scoring_email@example.com", "Welcome");
      await press("Run a job for $1", null, "That makes 1");
      await press("Log in", null, /billed as cus_/);

      await operator.page.goto("/admin/accounts?kind=api");
      await operator.row("normal_scoring").getByRole("link").click();
      await operator.button("Restrict this account").click();
      await operator.main
        .getByLabel("Restriction", { exact: true })
        .selectOption("prepayment_required");
      await operator.page.getByLabel("Sum to prepay").fill("2");
      await operator.page.getByLabel("Reason").fill("To try it");
      await operator.button("Restrict").click();
      await expect(operator.main).toContainText("$2.00 to prepay");
      await press("Run a job for $1", null, "Please prepay");

      const payer = await newPerson();
      await payer.page.goto(await status.getByRole("link").getAttribute("href"));
      await payer.button("Add a card").click();
      await payer.button("Use this card").click();
      await payer.button("Use another card").click();
      await expect(payer.button("Use this card")).toBeVisible();
      await expect(payer.button("Prepay $2.00")).toBeHidden();
      await payer.button("Cancel").click();
      await payer.button("Prepay $2.00").click();
      await expect(payer.main).toContainText("$2.00 is prepaid");
      await payer.page.goto("/account");
      await payer.isAt("/login");
      await press("Run a job for $1", null, "That makes 2");
      await press("Run a job for $1", null, "reached your limit");

      user.expectProblem(/ERR_CONNECTION_REFUSED/);
      await Promise.all([operator, payer].map(({ page }) => page.goto("about:blank")));
      await app.stop();
      await press("Log in", null, "Welcome");
    } finally {
      example.kill();
      await once(example, "close");
    }
  });
});

test("a key from the settings page is shown once, works, and stops when revoked", async ({
  operator,
  app,
}) => {
  await operator.page.goto("/admin/settings");
  await operator.button("New key").click();
  await operator.page.getByLabel("Name").fill("Shop");
  await operator.button("Make the key").click();
  const key = await operator.page.locator("code").innerText();
  const attempt = () => post(app, key, "/attempts", { type: "login", email: ADA });
  expect((await attempt()).status).toBe(201);
  const metrics = (headers) => fetch(`${app.url}/api/metrics`, { headers });
  expect((await metrics()).status).toBe(401);
  expect(await (await metrics({ Authorization: `Bearer ${key}` })).text()).toContain(
    'gatehouse_decisions_total{type="login",decision="challenge"} 1',
  );

  await operator.page.reload();
  await expect(operator.row("Shop")).not.toContainText("Never");
  expect(await operator.page.content()).not.toContain(key);
  await operator.button("Revoke").click();
  await expect(operator.row("Shop")).toContainText("Revoked");
  expect((await attempt()).status).toBe(401);
});

test("a ban refuses the open session's next request, and the log holds no secret", async ({
  visitor,
  app,
}) => {
  const key = await newKey(app, "--scope", "all");
  await visitor.signUp(ELEVATED);
  const code = await app.nextCode();
  await visitor.verify(code);
  await visitor.isAt("/account");
  const { data } = await (
    await fetch(`${app.url}/api/v1/cases`, { headers: { Authorization: `Bearer ${key}` } })
  ).json();
  const resolved = await post(app, key, `/cases/${data[0].id}/resolution`, {
    verdict: "abuse",
    ban: true,
  });
  await visitor.button("Make 1 call").click();
  await visitor.isAt("/login");
  await visitor.logIn(ELEVATED);
  await expect(visitor.alert).toHaveText("We can’t log you in right now.");

  await visitor.page.goto("/reset?token=a-secret-token");
  expect(app.output.stderr).toContain(`"requestId":"${resolved.headers.get("x-request-id")}"`);
  expect(app.output.stderr).not.toMatch(
    new RegExp([key, `\\b${code}\\b`, PASSWORD, "a-secret-token", "sk_test"].join("|")),
  );
});

test("an Idempotency-Key outlives a restart, and a large body gets the API's error", async ({
  outside,
}) => {
  const key = (await launch(["key", "create", "test"], outside.settings).done).stdout.trim();
  const ids = [];
  for (const signal of ["SIGKILL", "SIGTERM"]) {
    const app = await serve(outside.settings);
    const reply = await post(
      app,
      key,
      "/attempts",
      { type: "registration", email: ADA },
      { "Idempotency-Key": "one" },
    );
    ids.push((await reply.json()).id);
    const large = await post(app, key, "/attempts", { padding: "x".repeat(70_000) });
    const refusal = [large.status, (await large.json()).error.code];
    await app.stop(signal);
    expect(refusal).toEqual([413, "body_too_large"]);
  }
  expect([ids[1], outside.requestsTo("/customer_evaluations").length]).toEqual([
    expect.stringMatching(ids[0]),
    1,
  ]);
});

test("CUSTOMER_PAGES=off removes the pages, and the actions of a form that was served before", async ({
  outside,
  browser,
}) => {
  const before = await serve(outside.settings);
  const page = await browser.newPage({ javaScriptEnabled: false });
  await page.goto(`${before.url}/signup`);
  await before.stop();
  const app = await serve({
    ...outside.settings,
    PORT: before.port,
    CUSTOMER_PAGES: "off",
    STRIPE_PUBLISHABLE_KEY: "",
  });
  try {
    await page.getByLabel("Email").fill(ADA);
    await page.getByLabel("Password").fill(PASSWORD);
    const [posted] = await Promise.all([
      page.waitForResponse(/signup/),
      page.getByRole("button", { name: "Create account" }).click(),
    ]);
    expect([posted.status(), outside.requestsTo("/v1/customers")]).toEqual([404, []]);
    const paths = [
      "/signup",
      "/login",
      "/verify",
      "/forgot",
      "/reset",
      "/confirm",
      "/account",
      "/admin/login",
      "/pay",
    ];
    expect(
      await Promise.all(paths.map(async (path) => (await fetch(app.url + path)).status)),
    ).toEqual([...Array(7).fill(404), 200, 200]);
  } finally {
    await page.close();
    await app.stop();
  }
});

test("a payment is evaluated from the dashboard, and a wrong field is marked", async ({
  operator,
}) => {
  const { page, sheet } = operator;
  await page.goto("/admin/payments");
  await page.getByRole("link", { name: "Evaluate a payment" }).click();
  for (const [field, value] of [
    ["Amount", "4200"],
    ["Currency", "JPY"],
    ["Payment method", "pm_unknown"],
  ])
    await sheet.getByLabel(field, { exact: true }).fill(value);
  await sheet.getByLabel("Customer presence").selectOption("off_session");
  await sheet.getByLabel("Payment type").selectOption("recurring");
  await sheet.getByRole("group", { name: "Customer" }).getByLabel("Email").fill(ADA);
  await operator.button("Evaluate").click();
  await expect(sheet.getByRole("alert")).toContainText("No such PaymentMethod");
  await expect(sheet.getByLabel("Payment method")).toHaveAttribute("aria-invalid", "true");
  await sheet.getByLabel("Payment method").fill("pm_card_riskLevelHighest");
  await operator.button("Evaluate").click();
  await expect(sheet).toContainText("Payment of ¥4,200");
  await expect(sheet).toContainText(/Scoredoesn’t apply.*Risk levelHighest/);
});

const pinned = test.extend({ settings: { RADAR_ACCOUNT_API: "customer_evaluations" } });

pinned(
  "where a pinned API is refused, the banner, the health page and the doctor all say what to do",
  async ({ visitor, operator, outside, app }) => {
    expect(await app.command("doctor")).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("unverified  Radar for attempts"),
    });
    outside.simulator.setFaults([
      {
        match: "customer_evaluations",
        reply: { status: 403, body: '{"error":{"message":"Not in this preview."}}' },
      },
    ]);
    await visitor.signUp(ADA);
    await visitor.isAt("/account");
    const fix = "RADAR_ACCOUNT_API=account_evaluations";
    expect(await app.command("doctor")).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(fix),
    });
    await operator.page.goto("/admin/cases");
    await expect(operator.main).toContainText(fix);
    await operator.reloadUntil("/admin/health", (soon) =>
      soon(operator.row("Evaluate late")).toContainText("Not in this preview."),
    );
  },
);
