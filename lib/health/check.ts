/** `failing` needs mending now. `unverified` is not known to work, nor to be broken. */
export type Verdict = "ok" | "unverified" | "warning" | "failing";

export interface Check {
  /** What was checked. */
  id: string;
  verdict: Verdict;
  finding: string;
  fix?: string;
}

export const isProblem = ({ verdict }: Check): boolean =>
  verdict === "warning" || verdict === "failing";
