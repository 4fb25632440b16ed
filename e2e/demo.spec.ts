import { get } from "node:http";
import { STORIES } from "@/lib/services/demo";
import { expectAccessibleEverywhere } from "./support/accessible";
import { expect, test } from "./support/fixtures";

test.use({ mode: "demo" });

async function verifyFromMailbox(person, email) {
  await person.isAt("/verify");
  const mailbox = await person.page.context().newPage();
  await mailbox.goto("/mailbox");
  const mail = await mailbox.getByRole("article").filter({ hasText: email }).first().innerText();
  await mailbox.close();
  await person.verify(/code is (\d{6})/.exec(mail)[1]);
  await person.isAt("/account");
}

test("the sample company has its stories, and the mailbox a visitor's code", async ({
  visitor,
  operator,
}) => {
  for (const [q, shows] of [
    [STORIES.farm, "Radar: highest · Same device"],
    [STORIES.ring, "Ring of 14 accounts"],
    [STORIES.shared, "4 devices in 4 households"],
    [STORIES.nonPayer, "It has left $359.00 unpaid"],
    [STORIES.returner, "The same card as never-pays@example.com"],
  ]) {
    await operator.page.goto(`/admin/cases?q=${q}&open=first`);
    await expect(operator.main).toContainText(shows);
  }
  for (const [q, shows] of [
    [STORIES.office, "desk-12@"],
    [STORIES.traveller, "traveller@"],
  ]) {
    await operator.page.goto(`/admin/evaluations?q=${q}`);
    await expect(operator.main).toContainText(shows);
    await expect(operator.row(/Review|Challenge|Block/)).toHaveCount(0);
  }

  await visitor.logIn(STORIES.shared, "simulated-password");
  await verifyFromMailbox(visitor, STORIES.shared);
});

test("every page says simulated, fits and passes axe, wide and light, narrow and dark", async ({
  operator,
}) => {
  test.setTimeout(360_000);
  const { page } = operator;
  await operator.logIn("bakery@example.com", "simulated-password");
  await operator.isAt("/account");

  async function inspect() {
    await expect(page.getByText("are simulated")).toBeVisible();
    await expect(page.locator("h1")).toBeVisible();
    await expect(page).toHaveTitle(/Gatehouse/);
    await expectAccessibleEverywhere(page);
  }
  for (const path of [
    "/",
    "/signup",
    "/login",
    "/mailbox",
    "/account",
    "/admin",
    "/admin/evaluations",
    "/admin/scans",
    "/admin/scans/runs",
    "/admin/rules",
    "/admin/savings",
    "/admin/accounts",
    "/admin/payments?open=new",
    "/admin/policy",
    "/admin/lists",
    "/admin/policy/versions?open=1",
    "/admin/audit",
    "/admin/team",
    "/admin/security",
    "/admin/search?q=free",
    "/admin/login",
    "/forgot",
    "/reset",
    "/pay",
    "/admin/health",
    "/admin/settings",
    "/admin/cases",
  ]) {
    await page.goto(path);
    await inspect();
  }
  await operator.row("gpu-burner").getByRole("link").click();
  await expect(operator.sheet).toBeVisible();
  await inspect();
  await operator.button("Abuse").click();
  await inspect();
  await page.goto("/admin/cases?q=fresh-start&open=first");
  await page.getByRole("link", { name: "Account", exact: true }).click();
  await expect(operator.main).toContainText("Timeline");
  await inspect();
  await page.goto("/admin/health");
  await expect(page.getByText("The last arrived at").locator("time")).toBeVisible();
});

test("the demo refuses a Host that is not loopback", async ({ app }) => {
  const status = (host) =>
    new Promise((resolve) =>
      get(`${app.url}/mailbox`, { headers: { host } }, (response) =>
        resolve(response.resume().statusCode),
      ),
    );
  expect([await status("rebound.example.com"), await status(`localhost:${app.port}`)]).toEqual([
    403, 200,
  ]);
});

test("the demo's clock ends a period, and its webhooks bring the invoice", async ({
  visitor,
  operator,
}) => {
  await visitor.logIn("bakery@example.com", "simulated-password");
  await expect(visitor.main).toContainText("640 paid calls, $6.40");
  await expect(visitor.main).not.toContainText("Paid");
  // Once a scan has seen the usage, it has reached the simulator.
  await operator.reloadUntil("/admin/scans", (soon) =>
    soon(operator.row("bakery@").first()).toContainText("$6.40"),
  );
  await visitor.button("End the period").click();
  await expect(visitor.main).toContainText("$6.40Paid");
});
