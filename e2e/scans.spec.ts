import { expect, test } from "./support/fixtures";

test("“Scan now” brings each subscription to the dashboard, and a risky one to a case @main", async ({
  operator,
  outside,
  newerApis,
}) => {
  outside.company.subscribe({ email: "calm@example.com", usage: 4200 });
  outside.company.subscribe({
    email: "risky@example.com",
    card: "pm_card_riskLevelHighest",
    usage: 90_000,
  });
  outside.company.subscribe({ email: "cardless@example.com", card: null });
  await operator.page.goto("/admin/scans");
  await expect(operator.main).toContainText("No subscription has been scanned yet");
  await operator.button("Scan now").click();

  await expect(operator.row("calm@")).toContainText(
    `$42.00Visa •••• 4242${newerApis ? "Not assessed" : "Normal"}`,
  );
  await expect(operator.row("cardless@")).toContainText("SkippedNo payment method");
  await expect(operator.main).toContainText("The last run finished");
  await operator.page.getByLabel("Level", { exact: true }).selectOption("highest");
  await expect(operator.page).toHaveURL(/level=highest/);
  await expect(operator.row("@example.com")).toHaveCount(1);

  await operator.row("risky@").getByRole("link").click();
  await expect(operator.sheet).toContainText('"customer_presence": "off_session"');
  await operator.sheet.getByRole("link", { name: "Open the case" }).click();
  await operator.isAt("/admin/cases");
  await expect(operator.sheet).toContainText("$1,800.00 to prepay");
});

test("a run from the command shows on the dashboard, page by page", async ({
  operator,
  outside,
  app,
}) => {
  for (let n = 0; n < 30; n++)
    outside.company.subscribe({ email: `<b>${n}</b>@example.com`, usage: 2000 });
  expect(await app.command("scan")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("30 evaluated"),
  });
  await operator.page.goto("/admin/scans/runs");
  await operator.row("Command").getByRole("link").click();
  await operator.sheet.getByRole("link", { name: "30 evaluated" }).click();
  await expect(operator.row("</b>@example.com")).toHaveCount(25);
  await operator.page.getByRole("link", { name: "Older" }).click();
  await expect(operator.row("</b>@example.com")).toHaveCount(5);
  await operator.page.reload();
  await expect(operator.row("</b>@example.com")).toHaveCount(5);
});

test.describe("at two calls a second", () => {
  test.use({ settings: { STRIPE_BACKGROUND_RPS: "2" } });

  test("a run shows its progress, and can be stopped", async ({ operator, outside }) => {
    for (let n = 0; n < 90; n++) outside.company.subscribe({ usage: 2000 });
    outside.simulator.store.sql("delete from outbox").run();
    await operator.page.goto("/admin/scans");
    await operator.button("Scan now").click();
    await expect(operator.page.getByRole("progressbar")).toHaveAttribute("aria-valuemax", "90");
    await expect(operator.main).toContainText(/in progress: [1-9]/);
    await operator.button("Stop the run").click();
    await expect(operator.main).toContainText("The last run was stopped");
    await expect(operator.page.getByRole("region", { name: "Levels" })).toContainText(
      /Normal\d+\$\d+\.00/,
    );
  });
});
