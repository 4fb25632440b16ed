import { ELEVATED } from "@/lib/testing/harness";
import { expectAccessible } from "./support/accessible";
import { expect, test } from "./support/fixtures";

test.use({ timezoneId: "America/Los_Angeles" });

test("an admin prices the free credit, and softens a level that reviewers overrule", async ({
  app,
  operator,
  outside,
}) => {
  const { page, main } = operator;
  const key = (await app.command("key", "create", "app", "--scope", "all")).stdout.trim();
  async function api(path, body) {
    const headers = { Authorization: `Bearer ${key}`, "Content-Type": "application/json" };
    const request = body ? { method: "POST", body: JSON.stringify(body) } : {};
    return (await fetch(`${app.url}/api/v1/${path}`, { headers, ...request })).json();
  }
  for (let n = 0; n < 10; n++)
    await api("attempts", {
      type: "login",
      email: ELEVATED,
      external_id: `user-${n}`,
      radar_session: outside.company.radarSession(`laptop-${n}`),
    });
  for (const { id } of (await api("cases?limit=100")).data)
    await api(`cases/${id}/resolution`, { verdict: "legitimate" });
  for (const name of ["ann", "bo", "cy", "dee"])
    await api("attempts", {
      type: "registration",
      email: `${name}@example.com`,
      device_id: "farm",
    });

  await page.goto("/admin");
  await expect(main).toContainText("For each day, in America/Los Angeles");
  await operator.button("Say what a credit is worth").click();
  await page.getByLabel("One free credit is worth").fill("five");
  await operator.button("Save").click();
  await expect(main.getByRole("alert")).toContainText("Enter an amount above zero");
  await page.getByLabel("One free credit is worth").fill("5");
  await operator.button("Save").click();
  await expect(operator.button("Change what a credit is worth")).toBeFocused();
  await expectAccessible(page);
  await page.getByRole("link", { name: "Saved in all $20.00" }).click();
  await expect(operator.row(/@example.com.*Credit withheld.*\$5.00/)).toHaveCount(4);

  await page.goto("/admin");
  await page.getByRole("link", { name: "See what to change" }).click();
  await expect(operator.row("Account sharing: elevated").last()).toContainText("Noisy");
  await expectAccessible(page);
  await operator.button("Backtest this change").click();
  await expect(main).toContainText("10 of 14 decisions would change.");
  await operator.button("Save").click();
  await expect(main).toContainText("Version 2 is in force");
  await page.goto("/admin/rules");
  await expect(page.getByRole("region", { name: "Radar’s levels" })).toBeVisible();
  await expect(main).not.toContainText("Suggested changes");
});
