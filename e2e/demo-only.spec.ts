/** The demo's actions ask for no login. So they exist in no other mode, and no other site can post them. */
import { readFileSync } from "node:fs";
import path from "node:path";
import flight from "next/dist/compiled/react-server-dom-webpack/client.edge.js";
import { packageRoot } from "@/lib/platform/package-root";
import { serve } from "@/lib/testing/command";
import { expect, test } from "./support/fixtures";

/** Every action of the demo in the build, by name, with its id. */
function demoActions() {
  const manifest = path.join(packageRoot, ".next", "server", "server-reference-manifest.json");
  return new Map(
    Object.entries(JSON.parse(readFileSync(manifest)).node)
      .filter(([, { filename }]) => /^app\/(demo|stage)-actions/.test(filename))
      .map(([id, { exportedName }]) => [exportedName, id]),
  );
}

async function post(url, action, origin) {
  const form = new FormData();
  const response = await fetch(url, {
    method: "POST",
    redirect: "manual",
    headers: { "Next-Action": action, ...(origin && { Origin: origin }) },
    // Twice, it suits both (form) and (previous, form).
    body: await flight.encodeReply([form, form]),
  });
  await response.text();
  return {
    status: response.status,
    known: !response.headers.has("x-nextjs-action-not-found"),
    loggedIn: response.headers.getSetCookie().some((cookie) => /^gatehouse\.operator/.test(cookie)),
  };
}

for (const mode of ["sandbox", "live"])
  test(`${mode} mode has no stage, and no click into the dashboard`, async ({ outside }) => {
    const live = {
      STRIPE_SECRET_KEY: "sk_live_simulated",
      STRIPE_PUBLISHABLE_KEY: "pk_live_simulated",
      // A live key needs HTTPS, which the simulator doesn't speak. Nothing here needs Stripe.
      STRIPE_API_BASE: outside.simulator.url.replace("http:", "https:"),
      DNS_RESOLVER: "off",
    };
    const settings = { ...outside.settings, ...(mode === "live" && live) };
    const { url, output, stop } = await serve(settings, ["--no-worker"]);
    try {
      expect(output.stdout).toContain(`${mode} mode`);
      for (const page of ["/", "/?scene=farm", "/?scene=billing", "/admin/login"]) {
        const html = await (await fetch(url + page)).text();
        expect(html, page).toContain("Log in");
        expect(html, page).not.toMatch(/simulated|Open the dashboard|Start a farm/i);
      }
      for (const page of ["/mailbox", "/simulator/stripe.js"])
        expect((await fetch(url + page)).status, page).toBe(404);
      const actions = demoActions();
      expect([...actions.keys()]).toContain("openDashboardAction");
      for (const [name, id] of actions)
        expect(await post(url, id, url), name).toEqual({
          status: 404,
          known: true,
          loggedIn: false,
        });
    } finally {
      await stop();
    }
  });

test("only the demo's own pages can open the dashboard", async ({ outside }) => {
  const { url, stop } = await serve(
    { DATA_DIR: outside.settings.DATA_DIR, DEMO_HISTORY: "small" },
    ["--no-worker"],
  );
  try {
    const opens = async (origin) =>
      (await post(url, demoActions().get("openDashboardAction"), origin)).loggedIn;
    for (const origin of ["https://elsewhere.example", outside.simulator.url, "null", undefined])
      expect(await opens(origin), origin).toBe(false);
    expect(await opens(url)).toBe(true);
  } finally {
    await stop();
  }
});
