import { asPasted } from "@/lib/testing/smtp";
import { expect, test } from "./support/fixtures";
import { ADA, ELEVATED, HIGHEST } from "./support/person";

const REVEALING = /score|radar|risk|elevated\b|highest|suspect/i;

test("a challenged sign-up gets in with the mailed code @main", async ({
  visitor,
  app,
  stripeHears,
}) => {
  await visitor.signUp(ELEVATED);
  await visitor.isAt("/verify");
  const first = await app.nextCode();
  await expect(visitor.main).not.toContainText(REVEALING);
  await visitor.page.goto("/account");
  await visitor.isAt("/login");

  await visitor.page.goto("/verify");
  await visitor.button("Resend code").click();
  const second = await app.nextCode();
  await visitor.verify(first);
  await expect(visitor.alert).toContainText("not right");
  await stripeHears();
  await visitor.verify(second);
  await visitor.isAt("/account");
  await stripeHears("registration_success");
});

test("a blocked sign-up reads one plain sentence, and a case opens @main", async ({
  visitor,
  operator,
  stripeHears,
}) => {
  await visitor.signUp(HIGHEST);
  await expect(visitor.alert).toHaveText("We can’t create an account for you right now.");
  await expect(visitor.main).not.toContainText(REVEALING);
  await stripeHears("registration_failed:suspected_multi_accounting");

  await operator.page.goto("/admin/cases");
  await operator.row(HIGHEST).getByRole("link").click();
  await expect(operator.sheet).toContainText(
    "Radar rated this sign-up highest for multi-accounting (score 80)",
  );
  await operator.page.keyboard.press("Escape");
  await expect(operator.page).toHaveURL(/\/admin\/cases$/);
});

test("a shared login is challenged, and the code logs the others out @main", async ({
  visitor,
  newPerson,
  operator,
  app,
}) => {
  await visitor.signUp(ADA);
  await visitor.isAt("/account");
  let friend, code;
  for (const lands of ["/account", "/account", "/verify", "/verify"]) {
    friend = await newPerson();
    await friend.logIn(ADA);
    await friend.isAt(lands);
    if (lands === "/verify") code = await app.nextCode();
  }
  await friend.pasteCode(asPasted(code));
  await friend.isAt("/account");
  await visitor.page.reload();
  await visitor.isAt("/login");
  await operator.page.goto("/admin/cases?kind=account_sharing");
  await expect(operator.row(ADA)).toContainText("Highest");
});
