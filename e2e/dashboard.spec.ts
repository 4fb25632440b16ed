import { readFileSync } from "node:fs";
import { TOTP } from "otpauth";
import { advanceClock, secondsToLastRenewal } from "@/lib/demo/simulator/clock";
import { expectAccessible } from "./support/accessible";
import { expect, test } from "./support/fixtures";
import { ADA, ADMIN, PASSWORD } from "./support/person";

/** Five bills, eleven shared accounts and three rings of four. A sixth bill makes it twenty rows. */
async function fillQueue({ app, outside }) {
  const key = (await app.command("key", "create", "app", "--scope", "all")).stdout.trim();
  async function api(path, body) {
    const request = body && { method: "POST", body: JSON.stringify(body) };
    const headers = { Authorization: `Bearer ${key}` };
    return (await fetch(`${app.url}/api/v1/${path}`, { headers, ...request })).json();
  }
  const bill = (email, usage) =>
    outside.company.subscribe({ email, card: "pm_card_riskLevelElevated", usage });
  for (const [n, name] of ["first", "second", "third", "fourth", "fifth"].entries())
    bill(`${name}@example.com`, 9000 - n * 1000);
  await app.command("scan");
  for (let n = 0; n < 11; n++)
    await api("attempts", {
      type: "login",
      email: `elevated_scoring_email+${n}@example.com`,
      radar_session: outside.company.radarSession(`laptop-${n}`),
    });
  for (const farm of ["north", "east", "west"])
    for (const name of ["ann", "bo", "cy", "dee"])
      await api("attempts", {
        type: "registration",
        email: `${name}.${farm}@example.com`,
        device_id: farm,
      });
  async function addSixthBill() {
    bill("urgent@example.com", 20_000);
    await app.command("scan");
  }
  return { api, addSixthBill };
}

test("twenty mixed rows are cleared by keyboard alone, and no key hits the wrong one", async ({
  operator,
  outside,
  app,
}) => {
  test.slow();
  const { api, addSixthBill } = await fillQueue({ app, outside });
  const { page, main, sheet } = operator;
  const title = sheet.getByRole("heading", { level: 2 }).first();
  const queue = page.getByRole("region", { name: "Cases" }).locator("tbody tr");
  const isOpen = (name) => expect(page.getByRole("heading", { name, exact: true })).toBeFocused();
  let pressed = 0;
  async function press(...keys) {
    pressed += keys.length;
    for (const key of keys) await page.keyboard.press(key);
  }
  /** The server's answer to `keys` is held back, while an impatient reviewer presses `early`. */
  async function pressAhead(keys, early) {
    let release;
    const held = new Promise((resolve) => (release = resolve));
    await page.route(/\/admin\/cases/, (route) => held.then(() => route.fallback()));
    await press(...keys);
    for (const key of early) await page.keyboard.press(key);
    release();
    await page.unrouteAll({ behavior: "wait" });
  }
  await page.goto("/admin/cases?open=first");
  await page.locator("body[data-keys]").waitFor();
  await isOpen("first@example.com");

  // The case stays in its place, though a graver one has come before the page is refreshed.
  await addSixthBill();
  await press("m");
  await expect(queue.first()).toContainText("urgent@");
  await expect(title).toHaveText("first@example.com");
  await expect(page.getByLabel("Assigned to")).toHaveValue(ADMIN.email);
  await press("n");
  await page.keyboard.type("=1+1, and all just letters\n");
  await expect(operator.button("Add note")).toBeFocused();
  await press("Escape");
  await expect(page.getByRole("link", { name: "first@example.com" })).toBeFocused();
  await press("?");
  await expect(sheet).toContainText("Undo the verdict");
  await press("Escape");
  await expect(sheet).toBeHidden();

  await press("j");
  await isOpen("urgent@example.com");
  await pressAhead(["j"], ["a", "b", "Enter"]);
  await isOpen("first@example.com");
  await pressAhead(["a", "b", "Enter"], ["Escape", "j", "l", "Enter"]);
  await isOpen("second@example.com");
  await press("a", "b", "Enter");
  await isOpen("third@example.com");
  await pressAhead(["u"], ["l", "Enter"]);
  await isOpen("second@example.com");
  await press("l", "w", "n");
  await page.keyboard.type("A known customer\n");
  await isOpen("third@example.com");
  await press("a", "r", "Enter");
  await isOpen("fourth@example.com");

  // The queue goes on to its end, and then round to the one that was passed over.
  const meant = {
    "first@example.com": "abuse",
    "second@example.com": "legitimate",
    "third@example.com": "abuse",
  };
  for (let left = 17; left > 0; left--) {
    await expect(title).toBeFocused();
    const name = await title.innerText();
    const isRing = name.startsWith("Ring");
    const isAbuse = isRing || left % 2 === 0;
    if (!isRing) meant[name] = isAbuse ? "abuse" : "legitimate";
    await press(...(isRing ? ["a", "b"] : [isAbuse ? "a" : "l"]), "Enter");
    await expect(queue).toHaveCount(left - 1);
  }
  await expect(page.locator(":focus")).toContainText("There are no open cases");
  expect(pressed).toBeLessThanOrEqual(3 * 20);

  const { data: cases } = await api("cases?limit=100");
  const alone = cases.filter(({ ring }) => !ring).map(({ email, verdict }) => [email, verdict]);
  expect(Object.fromEntries(alone)).toEqual(meant);
  expect(cases.flatMap(({ ring, verdict }) => (ring ? verdict : []))).toEqual(
    Array(12).fill("abuse"),
  );

  await page.keyboard.press("/");
  await page.keyboard.type("aud\n");
  await operator.isAt("/admin/audit");
  for (const [name, actions] of [
    ["first", ": banned."],
    ["second", ": lifted the restriction, allow-listed. A known customer"],
    ["third", ": restricted."],
  ]) {
    await page.goto(`/admin/cases?status=resolved&q=${name}@&open=first`);
    await expect(sheet).toContainText(ADMIN.email + actions);
  }
  await page.goto("/admin/cases?status=resolved");
  const download = page.waitForEvent("download");
  await main.getByRole("link", { name: "Export CSV" }).press("Enter");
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
