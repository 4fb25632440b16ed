/** Compares a large installation with a small one, a request at a time. */
import { parseConfig } from "@/lib/platform/config";
import { withData } from "@/lib/server/store";
import { sideBySide } from "./load";
import { compare } from "./report";
import { listSearches } from "./searches";
import { AWKWARD } from "./seed/people";
import type { Site } from "./site";
import { listPages, type View } from "./views";

const LIMIT = 1.5;

type Send = () => Promise<unknown>;

async function both(title: string, rounds: number, large: Send, small: Send): Promise<void> {
  await sideBySide(rounds / 4, large, small);
  compare(title, ...(await sideBySide(rounds, large, small)), LIMIT);
}

export async function compareDecisions(large: Site, small: Site): Promise<void> {
  const decisions: [string, number, ...Parameters<Site["attempt"]>][] = [
    ["A login", 300, "login"],
    ["A sign-up", 200, "registration"],
    ["A login to the busiest account", 100, "login", { email: AWKWARD.email }],
    [
      "A sign-up on the busiest device, from the busiest address",
      100,
      "registration",
      { device_id: AWKWARD.device, ip: AWKWARD.ip },
    ],
  ];
  for (const [title, rounds, ...attempt] of decisions)
    await both(
      title,
      rounds,
      () => large.attempt(...attempt),
      () => small.attempt(...attempt),
    );
}

/** A redirect isn't followed, and its address counts as part of the reply. */
async function look({ url, cookie }: Site, { title, path, shows }: View): Promise<void> {
  const response = await fetch(`${url}/admin${path}`, { headers: { cookie }, redirect: "manual" });
  const location = response.headers.get("location") ?? "";
  const reply = location + (await response.text());
  if (!response.ok && (!location || shows.length === 0))
    throw new Error(`${title}: /admin${path} answered ${response.status}.`);
  const missing = shows.find((text) => !reply.includes(text));
  if (missing) throw new Error(`${title} would be measured empty: /admin${path} lacks ${missing}`);
}

const viewsOf = ({ settings, busiest }: Site): Promise<View[]> =>
  withData(parseConfig(settings), async ({ read }) => [
    ...(await listPages(read, busiest)),
    ...(await listSearches(read)),
  ]);

export async function compareViews(large: Site, small: Site): Promise<void> {
  const [ofLarge, ofSmall] = [await viewsOf(large), await viewsOf(small)];
  for (const [index, view] of ofLarge.entries())
    await both(
      view.title,
      16,
      () => look(large, view),
      () => look(small, ofSmall[index] ?? view),
    );
}
