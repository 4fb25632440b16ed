/** What becomes of the simulated people under our rules alone, with no Radar score. */
import { createLocator } from "@/lib/evidence/location/locator";
import { Replay } from "@/lib/evidence/replay/replay";
import { emailKey } from "@/lib/platform/email";
import { DAY } from "@/lib/platform/time";
import type { Finding } from "@/lib/risk/facts";
import { findingsDecision } from "@/lib/risk/findings";
import { gatherFacts, type Locator } from "@/lib/risk/history";
import { DEFAULT_POLICY } from "@/lib/risk/policy";
import { runRules } from "@/lib/risk/run-rules";
import type { Act, Actor, Population } from "./population";

/** The defaults were tuned on the first ones, and the figures come from the last. */
export const SEEDS = {
  tuning: [
    1, 2, 3, 2027, 2028, 2029, 2030, 2031, 2032, 2033, 2034, 2035, 2036, 2037, 2038, 2039, 2040,
    2041, 2042,
  ],
  report: 2043,
};

export interface Fate {
  actor: Actor;
  attempts: number;
  challenged: number;
  accounts: Set<string>;
  /** Those that got the free credit at their sign-up, and those that are without it in the end. */
  granted: number;
  withheld: number;
  withheldAtSignUp: number;
  /** One for each ring, and for each account outside one that has a case. */
  rows: Set<string>;
  /** Whether it was flagged or withheld by its third account, or flagged within a week of being shared. */
  caught: boolean;
  /** How often each rule flagged it or withheld its credit. */
  rules: Map<string, number>;
}

/** The shipped provider data, as a default install has it. The population can play the optional databases. */
function locatorOf({ locate }: Population, located: boolean): Locator {
  const shipped = createLocator({
    geoip: { city: null, asn: null, anonymous: null },
    dataDir: "no data folder",
  });
  if (!located) return shipped;
  return {
    missing: [],
    originOf(ip) {
      const [origin, { place, anonymous }] = [shipped.originOf(ip), locate(ip)];
      return { ...origin, place, anonymizer: origin.anonymizer ?? (anonymous ? "a VPN" : null) };
    },
  };
}

const isInTime = ({ actor, accounts }: Fate, { time }: Act): boolean =>
  actor.role === "sharer" ? time <= (actor.sharedSince ?? 0) + 7 * DAY : accounts.size <= 3;

/** What noteCard does in the database. */
async function saveCard(
  replay: Replay,
  locator: Locator,
  { email, time: at, card }: Act,
): Promise<{ findings: Finding[]; opensCase: boolean }> {
  const accountId = emailKey(email);
  replay.history.link(accountId, { kind: "card", key: card ?? "" }, at);
  const facts = await gatherFacts(replay.history, locator, {
    occasion: "card",
    accountId,
    email,
    at,
  });
  const { findings, joins = [] } = runRules(facts, DEFAULT_POLICY.rules);
  replay.joinRings(accountId, joins);
  if (findings.some(({ withholds }) => withholds)) replay.withheld.add(accountId);
  return { findings, opensCase: findingsDecision(findings, DEFAULT_POLICY) !== "allow" };
}

const newFate = (actor: Actor): Fate => ({
  actor,
  attempts: 0,
  challenged: 0,
  accounts: new Set(),
  granted: 0,
  withheld: 0,
  withheldAtSignUp: 0,
  rows: new Set(),
  caught: false,
  rules: new Map(),
});

/** No reviewer acts here, and nobody earns their credit back with a card. */
export async function measure(population: Population, located: boolean): Promise<Fate[]> {
  const locator = locatorOf(population, located);
  const replay = new Replay(DEFAULT_POLICY, locator);
  const fates = new Map<number, Fate>();
  const withCase = new Set<string>();

  async function attempt(
    fate: Fate,
    act: Act,
    type: "registration" | "login",
  ): ReturnType<typeof saveCard> {
    const judged = await replay.judge({
      ...act,
      type,
      externalId: null,
      customer: null,
      score: null,
      label: null,
    });
    if (Object.values(judged.unknown).includes("error"))
      throw new Error(`A rule failed: ${JSON.stringify(judged.unknown)}`);
    fate.attempts += 1;
    if (judged.decision === "challenge") fate.challenged += 1;
    if (type === "registration")
      fate[judged.freeCredit === "granted" ? "granted" : "withheldAtSignUp"] += 1;
    return judged;
  }

  for (const act of population.acts) {
    const { actor, type } = act;
    const accountId = emailKey(act.email);
    const fate = fates.get(actor.id) ?? newFate(actor);
    fates.set(actor.id, fate);
    fate.accounts.add(accountId);
    if (type === "unpaid") {
      replay.history.mark(accountId, "unpaid", act.time);
      continue;
    }
    const hadCredit = !replay.withheld.has(accountId);
    const { findings, opensCase } = await (type === "card"
      ? saveCard(replay, locator, act)
      : attempt(fate, act, type));
    // Where the credit goes with a card, it is the card that decides.
    if (type === "card" && hadCredit && replay.withheld.has(accountId)) fate.granted -= 1;
    if (opensCase) withCase.add(accountId);
    const isStopped = opensCase || (actor.role !== "sharer" && replay.withheld.has(accountId));
    fate.caught ||= isStopped && isInTime(fate, act);
    for (const { rule, strength, withholds } of findings)
      if (strength !== "weak" || withholds) fate.rules.set(rule, (fate.rules.get(rule) ?? 0) + 1);
  }

  for (const fate of fates.values())
    for (const accountId of fate.accounts) {
      const row = replay.rings.ringOf(accountId)?.id ?? (withCase.has(accountId) && accountId);
      if (row) fate.rows.add(row);
      if (replay.withheld.has(accountId)) fate.withheld += 1;
    }
  return [...fates.values()];
}
