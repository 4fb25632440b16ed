import AxeBuilder from "@axe-core/playwright";
import { expect } from "@playwright/test";

/** The page passes axe, and is no wider than its window. */
export async function expectAccessible(page) {
  // No page has a frame, so axe needs no second page in which to join their results.
  const { violations } = await new AxeBuilder({ page })
    .setLegacyMode()
    // Naming each element that passes a rule takes longer than the checks do.
    .options({ resultTypes: ["violations"] })
    .withTags(["wcag2a", "wcag2aa", "wcag21aa", "wcag22aa"])
    .analyze();
  expect(violations.map(({ id, nodes }) => `${page.url()} ${id}: ${nodes[0].html}`)).toEqual([]);
  expect(
    await page.evaluate(() => document.documentElement.scrollWidth),
    page.url(),
  ).toBeLessThanOrEqual(page.viewportSize().width);
}

/** The same on a dark phone, and then in a light, wide window, which is how it leaves the page. */
export async function expectAccessibleEverywhere(page) {
  // With reduced motion nothing may move, so axe meets nothing halfway through its arrival.
  await page.emulateMedia({ reducedMotion: "reduce" });
  for (const [colorScheme, width] of [
    ["dark", 390],
    ["light", 1440],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 900 });
    // Chromium goes on listing a finished transition inside a closed <details>.
    await page.waitForFunction(() =>
      document.getAnimations().every(({ effect }) => !effect.target.checkVisibility()),
    );
    await expectAccessible(page);
  }
}
