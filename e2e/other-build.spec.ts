/** Pages of one build meet a server of another. The other build is faked by changing what passes between the two. */
import Sqlite from "better-sqlite3";
import { databaseFile } from "@/lib/server/data-folder";
import { expect, test } from "./support/fixtures";
import { ADA, ELEVATED, PASSWORD } from "./support/person";

const OUTDATED = "your last click was not carried out";
const ACTION_ID = /\b([0-7][0-9a-f])[0-9a-f]{40}\b/g;

/** The next page that is loaded comes from a build that differs in this way. */
const loadsOnce = (page, path, change, times = 1) =>
  page.route(
    (url) => url.pathname === path,
    async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, body: change(await response.text()) });
    },
    { times },
  );

const otherActions = (html) => html.replace(ACTION_ID, `$1${"0".repeat(40)}`);
const otherScripts = (html) => html.replace(/page-\w+\.js/g, "page-gone.js");

function countLoads(page) {
  const loads = [];
  page.on("request", (request) => request.isNavigationRequest() && loads.push(request.url()));
  return loads;
}

test("a page of another build recovers by itself", async ({
  app,
  outside,
  newPerson,
  operator,
}) => {
  test.slow();
  for (const javaScriptEnabled of [true, false])
    await test.step(`a customer keeps what they typed, with JavaScript ${javaScriptEnabled ? "on" : "off"}`, async () => {
      const customer = await newPerson({ javaScriptEnabled });
      const { page } = customer;
      const email = javaScriptEnabled ? ELEVATED : ADA;
      const notice = page.getByRole("alert").filter({ hasText: OUTDATED });
      const cookies = [];
      page.on("request", (request) =>
        cookies.push(request.headerValue("cookie").catch(() => null)),
      );

      await loadsOnce(page, "/signup", otherActions);
      await customer.signUp(email);
      await expect(notice).toBeVisible();
      await expect(page.getByLabel("Email")).toHaveValue(email);
      await expect(page.getByLabel("Password")).toHaveValue("");
      const sent = decodeURIComponent((await Promise.all(cookies)).join());
      expect(sent).toContain(email);
      expect(sent).not.toContain(PASSWORD.split(" ")[1]);
      await page.getByLabel("Password").fill(PASSWORD);
      await customer.button("Create account").click();
      await customer.isAt("/verify");
      await expect(notice).toBeHidden();

      const code = await app.nextCode();
      await loadsOnce(page, "/verify", otherActions);
      await page.reload();
      await customer.verify(code);
      await expect(notice).toBeVisible();
      await expect(page.getByLabel("Code")).toHaveValue(code);
      await customer.button("Verify").click();
      await customer.isAt("/account");
    });

  await test.step("an action that both builds have is carried out, and the next page is loaded afresh", async () => {
    const customer = await newPerson();
    const buildId = /\\"b\\":\\"\w+/;
    await loadsOnce(customer.page, "/signup", (html) => html.replace(buildId, "$&-other"));
    const loads = countLoads(customer.page);
    await customer.signUp("grace@example.com");
    await customer.isAt("/account");
    await expect(customer.button("Log out")).toBeVisible();
    expect(loads).toEqual([`${app.url}/signup`, `${app.url}/account`]);
  });

  await test.step("a page whose script is gone reloads once, and then works without it", async () => {
    const customer = await newPerson();
    customer.expectProblem(/404|MIME type/);
    await loadsOnce(customer.page, "/login", otherScripts, 5);
    const loads = countLoads(customer.page);
    await customer.page.goto("/login", { waitUntil: "commit" });
    await expect.poll(() => loads.length).toBe(2);
    await customer.page.waitForLoadState("networkidle");
    await customer.fill(ADA, "a wrong password");
    expect(loads).toHaveLength(2);
    await customer.button("Log in").click();
    await expect(customer.alert).toContainText("password");
    await expect(customer.page.getByLabel("Email")).toHaveValue(ADA);
    await customer.page.waitForLoadState("networkidle");
  });

  await test.step("a finding of a rule that only the other build has still shows", async () => {
    const findings = JSON.stringify([
      {
        rule: "long_name",
        strength: "strong",
        summary: "The name is long",
        accounts: [],
        attempts: [],
        basis: [],
      },
    ]);
    const file = new Sqlite(databaseFile(outside.settings.DATA_DIR));
    file.prepare("update cases set findings = ?").run(findings);
    file
      .prepare("update attempts set evidence = json_set(evidence, '$.findings', json(?))")
      .run(findings);
    file.close();
    for (const list of ["evaluations", "cases"]) {
      await operator.page.goto(`/admin/${list}`);
      await operator.row(ELEVATED).getByRole("link").first().click();
      await expect(operator.sheet).toContainText("The name is long");
    }
  });

  await test.step("an operator is told that the click was not carried out", async () => {
    const { page } = operator;
    async function findLegitimate() {
      await page.locator("body[data-keys]").waitFor();
      await operator.button("Legitimate").click();
      await operator.button("Confirm").click();
    }
    await loadsOnce(page, "/admin/cases", otherActions);
    await page.reload();
    await findLegitimate();
    await expect(page.getByRole("alert").filter({ hasText: OUTDATED })).toBeVisible();
    await findLegitimate();
    await expect(page.getByText(OUTDATED)).toHaveCount(0);
    await expect(operator.main).toContainText(`${ELEVATED} was found legitimate`);
  });
});
