/** What `replay --json` prints. Rows are judged in order of time and printed in the file's, so their results wait here. */
import type { FileRows } from "@/lib/evidence/replay/file-rows";
import type { MemoryRings } from "@/lib/evidence/replay/memory-rings";
import type { Judgement } from "@/lib/evidence/replay/replay";
import { presentFindings } from "@/lib/notify/present";
import { TextColumn } from "@/lib/platform/packed/collections";
import { Column } from "@/lib/platform/packed/column";
import { DECISIONS } from "@/lib/risk/vocabulary";
import { print } from "./print";

const LINES_AT_ONCE = 500;

export class ReplayLines {
  readonly #decision = new Column(Uint8Array);
  readonly #isWithheld = new Column(Uint8Array);
  readonly #accountId: TextColumn;
  /** As JSON, which many rows share. */
  readonly #findings = new TextColumn();

  constructor(
    private readonly rows: FileRows,
    private readonly rings: MemoryRings,
  ) {
    this.#accountId = new TextColumn(rows.texts.emails);
  }

  set(index: number, { decision, freeCredit, accountId, findings }: Judgement): void {
    this.#decision.set(index, DECISIONS.indexOf(decision));
    this.#isWithheld.set(index, Number(freeCredit === "withheld"));
    this.#accountId.set(index, accountId);
    if (findings.length > 0) this.#findings.set(index, JSON.stringify(presentFindings(findings)));
  }

  #line(index: number): string {
    const line = JSON.stringify({
      email: this.rows.emailAt(index),
      decision: DECISIONS[this.#decision.get(index)],
      free_credit: this.#isWithheld.get(index) ? "withheld" : "granted",
      ring: this.rings.ringOf(this.#accountId.get(index) ?? "")?.id ?? null,
    });
    return `${line.slice(0, -1)},"findings":${this.#findings.get(index) ?? "[]"}}\n`;
  }

  /** Call after the last row, when the rings are complete. */
  async print(): Promise<void> {
    for (let start = 0; start < this.rows.length; start += LINES_AT_ONCE) {
      const length = Math.min(LINES_AT_ONCE, this.rows.length - start);
      await print(Array.from({ length }, (_, offset) => this.#line(start + offset)).join(""));
    }
  }
}
