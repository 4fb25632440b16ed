import { linkIn } from "@/lib/testing/smtp";
import { expect, test } from "./support/fixtures";
import { ADA, ELEVATED, PASSWORD } from "./support/person";

async function saveCard(person, button, card) {
  await person.button(button).click();
  await person.page.getByLabel("Test card").selectOption(card);
  await person.button("Save the card").click();
}

async function signUpWithCode(person, app) {
  await person.signUp(ELEVATED);
  await person.verify(await app.nextCode());
  await person.isAt("/account");
}

test("withheld after the code, a customer pays, and earns the credit with a card of their own", async ({
  visitor,
  app,
}) => {
  await signUpWithCode(visitor, app);
  await expect(visitor.main).toContainText("Add a card to get your free calls");
  await visitor.button("Make 1 call").click();
  await expect(visitor.alert).toContainText("no free calls yet");

  await saveCard(visitor, "Add a card", "pm_card_mastercard_prepaid");
  await expect(visitor.main).toContainText("a prepaid card can’t switch the free calls on");
  await visitor.button("Start the plan").click();
  await expect(visitor.main).toContainText("0 paid calls");
  await visitor.button("Make 10 calls").click();
  await expect(visitor.main).toContainText("10 paid calls");
  await expect(visitor.main).not.toContainText(/radar|score|risk|abuse/i);

  await saveCard(visitor, "Replace the card", "pm_card_visa");
  await expect(visitor.main).toContainText("0 of 100 free calls");
  expect((await app.nextMail()).subject).toBe("Your free calls are ready");
});

test("a reviewer grants the credit from the overview's figure, and the customer later closes the account", async ({
  visitor,
  operator,
  app,
}) => {
  await signUpWithCode(visitor, app);
  await operator.page.reload();
  await operator.page.getByRole("link", { name: /^Credit withheld 1/ }).click();
  await expect(operator.row(ELEVATED)).toContainText("No credit");
  await operator.page.goto("/admin/accounts");
  await operator.row(ELEVATED).getByRole("link").click();
  await expect(operator.main).toContainText("A card of its own would grant it");
  await operator.button("Grant free credit").click();
  await operator.page.getByLabel("Reason").fill("She wrote to us");
  await operator.button("Grant it").click();
  await expect(operator.button("Withhold free credit")).toBeVisible();

  await visitor.page.reload();
  await expect(visitor.main).toContainText("0 of 100 free calls");
  await visitor.openClosing();
  await visitor.page.getByLabel("Your password").fill(PASSWORD);
  await visitor.button("Close it for good").click();
  await expect(visitor.main).toContainText("Your account is closed.");
  await visitor.logIn(ELEVATED);
  await expect(visitor.alert).toContainText("do not match");
});

test("credit that waits for a confirmation goes to the address's owner, and not to a stranger who typed it", async ({
  visitor: stranger,
  newPerson,
  operator,
  app,
  outside,
}) => {
  const nthLink = async (n) => {
    await expect.poll(() => outside.smtp.confirmations.length).toBe(n);
    return linkIn(outside.smtp.confirmations.at(-1));
  };
  await operator.page.goto("/admin/policy");
  await operator.page.getByLabel("Wait for confirmation").selectOption("on");
  await operator.button("Save").click();
  await expect(operator.main).toContainText("Saved as version 2");
  await stranger.signUp(ADA);
  await expect(stranger.main).toContainText("Confirm your email to get your free calls");
  await stranger.button("Send the mail again").click();
  await expect(stranger.main).toContainText("A new mail is on its way");

  const owner = await newPerson();
  await owner.page.goto(await nthLink(2));
  await owner.page.getByRole("link", { name: "Choose a new one" }).click();
  await owner.button("Send reset link").click();
  await owner.page.goto(linkIn(await app.nextMail()));
  await owner.page.getByLabel("Password").fill("the owner's own words");
  await owner.page.getByLabel("No, that was someone else").check();
  await owner.button("Set password").click();
  await expect(owner.main).toContainText("0 of 100 free calls");
  await stranger.page.reload();
  await stranger.isAt("/login");

  await stranger.signUp("bo@example.com");
  await stranger.isAt("/account");
  // In a browser that is not logged in to that account.
  await owner.page.goto(await nthLink(3));
  await owner.page.getByLabel("Password").fill(PASSWORD);
  await owner.button("Confirm").click();
  await expect(owner.main).toContainText("bo@example.com is confirmed");
  await stranger.page.reload();
  await expect(stranger.main).toContainText("0 of 100 free calls");
});
