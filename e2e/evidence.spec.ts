import { readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { launch } from "@/lib/testing/command";
import { expectAccessible } from "./support/accessible";
import { expect, test } from "./support/fixtures";
import { HIGHEST } from "./support/person";

// Radar's sandbox always rates these normal, which leaves our own findings to decide.
const normal = (n) => `normal_scoring_email+${n}@example.com`;

async function farm(person, count) {
  for (let n = 1; n <= count; n++) {
    await person.signUp(normal(n));
    await person.isAt(n < 4 ? "/account" : "/verify");
  }
}

test("a trial farm is challenged at its fourth account, and the evaluation says why", async ({
  visitor,
  operator,
}) => {
  await farm(visitor, 4);
  await expect(visitor.main).not.toContainText(/device|limit/);
  await operator.page.goto("/admin/evaluations");
  await expect(operator.row(normal(3))).toContainText("AllowNo credit");
  await operator.row(normal(4)).getByRole("link").click();
  await expect(operator.sheet).toContainText(
    "4 accounts made on this device in 24 hours; the limit is 3.",
  );
  await expect(operator.sheet).toContainText("shared card (no card is known)");
  await operator.sheet.getByRole("link", { name: normal(3) }).click();
  await expect(operator.page.getByRole("heading", { name: normal(3) })).toBeVisible();
});

test("an admin backtests a draft, saves it, is told of a clash, and restores the old version", async ({
  visitor,
  operator,
}) => {
  const { page, main } = operator;
  await farm(visitor, 3);
  const otherTab = await page.context().newPage();
  await otherTab.goto("/admin/policy");
  await page.goto("/admin/policy");
  const limit = page.getByLabel("Same device: Accounts before a case");
  await limit.fill("many");
  await operator.button("Backtest").click();
  await expect(limit).toHaveAccessibleDescription("Enter a whole number from 1 to 40.");
  await expect(limit).toBeFocused();

  await limit.fill("2");
  await operator.button("Backtest").click();
  await expect(main).toContainText("1 of 3 decisions would change.");
  await expect(operator.row(normal(3))).toContainText("Allow to Review");
  await page.reload();
  await expect(limit).toHaveValue("2");
  await operator.button("Save").click();
  await expect(main).toContainText("Version 2 is in force, saved by admin@example.com");

  await otherTab.getByLabel("Device cap").fill("3");
  await otherTab.getByRole("button", { name: "Save" }).click();
  await expect(otherTab.getByRole("main").getByRole("alert")).toContainText(
    "saved version 2 while you were editing",
  );

  await page.getByRole("link", { name: "Versions" }).click();
  await page.getByRole("link", { name: "Version 1" }).click();
  await expect(operator.sheet).toContainText("Same device: Accounts before a case24");
  await operator.button("Restore version 1").click();
  await expect(operator.row("Version 3")).toContainText("Restored version 1.");
});

test("in monitor mode a listed visitor gets in, and the dashboard shows what would have happened", async ({
  visitor,
  operator,
}) => {
  const { page } = operator;
  await page.goto("/admin/lists");
  await operator.button("New entry").click();
  await page.getByLabel("Value").fill("@Example.com");
  await operator.button("Add").click();
  await expect(operator.row("Domain")).toContainText("example.comBlock");
  await visitor.signUp(normal(1));
  await expect(visitor.alert).toContainText("can’t create an account");

  await page.goto("/admin/policy");
  await page.getByLabel("Multi-accounting: Mode").selectOption("monitor");
  await operator.button("Save").click();
  await expect(operator.main).toContainText("Saved as version 2");
  await visitor.signUp(HIGHEST);
  await visitor.isAt("/account");
  await page.goto("/admin/evaluations");
  await expect(operator.row(HIGHEST)).toContainText("Would block");
});

test("the Lists page imports a file far past a form's limit, and names what is wrong with a bad one", async ({
  operator,
}) => {
  const { page, main, alert } = operator;
  async function send(text) {
    const file = { name: "list.csv", mimeType: "text/csv", buffer: Buffer.from(text) };
    await page.getByLabel("File", { exact: true }).setInputFiles(file);
    await operator.button("Import").click();
  }
  operator.expectProblem(/status of 400/);
  await page.goto("/admin/lists");
  await page.locator("body[data-keys]").waitFor();
  await operator.button("Import a file").click();
  await send("value\nfarm.example\n<b>\nco.uk\n");
  await expect(alert).toContainText(/Line 3: The value "<b>"[^]*Line 4[^]*Nothing was added/);
  await expectAccessible(page);
  await send("x".repeat(22 * 1024 * 1024));
  await expect(alert).toContainText("The file is larger than the limit of 20 MB.");

  const rows = Array.from({ length: 4000 }, (_, n) => `farm-${n}.example,03/04/2099`);
  await send(["value,expires", ...rows].join("\n"));
  await expect(alert).toContainText("Say which with “Date order”.");
  await page.getByLabel("Date order").selectOption("dmy");
  await operator.button("Import").click();
  await expect(main).toContainText("The block list: 4,000 added, 0 updated, 0 unchanged.");
  await expect(operator.row("farm-3999.example")).toContainText(
    /admin@example.com.*Apr [34], 2099/,
  );

  const fromAnotherSite = await page.request.post("/admin/lists/import?list=allow", {
    headers: { Origin: "https://elsewhere.example" },
    data: "value\nfarm.example\n",
  });
  expect(fromAnotherSite.status()).toBe(403);
});

test("lists are imported whole or not at all, and replay goes by them without storing anything", async ({
  outside,
}) => {
  const { folder } = outside;
  const run = (...args) =>
    launch(args, { DATA_DIR: path.join(folder, "data") }, { cwd: folder }).done;
  const save = (name, ...lines) => writeFileSync(path.join(folder, name), lines.join("\r\n"));
  const farmed = [4, 3, 2, 1].map(
    (n) =>
      `03/04/2026 09:0${n};registration;t${n}@example.com;pc;${n > 1 ? "abuse" : "legitimate"}`,
  );
  save("history.csv", "Time;Type;Email;Device ID;Label", ...farmed);
  expect(await run("replay", "history.csv")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("--date-order"),
  });
  const replay = (...flags) => run("replay", "history.csv", "--date-order", "dmy", ...flags);
  expect((await replay()).stdout).toMatch(
    /4 accounts by device[^]*Precision: 100.0%[^]*Recall: 66.7%/,
  );
  expect(readdirSync(folder)).not.toContain("data");

  save("bad.csv", "value", "t1@example.com", "300.1.1.1");
  expect(await run("lists", "import", "bad.csv", "--list", "block")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/Line 3: .*300\.1\.1\.1/),
  });
  expect((await run("lists", "export")).stdout).not.toContain("t1@");
  save("good.csv", "value,note", "T1@example.com,=1+1");
  await run("lists", "import", "good.csv", "--list", "block");
  save("export.csv", (await run("lists", "export")).stdout);
  expect((await run("lists", "import", "export.csv", "--list", "block")).stdout).toContain(
    "0 added, 0 updated, 1 unchanged",
  );

  const lines = (await replay("--json")).stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(lines.map(({ decision, free_credit }) => `${decision} ${free_credit}`)).toEqual([
    "challenge withheld",
    "allow withheld",
    "allow granted",
    "block granted",
  ]);
  expect(lines[0]).toEqual({
    email: "t4@example.com",
    decision: "challenge",
    free_credit: "withheld",
    ring: "ring_1",
    findings: [
      {
        rule: "same_device",
        strength: "strong",
        summary: "4 accounts made on this device in 24 hours; the limit is 3",
      },
    ],
  });
});
