/** The fingerprint and the proof of work, in a real browser under the real content security policy. */
import { messages } from "@/lib/platform/messages";
import { expect, test } from "./support/fixtures";
import { postForm } from "./support/post-form";
import { ADA, PASSWORD } from "./support/person";

/** The fingerprint that the page's next post carries. */
async function fingerprintOf({ page }, submit) {
  const posted = page.waitForRequest((request) => request.headers()["next-action"] !== undefined);
  await submit();
  return /name="[^"]*fingerprint"\r\n\r\n(.*)\r\n/.exec((await posted).postData())?.[1];
}

/** A violation is a console error too, but the fixtures would miss one that a browser didn't print. */
const reportViolations = ({ page }) =>
  page.addInitScript(() =>
    document.addEventListener("securitypolicyviolation", (event) =>
      console.error(`Violates ${event.violatedDirective}: ${event.blockedURI}`),
    ),
  );

/** Counts the scripts that hold the fingerprint library. `serve` may answer in their place. */
async function watchLibrary({ page }, serve = (route, response) => route.fulfill({ response })) {
  const seen = { loads: 0 };
  await page.route("**/_next/static/chunks/**", async (route) => {
    const response = await route.fetch();
    if (!(await response.text()).includes("thumbmarkjs.com")) return route.fulfill({ response });
    seen.loads++;
    return serve(route, response);
  });
  return seen;
}

/** Stops the page's clock, so that a slow machine doesn't miss the deadline. */
async function openWithoutHurry(person, path) {
  await person.page.clock.install();
  await person.page.goto(path);
  await expect(person.page.locator("form[data-gate=ready]")).toBeVisible();
  await person.page.clock.pauseAt(Date.now() + 60_000);
}

test("a browser has one fingerprint in every private window, and tells nobody else", async ({
  newPerson,
  operator,
}) => {
  async function enter(path, button, options) {
    const person = await newPerson(options);
    await reportViolations(person);
    // Left to itself, the library reports home for one visitor in 10,000. This is that visitor.
    await person.page.addInitScript(() => {
      const { random } = Math;
      Math.random = () => random() / 100_000;
    });
    const library = await watchLibrary(person);
    await openWithoutHurry(person, path);
    expect(library.loads).toBe(0);
    await person.fill(ADA);
    const fingerprint = await fingerprintOf(person, () => person.button(button).click());
    await person.page.clock.resume();
    await person.isAt("/account");
    expect(library.loads).toBe(1);
    return fingerprint;
  }
  const first = await enter("/signup", "Create account");
  expect(first).toMatch(/^[\da-f]{32};webdriver\b/);
  expect(await enter("/login", "Log in", { viewport: { width: 900, height: 700 } })).toBe(first);
  expect(await enter("/login", "Log in", { timezoneId: "Asia/Tokyo" })).not.toBe(first);

  await operator.page.goto("/admin/evaluations?type=registration");
  await operator.row(ADA).getByRole("link").click();
  await expect(operator.sheet).toContainText(first.split(";")[0]);
  await expect(operator.sheet).toContainText(/Signs of automation\s*webdriver/);
});

for (const [name, serve] of [
  ["is blocked", (route) => route.abort()],
  ["never arrives", () => {}],
])
  test(`when the library ${name}, the form is sent within three seconds`, async ({ visitor }) => {
    visitor.expectProblem(/ERR_FAILED/);
    const library = await watchLibrary(visitor, serve);
    await openWithoutHurry(visitor, "/signup");
    await visitor.fill(ADA);
    await expect.poll(() => library.loads).toBeGreaterThan(0);
    const fingerprint = await fingerprintOf(visitor, async () => {
      await visitor.button("Create account").click();
      await visitor.page.clock.runFor(2999);
    });
    expect(fingerprint).toBeUndefined();
    await visitor.page.clock.resume();
    // The clock's jump may have cost it the Radar Session as well.
    await expect(visitor.page).toHaveURL(/\/(account|verify)$/);
  });

test.describe("with FINGERPRINT=off", () => {
  test.use({ settings: { FINGERPRINT: "off" } });

  test("the library is never loaded", async ({ visitor }) => {
    const library = await watchLibrary(visitor);
    expect(await fingerprintOf(visitor, () => visitor.signUp(ADA))).toBeUndefined();
    await visitor.isAt("/account");
    expect(library.loads).toBe(0);
  });
});

test("a surge stops a script, and a browser signs up as ever @main", async ({
  app,
  newPerson,
  operator,
  outside,
}) => {
  test.slow();
  const [early, broken] = [await newPerson(), await newPerson()];
  await reportViolations(early);
  await early.page.goto("/signup");
  await early.fill(ADA);

  const script = (n) =>
    postForm(app, "/signup", { email: `p${n}@firm${n}.example`, password: PASSWORD });
  for (let n = 0; n < 120; n++) expect(await script(n)).toBe("/verify");
  expect(await script(120)).toContain(messages.proof_needed);
  expect(outside.all("customer")).toHaveLength(120);

  await test.step("a page that was opened before the surge", async () => {
    await early.button("Create account").click();
    await expect(early.page).toHaveURL(/\/(account|verify)$/);
    expect(outside.all("customer").map(({ email }) => email)).toContain(ADA);
  });

  await test.step("no JavaScript", async () => {
    const visitor = await newPerson({ javaScriptEnabled: false });
    await visitor.signUp("bob@example.com");
    await expect(visitor.alert).toHaveText(messages.proof_needed);
    await expect(visitor.page.getByLabel("Email")).toHaveValue("bob@example.com");
  });

  await test.step("no WebCrypto", async () => {
    await broken.page.addInitScript(() => delete Crypto.prototype.subtle);
    await broken.signUp("eve@example.com");
    await expect(broken.alert).toHaveText(messages.proof_failed);
    await expect(broken.page.getByLabel("Password")).toHaveValue(PASSWORD);
  });

  await operator.page.goto("/admin/health");
  await expect(operator.main).toContainText("because one network was signing up far above");
});
