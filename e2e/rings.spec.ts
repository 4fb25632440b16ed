import { expectAccessible } from "./support/accessible";
import { expect, test } from "./support/fixtures";

/** Signs accounts up through the API, all on one device. Radar's sandbox rates these emails normal. */
async function farmOf(app) {
  const key = (await app.command("key", "create", "farm")).stdout.trim();
  let made = 0;
  return async (count) => {
    for (let n = 0; n < count; n++) {
      const email = `normal_scoring_email+${++made}@example.com`;
      const { status } = await fetch(`${app.url}/api/v1/attempts`, {
        method: "POST",
        headers: { Authorization: `Bearer ${key}` },
        body: JSON.stringify({ type: "registration", email, device_id: "the-farm" }),
      });
      expect(status).toBe(201);
    }
  };
}

test("one verdict resolves a ring, less the unticked and the unseen, and is undone @main", async ({
  operator,
  app,
}) => {
  test.slow();
  const { page, main, sheet } = operator;
  const { keyboard } = page;
  const signUp = await farmOf(app);
  const queue = page.getByRole("region", { name: "Cases" }).locator("tbody tr");
  const ticks = sheet.getByRole("checkbox", { name: /^Include/ });
  await signUp(30);
  await page.goto("/admin/cases");
  await expect(queue).toContainText([/Ring of 30 accounts.*Tied by 1 device.* got free credit/]);
  await page.locator("body[data-keys]").waitFor();
  await keyboard.press("j");
  await expect(page.getByRole("heading", { name: "Ring of 30 accounts" })).toBeFocused();
  await expect(sheet).toContainText("Same device");
  await expectAccessible(page);

  await ticks.first().uncheck();
  await signUp(1);
  await sheet.getByRole("link", { name: "Next members" }).click();
  await expect(sheet).toContainText("The ring has changed since you opened it");
  await ticks.last().uncheck();
  await expect(sheet).toContainText("2 members unticked");
  await page.emulateMedia({ colorScheme: "dark" });
  await page.setViewportSize({ width: 390, height: 900 });
  await expectAccessible(page);
  await keyboard.press("a");
  await expect(page.getByRole("dialog", { name: "Abuse: 28 accounts of this ring" })).toBeVisible();
  await expectAccessible(page);
  await page.setViewportSize({ width: 1440, height: 900 });
  await keyboard.type("b\n");

  await expect(main).toContainText("found 28 accounts abuse, banned them, and left 2 out");
  await expect(queue).toHaveCount(3);
  await expect(queue.filter({ hasText: "Ring of 29 accounts" })).toHaveCount(1);
  await keyboard.press("u");
  await expect(sheet).toContainText("31 members with an open case");
  await expect(queue).toHaveCount(1);

  await sheet.getByRole("region", { name: "Members" }).getByRole("link").first().click();
  await expect(sheet).toContainText("It is one of a ring");
  await keyboard.press("v");
  await expect(main).toContainText("No restriction");
  await main.getByRole("link", { name: "Open the ring" }).click();

  // A large ring is the worker's to resolve, and the page follows it to the end.
  await signUp(75);
  await page.reload();
  await page.locator("body[data-keys]").waitFor();
  await keyboard.press("l");
  await operator.button("Confirm").click();
  await expect(main).toContainText("The verdict on the ring found 106 accounts legitimate");
  await page.goto("/admin/cases?status=resolved");
  await expect(queue).toContainText([/Ring of 106 accounts.*Legitimate/]);
});
