import { SECOND } from "@/lib/platform/time";

export interface Output {
  write(text: string): unknown;
  isTTY?: boolean;
}

const BAR_WIDTH = 30;
export const CLEAR_LINE = "\r\x1b[K";

export const barOf = (done: number, total: number): string =>
  "█".repeat(Math.round((BAR_WIDTH * done) / Math.max(total, 1))).padEnd(BAR_WIDTH, "░");

/** One line that is redrawn on a terminal. Elsewhere, as in a log, it is a new line every few seconds. */
export class ProgressLine {
  #shownAt = -Infinity;

  constructor(private readonly output: Output) {}

  show(doing: string, done: number, total?: number, things = "rows"): void {
    const { isTTY } = this.output;
    if (done !== total && performance.now() - this.#shownAt < (isTTY ? SECOND / 10 : 2 * SECOND))
      return;
    this.#shownAt = performance.now();
    const count = [done, total].flatMap((n) => n?.toLocaleString("en-US") ?? []).join(" of ");
    const bar = total === undefined ? "" : `${barOf(done, total)} `;
    this.output.write(
      isTTY ? `${CLEAR_LINE}${bar}${doing} ${count} ${things}` : `${doing} ${count} ${things}\n`,
    );
  }

  clear(): void {
    if (this.output.isTTY) this.output.write(CLEAR_LINE);
  }
}
