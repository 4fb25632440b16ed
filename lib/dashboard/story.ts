/**
 * A case's words, with each thing said once. Its summary, its findings and the reasons on its account are
 * stored whole, since each is also read alone, in the API, a mail or an export.
 */
import type { Debt } from "@/db/queries/cases/case-money";
import { formatMoney } from "@/lib/platform/money";
import { listed } from "@/lib/risk/phrases";
import type { AccountBilling } from "./accounts";
import type { CaseDetail } from "./cases";

interface Story {
  /** The summary, on either side of the place where its findings stood. */
  beforeFindings: string;
  afterFindings: string;
  money: string;
}

type Told = Pick<CaseDetail, "case" | "attempts" | "debts">;

/** The paragraph about the ring says this, with a link. */
const IN_A_RING = "In a ring.";

/** With their earlier wordings, as "4 accounts" where the case now has "5 accounts". Longest first. */
function sentencesOfFindings({ case: { findings }, attempts }: Told): string[] {
  const earlier = attempts
    .flatMap(({ evidence }) => evidence?.findings ?? [])
    .filter(({ rule }) => findings.some((finding) => finding.rule === rule));
  return [...findings, ...earlier]
    .map(({ summary }) => `${summary}.`)
    .sort((a, b) => b.length - a.length);
}

const without = (text: string, sentences: string[]): string =>
  sentences
    .reduce((rest, sentence) => rest.replace(sentence, ""), text)
    .replace(/ {2,}/g, " ")
    .trim();

/** For each kind of debt, what shows that a summary speaks of it, and the sentence for one that doesn't. */
const DEBTS: [Debt["due"], RegExp, (sums: string) => string][] = [
  ["unpaid", /^An invoice/, (sums) => `It has left ${sums} unpaid.`],
  ["disputed", /, the charge /, (sums) => `Of what it paid, ${sums} is in dispute or lost.`],
  ["next", /next invoice/, (sums) => `Its next invoice stands at ${sums}.`],
];

function describeMoney({ case: { summary }, debts }: Told): string {
  if (debts.length === 0) return "It owes nothing.";
  return DEBTS.flatMap(([due, subject, say]) => {
    const sums = debts.filter((debt) => debt.due === due).map(formatMoney);
    const isSaid = subject.test(summary) && sums.every((sum) => summary.includes(sum));
    return sums.length === 0 || isSaid ? [] : say(listed(sums));
  }).join(" ");
}

export function tellStory(detail: Told): Story {
  const { summary, ringId } = detail.case;
  const sentences = sentencesOfFindings(detail);
  const places = sentences.map((sentence) => summary.indexOf(sentence)).filter((at) => at >= 0);
  const first = Math.min(summary.length, ...places);
  return {
    beforeFindings: without(summary.slice(0, first), ringId ? [IN_A_RING] : []),
    afterFindings: without(summary.slice(first), sentences),
    money: describeMoney(detail),
  };
}

/** The account as its case shows it: a reason that the story has given is only referred to. */
export function afterStory(billing: AccountBilling, detail: Told): AccountBilling {
  const told = [detail.case.summary, ...sentencesOfFindings(detail)];
  if (detail.case.ringId) told.push(IN_A_RING);
  function shorten(reason: string): string {
    const rest = without(reason, told);
    if (rest === reason.trim()) return reason;
    return rest ? `${rest} The other reasons are above.` : "The reason is above.";
  }
  const { freeCredit, restrictions } = billing;
  const creditReason = freeCredit.creditReason && shorten(freeCredit.creditReason);
  return {
    ...billing,
    freeCredit: { ...freeCredit, creditReason },
    restrictions: restrictions.map((each) => ({ ...each, reason: shorten(each.reason) })),
  };
}
