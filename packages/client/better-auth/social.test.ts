import { genericOAuth } from "better-auth/plugins";
import { expect, onTestFinished, test } from "vitest";
import { APP, startBetterAuth } from "@/lib/testing/better-auth";
import { ELEVATED, HIGHEST } from "@/lib/testing/harness";
import { startOidc } from "@/lib/testing/oidc";

/** Fills in the provider's page, and gives the address that it sends the browser back to. */
async function atProvider(url, email) {
  const cookies = new Map();
  while (!url.startsWith(APP)) {
    const response = await fetch(url, {
      redirect: "manual",
      headers: { cookie: [...cookies.values()].join("; ") },
      ...(url.includes("/interaction/") && {
        method: "POST",
        body: new URLSearchParams({ email, verified: "true" }),
      }),
    });
    for (const line of response.headers.getSetCookie())
      cookies.set(line.split("=")[0], line.split(";")[0]);
    url = new URL(response.headers.get("location"), url).href;
  }
  return url;
}

test.each([
  ["on SQLite", {}],
  ["with no database", { database: undefined }],
])("social sign-in %s is gated, with the signals from before the redirect", async (_, settings) => {
  const redirectUris = [`${APP}/api/auth/callback/oidc`];
  const oidc = await startOidc({ clients: [{ id: "app", secret: "secret", redirectUris }] });
  onTestFinished(oidc.close);
  const provider = {
    providerId: "oidc",
    discoveryUrl: `${oidc.issuer}/.well-known/openid-configuration`,
    clientId: "app",
    clientSecret: "secret",
    scopes: ["openid", "email", "profile"],
  };
  const plugins = (ours) => [ours, genericOAuth({ config: [provider] })];
  const t = await startBetterAuth({ plugins, ...settings });
  async function signIn(browser, email) {
    const { data } = await browser.client.signIn.social({
      provider: "oidc",
      callbackURL: "/notes",
      newUserCallbackURL: "/welcome",
      errorCallbackURL: "/login",
    });
    return (await browser.open(await atProvider(data.url, email))).headers.get("location");
  }

  const ada = t.newBrowser();
  expect(await signIn(ada, "ada@example.com")).toBe("/welcome");
  await ada.client.signOut();
  expect(await signIn(ada, "ada@example.com")).toBe("/notes");
  expect(await signIn(t.newBrowser("kiosk"), HIGHEST)).toContain("/login?error=GATEHOUSE_BLOCKED");
  const doubted = t.newBrowser("phone");
  expect(await signIn(doubted, ELEVATED)).toBe(`${APP}/api/auth/gatehouse/verify`);
  expect(await doubted.user()).toBeNull();
  expect((await doubted.enter(await t.code())).data).toEqual({ returnTo: `${APP}/welcome` });
  expect((await doubted.user()).email).toBe(ELEVATED);
  expect(await t.history()).toEqual([
    "registration allow success",
    "login allow success",
    "registration block failed",
    "registration challenge success",
  ]);
  expect((await t.rows("attempts")).map((row) => [row.radarSessionState, row.referrer])).toEqual(
    Array(4).fill(["sent", `${APP}/login`]),
  );
});
