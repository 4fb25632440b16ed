/** Whether decisions and pages slow down as the attempts grow a hundredfold. */
import { call, sideBySide } from "./load";
import { compare, say } from "./report";
import { AWKWARD, deviceOf, emailOf, ipOf } from "./seed";
import type { Site } from "./site";

const PAGES = [
  "",
  "/cases",
  "/cases?open=first",
  "/evaluations",
  "/scans",
  "/scans/runs",
  "/accounts",
  "/payments",
  "/rules",
  "/policy",
  "/lists",
  "/audit",
  "/team",
  "/health",
  "/settings",
];

export async function measureScale(large: Site, small: Site): Promise<void> {
  const both = async (
    measure: string,
    rounds: number,
    goal: number | null,
    send: (site: Site) => Promise<unknown>,
  ): Promise<void> => {
    const turns = [() => send(large), () => send(small)] as const;
    await sideBySide(rounds / 4, ...turns);
    compare(measure, ...(await sideBySide(rounds, ...turns)), goal);
  };
  const page = (site: Site, at: string): Promise<string> =>
    call(`${site.url}/admin${at}`, { cookie: site.cookie });
  say("At 1,000,000 attempts, against 10,000:");
  await both("A login", 300, 1.5, (site) => site.attempt("login"));
  await both("A sign-up", 200, 1.5, (site) => site.attempt("registration"));
  await both("A login to the account with 50,000", 100, 1.5, (site) =>
    site.attempt("login", { email: AWKWARD.email }),
  );
  await both(
    "A sign-up on the device with 5,000, from the address with 100,000",
    100,
    1.5,
    (site) => site.attempt("registration", { device_id: AWKWARD.device, ip: AWKWARD.ip }),
  );
  for (const at of PAGES) await both(`/admin${at}`, 40, 1.5, (site) => page(site, at));
  await both("That address's evaluations", 20, 1.5, (site) =>
    page(site, `/evaluations?q=${AWKWARD.ip}`),
  );
  await both("That account's page, with the device's graph", 20, 1.5, (site) =>
    page(site, `/accounts/${site.busiest}`),
  );
  for (const [what, q] of Object.entries({
    "an email": emailOf(777),
    "an address": ipOf(777),
    "a device": deviceOf(777),
  }))
    await both(`A search for ${what}`, 20, 1.5, (site) => page(site, `/search?q=${q}`));
  await both("A search for part of an email", 8, null, (site) => page(site, "/search?q=person-77"));
}
