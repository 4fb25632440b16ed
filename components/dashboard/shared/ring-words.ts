/** A ring in sentences. */
import type { RingVerdict } from "@/db/queries/cases/ring-verdicts";
import type { CaseRow } from "@/db/queries/dashboard/queue";
import type { CreditTaken } from "@/db/queries/dashboard/rings";
import type { RingTie } from "@/lib/risk/facts";
import { listed, plural } from "@/lib/risk/phrases";
import type { RingTieKind } from "@/lib/risk/vocabulary";
import { label } from "./labels";

const NOUNS: Record<RingTieKind, [one: string, several: string]> = {
  device: ["device", "devices"],
  mailbox: ["mailbox", "mailboxes"],
  card: ["card", "cards"],
  domain: ["domain", "domains"],
  series: ["series of names", "series of names"],
  browser: ["browser", "browsers"],
};

export const titleOf = ({ size }: { size: number }): string => `Ring of ${plural(size, "account")}`;

/** The ties of each kind, under a title such as "3 domains". */
export function groupTies(ties: RingTie[]): { title: string; labels: string[] }[] {
  return Object.entries(NOUNS).flatMap(([kind, [one, several]]) => {
    const labels = ties.filter((tie) => tie.kind === kind).map((tie) => tie.label);
    if (labels.length === 0) return [];
    return { title: `${labels.length} ${labels.length === 1 ? one : several}`, labels };
  });
}

export const describeTies = (ties: RingTie[]): string =>
  `Tied by ${listed(groupTies(ties).map(({ title }) => title))}.`;

/** Only by name, since its sentences are much the same for every member. */
export const nameEvidence = ({ riskLevel, findings, summary }: CaseRow): string =>
  [riskLevel && `Radar: ${riskLevel}`, ...findings.map(({ rule }) => label(rule))]
    .filter(Boolean)
    .join(" · ") || summary;

export function describeCredit({ granted, freeUnits }: CreditTaken): string {
  const got = `${granted > 0 ? granted.toLocaleString("en-US") : "None"} got free credit at sign-up`;
  return freeUnits > 0 ? `${got}, and the ring used ${plural(freeUnits, "free call")}.` : `${got}.`;
}

export function describeVerdict({ verdict, judged, leftOut, ban, domains }: RingVerdict): string {
  const acts = [
    `found ${plural(judged, "account")} ${verdict}`,
    ban && `banned ${judged === 1 ? "it" : "them"}`,
    domains.length > 0 && `blocked ${domains.join(", ")}`,
    leftOut > 0 && `left ${leftOut.toLocaleString("en-US")} out`,
  ];
  return listed(acts.filter((act) => typeof act === "string"));
}
