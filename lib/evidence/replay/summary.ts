/** What a replay found, as text. */
import { RULE_NAMES } from "@/lib/risk/catalog";
import { UNKNOWN_CAUSES } from "@/lib/risk/facts";
import { plural } from "@/lib/risk/phrases";
import { DECISIONS } from "@/lib/risk/vocabulary";
import type { MemoryRing } from "./memory-rings";
import type { ReplayRow } from "./row";
import type { Judgement } from "./replay";

const RINGS_SHOWN = 10;

const figure = (n: number): string => n.toLocaleString("en-US").padStart(11);
const share = (part: number, whole: number): string =>
  whole === 0 ? "n/a" : `${((100 * part) / whole).toFixed(1)}%`;

export class Summary {
  /** How often each thing, such as a rule, has had each result. */
  readonly #counts = new Map<string, Map<string, number>>();
  /** The built-in rules, and then an admin's own as they turn up. */
  readonly #rules = new Set<string>(RULE_NAMES);

  #add(thing: string, result: string): void {
    const counts = this.#counts.get(thing) ?? new Map<string, number>();
    this.#counts.set(thing, counts.set(result, (counts.get(result) ?? 0) + 1));
  }

  #count(thing: string, result: string): number {
    return this.#counts.get(thing)?.get(result) ?? 0;
  }

  #addRule(rule: string, result: string): void {
    this.#rules.add(rule);
    this.#add(rule, result);
  }

  add({ type, label }: ReplayRow, { decision, freeCredit, findings, unknown }: Judgement): void {
    this.#add("decision", decision);
    for (const { rule } of findings) this.#addRule(rule, decision);
    for (const [rule, cause] of Object.entries(unknown)) this.#addRule(rule, cause);
    const isWithheld = type === "registration" && freeCredit === "withheld";
    if (type === "registration") this.#add("credit", freeCredit);
    if (label) this.#add(label, decision === "allow" && !isWithheld ? "allowed" : "flagged");
  }

  #credit(): string[] {
    const withheld = this.#count("credit", "withheld");
    const signUps = withheld + this.#count("credit", "granted");
    if (signUps === 0) return [];
    return [
      `Free credit withheld at ${withheld.toLocaleString("en-US")} of ${plural(signUps, "sign-up")} (${share(withheld, signUps)})`,
    ];
  }

  #byRule(): string[] {
    const found = [...this.#rules].filter((rule) =>
      DECISIONS.some((decision) => this.#count(rule, decision) > 0),
    );
    if (found.length === 0) return ["No rule found anything."];
    const line = (rule: string): string =>
      `  ${rule.padEnd(20)}${DECISIONS.map((decision) => figure(this.#count(rule, decision))).join("")}`;
    return [
      `${"Decisions by rule".padEnd(22)}${DECISIONS.map((word) => word.padStart(11)).join("")}`,
      ...found.map(line),
    ];
  }

  /** A file has no cards, so their rule's silence says nothing. */
  #unknown(): string[] {
    const lines = [...this.#rules].flatMap((rule) =>
      Object.entries(UNKNOWN_CAUSES).flatMap(([cause, words]) => {
        const n = this.#count(rule, cause);
        return n > 0 && cause !== "no_card" ? `  ${rule.padEnd(20)}${figure(n)}  ${words}` : [];
      }),
    );
    return lines.length > 0 ? ["Rules that could not tell", ...lines] : [];
  }

  #accuracy(): string[] {
    const [caught, missed] = [this.#count("abuse", "flagged"), this.#count("abuse", "allowed")];
    const wronged = this.#count("legitimate", "flagged");
    const labelled = caught + missed + wronged + this.#count("legitimate", "allowed");
    if (labelled === 0) return [];
    return [
      `Against ${plural(labelled, "label")}, where a row is flagged by any decision but allow, or by a sign-up's withheld credit`,
      `  Precision: ${share(caught, caught + wronged)} (${caught} of ${caught + wronged} flagged are abuse)`,
      `  Recall: ${share(caught, caught + missed)} (${caught} of ${caught + missed} abusive are flagged)`,
    ];
  }

  text(policyName: string, rings: MemoryRing[]): string {
    const all = DECISIONS.reduce((sum, word) => sum + this.#count("decision", word), 0);
    const largest = rings.slice(0, RINGS_SHOWN).map(({ accounts, tiedBy }) => {
      const some = accounts.toSorted().slice(0, 3).join(", ");
      return `  ${plural(accounts.length, "account")} by ${[...tiedBy].sort().join(" and ")}: ${some}${accounts.length > 3 ? ", …" : ""}`;
    });
    const parts = [
      [
        `${plural(all, "attempt")}, under ${policyName}`,
        ...DECISIONS.map(
          (word) =>
            `  ${word.padEnd(20)}${figure(this.#count("decision", word))}  ${share(this.#count("decision", word), all).padStart(6)}`,
        ),
      ],
      this.#credit(),
      this.#byRule(),
      this.#unknown(),
      largest.length > 0
        ? [`Largest of ${plural(rings.length, "ring")}`, ...largest]
        : ["No accounts form a ring."],
      this.#accuracy(),
    ];
    return `${parts
      .filter((lines) => lines.length > 0)
      .map((lines) => lines.join("\n"))
      .join("\n\n")}\n`;
  }
}
