import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { packageRoot } from "@/lib/platform/package-root";
import { asPasted, codeIn } from "@/lib/testing/smtp";
import { expectAccessible } from "./support/accessible";
import { test } from "./support/example";
import { expect } from "./support/fixtures";
import { ADA, ELEVATED, HIGHEST } from "./support/person";

for (const name of ["express", "web"])
  test(`the ${name} example allows, challenges and blocks, and outlives Gatehouse`, async ({
    app,
    outside,
    newPerson,
    startExample,
    stripeHears,
  }) => {
    const example = await startExample([`examples/${name}/server.mjs`]);
    async function arrive(button, email) {
      const extraHTTPHeaders = { "X-Forwarded-For": "203.0.113.9" };
      const person = await newPerson({ baseURL: example.url, extraHTTPHeaders });
      await person.page.goto("/");
      await person.fill(email);
      await person.button(button).click();
      return person;
    }

    const ada = await arrive("Create account", ADA);
    await expect(ada.main).toContainText(/billed as cus_.*access is ok.*credit is granted/s);
    const evaluated = outside.requestsTo("/customer_evaluations")[0].params;
    expect(JSON.stringify(evaluated)).toContain("rse_");

    const doubted = await arrive("Create account", ELEVATED);
    await doubted.isAt("/gatehouse/verify");
    const mail = await app.nextMail();
    expect(mail.subject).toContain("Acme");
    await doubted.page.goto("/account");
    await expect(doubted.button("Log in")).toBeVisible();
    await doubted.page.goto("/gatehouse/verify");
    await doubted.button("Send a new code").click();
    await expect(doubted.main.getByRole("status")).toHaveText("We sent you a new code.");
    const code = await app.nextCode();
    await doubted.verify(codeIn(mail));
    await expect(doubted.alert).toContainText("not right");
    await expectAccessible(doubted.page);
    await doubted.pasteCode(asPasted(code));
    await expect(doubted.main).toContainText(`Welcome, ${ELEVATED}`);

    const refused = await arrive("Create account", HIGHEST);
    refused.expectProblem(/403/);
    await expect(refused.alert).toHaveText("We can’t let you in right now.");
    await stripeHears(
      "registration_success",
      "registration_success",
      "registration_failed:suspected_multi_accounting",
    );

    await app.stop();
    const later = await arrive("Log in", ADA);
    await expect(later.main).toContainText(/billed as cus_.*access is ok/s);
    expect(example.printed).toContain("Letting a user in unchecked");
  });

test("the Python example allows, challenges and blocks, and outlives Gatehouse", async ({
  app,
  outside,
  connection,
}) => {
  function signUp(email) {
    const args = ["-B", "examples/python/sign_up.py", email, outside.company.radarSession(email)];
    const python = spawn("python3", args, {
      cwd: packageRoot,
      env: { PATH: process.env.PATH, ...connection },
    });
    return Object.assign(text(python.stdout), { type: (lines) => python.stdin.end(lines) });
  }
  expect(await signUp(ADA)).toMatch(/billed as cus_.*access is ok.*credit is granted/);
  const challenged = signUp(ELEVATED);
  challenged.type(`wrong\n${await app.nextCode()}\n`);
  expect(await challenged).toMatch(/Try again.*Welcome/s);
  expect(await signUp(HIGHEST)).toContain("can't let you in");
  await app.stop();
  expect(await signUp(HIGHEST)).toContain("Welcome. You are billed as nobody yet.");
});

test.describe("with no customer pages, in the demo", () => {
  test.use({ mode: "demo", settings: { CUSTOMER_PAGES: "off" } });

  test("one script tag is all that another site's page needs, and an operator gets the tarball", async ({
    app,
    operator,
    newPerson,
  }) => {
    const body = `<link rel="icon" href="data:,"><script src="${app.url}/gatehouse.js"></script>
      <form><button name="pressed" value="yes">Go</button></form>`;
    const cookies = [];
    const site = createServer((request, response) => {
      if (request.url === "/?pressed=yes") cookies.push(request.headers.cookie);
      response.setHeader("Content-Type", "text/html").end(body);
    });
    await once(site.listen(0, "127.0.0.1").unref(), "listening");
    const baseURL = `http://127.0.0.1:${site.address().port}`;
    const { page } = await newPerson({ baseURL, otherOrigins: [app.url] });
    await page.goto("/");
    await page.getByText("Go").click();
    await page.waitForURL("/?pressed=yes");
    site.close();
    expect(cookies).toEqual([
      expect.stringMatching(
        /gatehouse-signals=radar_session=rse_\w+&device_id=[\da-f]{32}&fingerprint=/,
      ),
    ]);

    await operator.page.goto("/admin/settings");
    const [download] = await Promise.all([
      operator.page.waitForEvent("download"),
      operator.page.getByRole("link", { name: "Download the client" }).click(),
    ]);
    expect(download.suggestedFilename()).toMatch(/^gatehouse-client-[\d.]+\.tgz$/);
    const built = readFileSync(`${packageRoot}/dist/gatehouse-client.tgz`);
    expect(readFileSync(await download.path()).equals(built)).toBe(true);
  });
});
