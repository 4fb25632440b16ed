/** Our rules and the policy over past attempts, each taken as one that succeeded. */
import type { Match } from "@/db/queries/evidence/list-entries";
import { keysOfAttempt } from "@/lib/evidence/lists/match";
import { TextSet } from "@/lib/platform/packed/collections";
import { decide } from "@/lib/risk/attempt-policy";
import { readSignal } from "@/lib/risk/bands";
import { withCustomRules } from "@/lib/risk/custom/run";
import type { Evidence, Join } from "@/lib/risk/facts";
import { gatherFacts, ownKeysOf, type Locator } from "@/lib/risk/history";
import type { Policy } from "@/lib/risk/policy";
import { runRules } from "@/lib/risk/run-rules";
import type { Decision, FreeCredit } from "@/lib/risk/vocabulary";
import { MemoryAccounts } from "./memory-accounts";
import { MemoryHistory } from "./memory-history";
import { MemoryRings } from "./memory-rings";
import type { ReplayRow } from "./row";
import { SharedTexts } from "./shared-texts";

export interface Judgement extends Evidence {
  /** The policy's, whether or not it is in monitor mode. */
  decision: Decision;
  freeCredit: FreeCredit;
  accountId: string;
  /** Whether it would open a case, or add to one. */
  opensCase: boolean;
  /** The accounts that it put in a ring, and that were in none before. */
  newcomers: string[];
}

export class Replay {
  readonly history: MemoryHistory;
  readonly rings: MemoryRings;
  /** The accounts whose free credit is withheld by now. */
  readonly withheld: TextSet;
  readonly #accounts: MemoryAccounts;
  readonly #entries = new Map<string, Match[]>();

  constructor(
    private readonly policy: Policy,
    private readonly locator: Locator,
    entries: Match[] = [],
    texts = new SharedTexts(),
  ) {
    this.history = new MemoryHistory(texts);
    this.rings = new MemoryRings(policy.freeCredit.ringSize, texts.emails);
    this.withheld = new TextSet(texts.emails);
    this.#accounts = new MemoryAccounts(texts);
    for (const entry of entries)
      this.#entries.set(entry.key, [...(this.#entries.get(entry.key) ?? []), entry]);
  }

  /** Judges the row by those before it, and then adds it to them. */
  async judge(row: ReplayRow, accountId = this.#accounts.idOf(row)): Promise<Judgement> {
    const { history, locator, policy } = this;
    const { type, email, time: at, deviceId, ip, userAgent, fingerprint } = row;
    const subject = {
      occasion: type,
      byApi: true,
      accountId,
      email,
      at,
      deviceId,
      ip,
      userAgent,
      fingerprint,
    };
    const { score, riskLevel, unscoredReason } = readSignal({ score: row.score, level: null });
    const known = await gatherFacts(history, locator, subject);
    const builtIn = runRules(known, policy.rules);
    const { findings, unknown } = withCustomRules(
      builtIn,
      known,
      { ip, externalId: row.externalId, score, riskLevel, byApi: true },
      policy,
    );
    const counted = row.undated ? null : known.signUp;
    history.addAttempt(accountId, email, known.visit, ownKeysOf(subject), counted);
    const listed =
      this.#entries.size === 0
        ? []
        : keysOfAttempt(row).flatMap((key) => this.#entries.get(key) ?? []);
    const facts = {
      type,
      score,
      riskLevel,
      unscoredReason,
      radarSessionState: "sent",
      byApi: true,
      findings,
      listed,
    } as const;
    const { policyDecision: decision, policyFreeCredit, suspicion } = decide(facts, policy);
    const newcomers = suspicion ? this.joinRings(accountId, builtIn.joins) : [];
    if (policyFreeCredit === "withheld") this.withheld.add(accountId);
    const freeCredit = this.withheld.has(accountId) ? "withheld" : "granted";
    const opensCase = suspicion !== null;
    const { joins } = builtIn;
    return { decision, freeCredit, accountId, opensCase, findings, unknown, joins, newcomers };
  }

  /** Adds a login without judging it. Of a login, the rules for sign-ups read only the browser. */
  remember(
    { email, time: at, deviceId, userAgent, fingerprint }: ReplayRow,
    accountId: string,
  ): void {
    const visit = { attemptId: null, at, deviceId, userAgent, fingerprint, origin: null };
    this.history.addAttempt(accountId, email, visit);
  }

  joinRings(accountId: string, joins: Join[] = []): string[] {
    const newcomers = joins.length > 0 ? this.rings.join(accountId, joins) : [];
    if (joins.some(({ finding }) => finding.withholds))
      for (const id of newcomers) this.withheld.add(id);
    return newcomers;
  }
}
