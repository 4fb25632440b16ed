import { expectAccessibleEverywhere } from "./support/accessible";
import { expect, test } from "./support/fixtures";

test.use({ mode: "demo" });

const stepOf = (person, title) =>
  person.main.getByRole("listitem").filter({ has: person.page.getByText(title, { exact: true }) });

test("the stage shows each visitor's way through the gate", async ({ visitor }) => {
  test.slow();
  const { page, main } = visitor;
  const step = (title) => stepOf(visitor, title);
  await page.goto("/");
  await expect(main.locator("[data-gate=ready]")).toBeVisible();

  await visitor.button("Honest").press("Enter");
  await expect(step("Report the outcome")).toContainText("registration_success");
  await expect(step("Decide")).toContainText("Allow");
  const [radarSession] = /rse_\w+/.exec(await step("Create a Radar Session").innerText());
  await step("Ask Radar").locator("summary").press("Enter");
  for (const text of [radarSession, '"multi_accounting"', "event_type: type,"])
    await expect(step("Ask Radar").locator("pre").filter({ hasText: text }).first()).toBeVisible();
  await expectAccessibleEverywhere(visitor.page);

  await visitor.button("Farmer").click();
  await expect(visitor.alert).toContainText("can’t create an account");
  await expect(step("Run our own rules")).toContainText("Same device");
  await expect(step("Report the outcome")).toContainText("registration_failed");

  await visitor.button("Sharer").click();
  await expect(step("Ask Radar")).toContainText("account_sharing at 85");
  await expect(visitor.button("Enter the code")).toBeVisible();
  await expectAccessibleEverywhere(visitor.page);
  await visitor.button("Enter the code").click();
  await expect(step("Report the outcome")).toContainText("login_success");

  await visitor.button("Ad blocker").click();
  await expect(step("Create a Radar Session")).toContainText("Missing");
  await expect(step("Decide")).toContainText("Challenge");

  await visitor.button("Stripe down").click();
  await expect(step("Ask Radar later")).toContainText("Waiting");
  await expect(main).toContainText("is in.");
  await visitor.button("Up").click();
  await expect(step("Ask Radar")).toContainText("after the decision");
  await expect(step("Report the outcome")).toContainText("registration_success");

  // None of them has logged this browser in, or counted against it.
  expect((await page.context().cookies()).map(({ name }) => name)).toEqual(["gatehouse.device"]);
  await visitor.fill("myself@example.com");
  await visitor.button("Create account").click();
  await page.getByRole("link", { name: "Go to your account" }).click();
  await expect(main).toContainText("Logged in as myself@example.com");

  await page.goto("/");
  await visitor.button("Open the dashboard").click();
  await visitor.isAt("/admin");
});

test.describe("without the customer's pages", () => {
  test.use({ settings: { CUSTOMER_PAGES: "off" } });

  test("the stage has only the farm, which forms a ring that the visitor resolves", async ({
    visitor,
  }) => {
    test.slow();
    const step = (title) => stepOf(visitor, title);
    await visitor.page.goto("/?scene=billing");
    await expect(visitor.main.getByRole("navigation").getByRole("link")).toHaveText(["A farm"]);
    await visitor.button("Start a farm").click();
    await expect(step("Form a ring")).toBeVisible();
    const resolve = visitor.button("Ban the ring and block its domain");
    await expect(resolve).toBeEnabled({ timeout: 150_000 });
    await expect(visitor.main).toContainText(/Farm got credit\d of 210Honest got credit30 of 30/);
    await expectAccessibleEverywhere(visitor.page);
    await resolve.click();
    await expect(step("Carry out the verdict")).toContainText("210 of 210 cases");
    await expect(step("The farmer tries again")).toContainText("Block");
    await visitor.button("See it on the dashboard").click();
    await expect(visitor.page.getByText("Ring of 211 accounts").first()).toBeVisible();
  });
});

test("a risky subscriber prepays, and the clock brings their invoice", async ({ visitor }) => {
  const step = (title) => stepOf(visitor, title).first();
  await visitor.page.goto("/?scene=billing");
  await visitor.button("Risky").click();
  await visitor.button("Make 1,000 calls").click();
  await expect(step("Restrict the usage")).toContainText("Prepayment required");
  await visitor.button("Prepay $18.00").click();
  await expect(step("Credit it to the Customer")).toContainText("$18.00");
  await visitor.button("End the period").click();
  await expect(step("Read the invoice")).toContainText("Credit covered $9.00");
  await expectAccessibleEverywhere(visitor.page);
});
