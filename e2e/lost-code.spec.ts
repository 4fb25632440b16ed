import { expect, test } from "./support/fixtures";
import { ELEVATED } from "./support/person";

test("a customer whose mail is refused corrects the address, and is let in when that fails too", async ({
  visitor,
  operator,
  outside,
}) => {
  outside.smtp.control.refuse = { at: "RCPT", reply: "550 5.1.1 <b>User unknown</b>" };
  await visitor.signUp(ELEVATED);
  await expect(visitor.main).toContainText("Mail to this address was refused");
  await expect(visitor.main).not.toContainText("550");

  outside.smtp.control.refuse = { at: "DATA", reply: "554 <b>Sending is paused</b>" };
  await visitor.page.getByRole("link", { name: "Change the address" }).click();
  await expect(visitor.page.getByLabel("Email")).toHaveValue(ELEVATED);
  await visitor.page.getByLabel("Email").fill("ada@example.com");
  await visitor.button("Send code").click();
  await expect(visitor.main).toContainText("We are having trouble sending mail");

  await operator.page.goto("/admin/health");
  await expect(operator.main).toContainText("554 <b>Sending is paused</b>");
  await operator.page.goto("/admin/evaluations");
  await expect(operator.row("ada@example.com")).toContainText("Code not sent");
  await operator.row("ada@example.com").getByRole("link").click();
  await expect(operator.sheet).toContainText("554 <b>Sending is paused</b>");
  await operator.button("Let in without the code").click();
  await operator.page.getByLabel("Reason").fill("She called");
  await operator.button("Let in").click();
  await expect(operator.sheet).toContainText("They can come in once without a code");

  await visitor.button("Continue").click({ timeout: 30_000 });
  await expect(visitor.main).toContainText("Logged in as ada@example.com");
});
