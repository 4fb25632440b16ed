import { readFileSync } from "node:fs";
import { TOTP } from "otpauth";
import { advanceClock, secondsToLastRenewal } from "@/lib/demo/simulator/clock";
import { expectAccessible } from "./support/accessible";
import { expect, test } from "./support/fixtures";
import { ADA, ADMIN, PASSWORD } from "./support/person";

test("three cases are cleared by keyboard alone, and the last verdict is undone", async ({
  operator,
  outside,
  app,
}) => {
  for (const [name, usage] of [
    ["first", 9000],
    ["second", 8000],
    ["third", 7000],
  ])
    outside.company.subscribe({
      email: `${name}@example.com`,
      card: "pm_card_riskLevelElevated",
      usage,
    });
  await app.command("scan");
  const { page, main } = operator;
  const { keyboard } = page;
  const isOpen = (name) => expect(page.getByRole("heading", { name, exact: true })).toBeFocused();
  const asks = (name) =>
    expect(
      page.getByRole("dialog", { name }).getByRole("button", { name: "Confirm" }),
    ).toBeFocused();
  await page.locator("body[data-keys]").waitFor();

  await keyboard.press("?");
  await expect(operator.sheet).toContainText("Undo the verdict");
  await keyboard.press("Escape");
  await expect(operator.sheet).toBeHidden();
  await keyboard.press("c");
  await expect(main).toContainText("Start reviewing");
  await keyboard.press("j");
  await isOpen("first@example.com");
  await keyboard.press("m");
  await expect(page.getByLabel("Assigned to")).toHaveValue(ADMIN.email);
  await keyboard.press("n");
  await keyboard.type("=1+1, and all just letters\n");
  await expect(operator.button("Add note")).toBeFocused();
  await keyboard.press("a");
  await asks("Abuse: first@");
  await keyboard.type("b\n");

  await isOpen("second@example.com");
  await keyboard.press("l");
  await asks("Legitimate: second@");
  await keyboard.type("wnA known customer\n");
  await isOpen("third@example.com");
  await keyboard.press("a");
  await asks("Abuse: third@");
  await keyboard.type("r\n");
  await expect(main).toContainText("There are no open cases");
  await keyboard.press("u");
  await isOpen("third@example.com");
  await expect(operator.sheet).toContainText("Paused, lifted");

  await keyboard.press("/");
  await keyboard.type("aud\n");
  await operator.isAt("/admin/audit");
  await expect(operator.row("Case resolved")).toContainText([
    /restricted/,
    /lifted the restriction, allow-listed/,
    /banned/,
  ]);
  await page.goto("/admin/cases?status=resolved");
  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Export CSV" }).click();
  expect(readFileSync(await (await download).path(), "utf8")).toMatch(
    /^\uFEFFid,[^]*"'=1\+1, and all just letters"[^]*A known customer/,
  );
});

test("a non-payer is followed from the scan to a returning sign-up, and both accounts are banned", async ({
  visitor,
  operator,
  outside,
  app,
}) => {
  const { page, main } = operator;
  const { store } = outside.simulator;
  await visitor.signUp(ADA);
  await visitor.isAt("/account");
  outside.company.subscribe({
    customer: outside.all("customer")[0].id,
    card: "pm_card_radarBlock",
    usage: 50_000,
  });
  await app.command("scan");
  advanceClock(store, secondsToLastRenewal(store));
  await operator.reloadUntil("/admin/cases?open=first", (soon) =>
    soon(operator.sheet).toContainText("It has left $500.00 unpaid."),
  );
  await expect(operator.sheet).toContainText("Radar rated the next invoice, $500.00, highest");

  await visitor.signUp("someone-new@example.com");
  await visitor.isAt("/verify");
  await expect.poll(() => outside.smtp.mails.at(-1).text).toMatch(/\b\d{6}\b/);
  await visitor.verify(/\b\d{6}\b/.exec(outside.smtp.mails.at(-1).text)[0]);
  await visitor.isAt("/account");

  await page.keyboard.press("ControlOrMeta+k");
  await page.keyboard.type("someone-new");
  const options = page.getByRole("listbox").getByRole("option");
  await expect(options).toContainText(["Account", "Open case", "Sign-up", "All results"]);
  await expectAccessible(page);
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("Enter");
  await operator.isAt("/admin/search");
  await page.getByRole("region", { name: "Cases" }).getByRole("link").click();
  await expect(operator.sheet).toContainText(
    `The same device as ${ADA}, which has left an invoice unpaid.`,
  );
  await page.getByRole("link", { name: "1 other account" }).click();
  await expect(main.getByRole("link", { name: /^cus_/ })).toHaveAttribute(
    "href",
    /^https:\/\/dashboard.stripe.com\/test\/customers\/cus_/,
  );
  await page
    .getByRole("group", { name: "The graph" })
    .getByRole("button", { name: /^Device/ })
    .click();
  await operator.button("Act on the chosen").click();
  await expect(page.getByLabel("Affected accounts").getByRole("listitem")).toHaveText([
    "someone-new@example.com",
    ADA,
  ]);
  await page.getByRole("checkbox", { name: /^Ban/ }).check();
  await operator.button("Confirm").click();
  await expect(operator.row("Banned")).toHaveCount(2);
  await expect(main).toContainText("Verdict: abuse · Actions: banned");

  await visitor.page.reload();
  await visitor.isAt("/login");
  await visitor.logIn("someone-new@example.com");
  await expect(visitor.alert).toContainText("can’t log you in");
});

test("a new reviewer must set up a second factor, loses a race, and gives one verdict on two cases", async ({
  operator,
  newPerson,
  outside,
  app,
}) => {
  async function setUpTotp({ page }, password) {
    await page.getByRole("button", { name: "Set up a second factor" }).click();
    const totp = new TOTP({ secret: await page.locator("code").innerText() });
    await page.getByLabel("Code from the app").fill(totp.generate());
    await page.getByLabel("Your password").fill(password);
    await page.getByRole("button", { name: "Turn it on" }).click();
    return (await page.locator("pre").innerText()).split("\n");
  }
  for (const n of [1, 2, 3])
    outside.company.subscribe({
      email: `${n}@example.com`,
      card: "pm_card_riskLevelElevated",
      usage: 1000 * n,
    });
  await app.command("scan");
  await operator.page.goto("/admin/security");
  await setUpTotp(operator, ADMIN.password);
  await operator.page.goto("/admin/team");
  await operator.button("Require it of everyone").click();
  await operator.button("New operator").click();
  await operator.page.getByLabel("Email").fill("reviewer@example.com");
  await operator.button("Add the operator").click();
  const password = await operator.main.locator("code").innerText();

  const reviewer = await newPerson();
  await reviewer.logIn("reviewer@example.com", password, "/admin/login");
  await reviewer.isAt("/admin/security");
  await reviewer.button("Change your password").click();
  await reviewer.page.getByLabel("Current password").fill(password);
  await reviewer.page.getByLabel("New password").fill(PASSWORD);
  await reviewer.button("Save the password").click();
  await expect(reviewer.main).toContainText("Your password is changed");
  await reviewer.page.goto("/admin");
  await reviewer.isAt("/admin/security");
  const [recoveryCode] = await setUpTotp(reviewer, PASSWORD);
  await reviewer.logIn("reviewer@example.com", PASSWORD, "/admin/login");
  await reviewer.isAt("/admin/verify");
  await reviewer.page.goto("/admin/cases");
  await reviewer.isAt("/admin/verify");
  await reviewer.verify(recoveryCode);
  await reviewer.isAt("/admin");

  for (const person of [operator, reviewer]) {
    await person.page.goto("/admin/cases?open=first");
    await person.page.locator("body[data-keys]").waitFor();
    await person.button("Legitimate").click();
  }
  await operator.button("Confirm").click();
  await expect(operator.main).toContainText("3@example.com was found legitimate");
  await reviewer.button("Confirm").click();
  await expect(reviewer.alert).toContainText(`${ADMIN.email} found it legitimate.`);

  await reviewer.page.goto("/admin/cases");
  await reviewer.page.getByLabel("Choose all").check();
  await reviewer.button("Abuse").click();
  await reviewer.button("Confirm").click();
  await expect(reviewer.main).toContainText("2 cases were found abuse.");
});

test("past the device cap a customer chooses one to sign out", async ({
  visitor,
  newPerson,
  operator,
}) => {
  await operator.page.goto("/admin/policy");
  await operator.page.getByLabel("Device cap").fill("1");
  await operator.button("Save").click();
  await expect(operator.main).toContainText("Saved as version 2");
  await visitor.signUp(ADA);
  await visitor.isAt("/account");
  const phone = await newPerson();
  await phone.logIn(ADA);
  await phone.isAt("/account/devices");
  await phone.button("Sign out").click();
  await phone.isAt("/account");
  await visitor.page.reload();
  await visitor.isAt("/login");
});
