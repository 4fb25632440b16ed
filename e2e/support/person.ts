import { expect } from "@playwright/test";

export const PASSWORD = "correct horse battery";
export const ADMIN = { email: "admin@example.com", password: "the admin's password" };
export const ADA = "ada@example.com";
export const ELEVATED = "elevated_scoring_email@example.com";
export const HIGHEST = "high_scoring_email@example.com";

/** Someone at a browser, who knows the pages only by their labels. */
export class Person {
  problems = [];
  #expected = [];

  constructor(page) {
    this.page = page;
    // Outside <main>, Next has an alert of its own that announces each page.
    this.main = page.getByRole("main");
    this.alert = this.main.getByRole("alert");
    this.sheet = page.getByRole("dialog");
  }

  /** For a console error that the story itself brings about. */
  expectProblem(pattern) {
    this.#expected.push(pattern);
  }

  unexpectedProblems() {
    return this.problems.filter(
      (problem) => !this.#expected.some((pattern) => pattern.test(problem)),
    );
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** A click before the page's script has loaded opens nothing, so it is tried again. */
  async openClosing() {
    await expect(async () => {
      await this.button("Close your account").click();
      await expect(this.button("Close it for good")).toBeVisible({ timeout: 1000 });
    }).toPass();
  }

  row(text) {
    return this.page.getByRole("row").filter({ hasText: text });
  }

  async fill(email, password = PASSWORD) {
    await this.page.getByLabel("Email").fill(email);
    await this.page.getByLabel("Password").fill(password);
  }

  async signUp(email, password) {
    await this.page.goto("/signup");
    await this.fill(email, password);
    await this.button("Create account").click();
  }

  async logIn(email, password, path = "/login") {
    await this.page.goto(path);
    await this.fill(email, password);
    await this.button("Log in").click();
  }

  async logInAsOperator({ email, password }) {
    await this.logIn(email, password, "/admin/login");
    await this.isAt("/admin");
  }

  async verify(code) {
    await this.page.getByLabel("Code").fill(code);
    await this.button("Verify").click();
  }

  /** Through the clipboard, so that the field's own limits apply as they do to a person. */
  async pasteCode(text) {
    await this.page.context().grantPermissions(["clipboard-write", "clipboard-read"]);
    await this.page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
    await this.page.getByLabel("Code").clear();
    await this.page.getByLabel("Code").press("ControlOrMeta+V");
    await this.button("Verify").click();
  }

  async isAt(pathname) {
    await expect(this.page).toHaveURL((url) => url.pathname === pathname);
  }

  /** Loads the page again until the check holds, for what a job does in the background. */
  async reloadUntil(path, check) {
    await expect(async () => {
      await this.page.goto(path);
      await check(expect.configure({ timeout: 1000 }));
    }).toPass({ timeout: 40_000 });
  }
}
