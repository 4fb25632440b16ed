import { expect, test } from "./support/fixtures";
import { ADA, HIGHEST } from "./support/person";

test.use({ settings: { RADAR_DEADLINE_MS: "500" } });

test("while Stripe is down people get in, and the score follows @main", async ({
  visitor,
  operator,
  outside,
  app,
  stripeHears,
}) => {
  outside.simulator.setFaults([{ fail: "unavailable" }]);
  await visitor.signUp(HIGHEST);
  await visitor.isAt("/account");
  expect((await fetch(`${app.url}/api/health`)).status).toBe(200);
  await operator.page.goto("/admin/evaluations?level=unscored");
  await expect(operator.row(HIGHEST)).toContainText(/UnscoredServer errorWeakAllowSuccessNot yet/);

  outside.simulator.setFaults([]);
  await stripeHears("registration_success");
  await operator.page.goto("/admin/cases");
  await operator.row(HIGHEST).getByRole("link").click();
  await expect(operator.sheet).toContainText("Paused");
});

test("a Stripe that hangs keeps nobody waiting", async ({ visitor, operator, outside }) => {
  outside.simulator.setFaults([{ delayMs: 3_600_000, times: 1 }]);
  await visitor.signUp(ADA);
  await visitor.isAt("/account");
  await operator.page.goto("/admin/evaluations");
  await operator.row(ADA).getByRole("link").click();
  await expect(operator.sheet).toContainText("Stripe did not answer in time");
});

test.describe("with time to wait for Stripe", () => {
  test.use({ settings: {} });

  test("a sign-up that SIGTERM meets still reaches its next page", async ({
    visitor,
    outside,
    app,
  }) => {
    visitor.expectProblem(/ERR_CONNECTION|Failed to fetch/);
    outside.simulator.setFaults([{ match: "customer_evaluations", delayMs: 1000 }]);
    const answered = visitor.page.waitForResponse(
      (each) => "next-action" in each.request().headers(),
    );
    await visitor.signUp(ADA);
    await expect.poll(() => outside.requestsTo("customer_evaluations")).toHaveLength(1);
    const { stderr } = await app.stop();
    expect((await answered).headers()["x-action-redirect"]).toMatch(/^\/account/);
    expect(stderr).not.toContain("ECONNREFUSED");
  });
});
