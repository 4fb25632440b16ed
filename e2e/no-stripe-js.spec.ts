import { expect, test } from "./support/fixtures";
import { ADA } from "./support/person";

const script = (body) => (route) => route.fulfill({ contentType: "text/javascript", body });
const withSession = (method) => script(`window.Stripe = () => ({ createRadarSession: ${method} })`);

const MISBEHAVIOURS = {
  "is blocked": (route) => route.abort(),
  "never arrives": () => {},
  "is empty": script(""),
  throws: script("window.Stripe = () => { throw new Error('Broken') }"),
  "returns an error": withSession("async () => ({ error: { message: 'No' } })"),
  "never answers": withSession("() => new Promise(() => {})"),
};

for (const [name, handler] of Object.entries(MISBEHAVIOURS)) {
  test(`when Stripe.js ${name}, the form is sent within three seconds`, async ({
    visitor,
    outside,
  }) => {
    const { page } = visitor;
    visitor.expectProblem(/ERR_FAILED/);
    await page.route("https://js.stripe.com/**", handler);
    await page.clock.install();
    await page.goto("/signup", { waitUntil: "domcontentloaded" });
    await expect(page.locator("form[data-gate=ready]")).toBeVisible();
    await visitor.fill(ADA);
    // The page's own clock is stopped and moved by hand, so a slow machine can't fail this.
    await page.clock.pauseAt(Date.now() + 60_000);
    await visitor.button("Create account").click();
    await page.clock.runFor(2999);
    await expect
      .poll(() => outside.all("radar.customer_evaluation"))
      .toMatchObject([{ _radarSession: null }]);
    await page.clock.resume();
    await visitor.isAt("/verify");
  });
}

test("with no JavaScript at all, one code gets a customer in for good @main", async ({
  newPerson,
  operator,
  app,
}) => {
  const visitor = await newPerson({ javaScriptEnabled: false });
  await visitor.signUp(ADA, "short");
  await expect(visitor.alert).toContainText("at least 8");
  await expect(visitor.page.getByLabel("Email")).toHaveValue(ADA);
  await visitor.signUp(ADA);
  await visitor.verify(await app.nextCode());
  await visitor.button("Log out").click();
  await visitor.logIn(ADA);
  await visitor.isAt("/account");

  await operator.page.goto("/admin/evaluations?type=registration");
  await operator.row(ADA).getByRole("link").click();
  await expect(operator.sheet).toContainText("The Radar Session was missing");
  await operator.page.goto("/admin/cases");
  await expect(operator.main).toContainText("There are no open cases");
});

test("a submit before the page's scripts have loaded still carries a Radar Session", async ({
  visitor,
}) => {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await visitor.page.route("**/_next/static/chunks/**", (route) =>
    held.then(() => route.continue()),
  );
  await visitor.page.clock.install();
  await visitor.page.clock.pauseAt(Date.now() + 60_000);
  await visitor.page.goto("/signup", { waitUntil: "commit" });
  await visitor.fill(ADA);
  await visitor.button("Create account").click();
  release();
  await visitor.isAt("/account");
});
