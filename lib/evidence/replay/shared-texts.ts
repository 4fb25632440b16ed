import { Texts } from "@/lib/platform/packed/texts";

/**
 * The texts of a file and of its replay, each kept once. Every kind is numbered by itself, so that a column with an
 * entry for each device has no gaps for the emails. What is usually the same text is of one kind.
 */
export class SharedTexts {
  /** Also mailboxes and the ids of accounts. */
  readonly emails = new Texts();
  /** Also networks. */
  readonly ips = new Texts();
  readonly userAgents = new Texts();
  readonly devices = new Texts();
  /** Also their hashes. */
  readonly fingerprints = new Texts();
  readonly externalIds = new Texts();
  readonly customers = new Texts();
}
