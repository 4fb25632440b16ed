/**
 * Spares visitors the wait while Stripe is not answering. Only a failure that kept someone waiting
 * counts: a quick one costs nothing, and is all that a caller's bad input can bring about.
 */
const FAILURES_TO_OPEN = 5;

export class Breaker {
  #failures = 0;
  #probing = false;
  /** Whose attempts have failed. One account's trouble is not everyone's. */
  readonly #accounts = new Set<string>();

  get isOpen(): boolean {
    return this.#failures >= FAILURES_TO_OPEN && this.#accounts.size > 1;
  }

  failedSlowly(accountId: string): void {
    this.#failures += 1;
    if (this.#accounts.size < 2) this.#accounts.add(accountId);
  }

  answered(): void {
    this.#failures = 0;
    this.#accounts.clear();
  }

  /** Makes the call unless another probe is under way. */
  probe<T>(call: () => Promise<T>): Promise<T> | null {
    if (this.#probing) return null;
    this.#probing = true;
    return call().finally(() => (this.#probing = false));
  }
}
