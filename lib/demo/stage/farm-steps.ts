/** The turning points of a farm, as steps. */
import type { Reader } from "@/db/connection";
import type { Attempt } from "@/db/queries/attempts/attempts";
import type { RingVerdict } from "@/db/queries/cases/ring-verdicts";
import type { Ring } from "@/db/queries/cases/rings";
import { listStripeCalls } from "@/db/queries/stripe/stripe-calls";
import { listed, plural } from "@/lib/risk/phrases";
import type { Step } from "@/lib/services/stage";
import { decisionStep, findingsStep } from "./attempt-steps";
import { callStep } from "./call-steps";
import { EXCERPTS } from "./excerpts";

interface Facts {
  /** The farmer's own sign-ups, oldest first. */
  farmed: Attempt[];
  ring: Ring | null;
  verdict?: RingVerdict;
  comeback: Attempt | null;
}

async function radarStep(db: Reader, { id, score, riskLevel }: Attempt): Promise<Step[]> {
  const call = (await listStripeCalls(db, id)).find(({ path }) => path.endsWith("_evaluations"));
  const text = `The first sign-up scores ${score} of 100. Each comes from a new device, so none looks like a repeat.`;
  return call ? [callStep("radar", call, text, riskLevel ?? "unscored")] : [];
}

function creditSteps(farmed: Attempt[]): Step[] {
  const withheld = farmed.filter(({ freeCredit }) => freeCredit === "withheld");
  const [first] = withheld;
  if (!first) return [];
  return [
    { ...findingsStep(first), text: `They see a pattern at sign-up ${farmed.indexOf(first) + 1}.` },
    {
      ...decisionStep(first),
      title: "Stop the free credit",
      text: `It is withheld from ${plural(withheld.length, "sign-up")}. They still get in, in case the rules are wrong.`,
      word: "withheld",
    },
  ];
}

const ringStep = ({ id, size, ties }: Ring): Step => ({
  key: "ring",
  by: "gatehouse",
  title: "Form a ring",
  text: `${plural(size, "account")}, tied by ${listed(ties.map(({ label }) => label))}. A reviewer sees them as one row.`,
  stored: { id, size, ties },
  source: EXCERPTS.ring,
});

const verdictStep = ({ id, verdict, judged, done, ban, domains, author }: RingVerdict): Step => ({
  key: "verdict",
  by: "gatehouse",
  title: "Carry out the verdict",
  text: `${done} of ${plural(judged, "case")} resolved.${domains.length > 0 ? ` The block list has ${listed(domains)}.` : ""}`,
  word: verdict,
  stored: { id, verdict, cases: judged, ban, blocked_domains: domains, by: author },
  source: EXCERPTS.verdict,
});

export async function farmSteps(
  db: Reader,
  { farmed, ring, verdict, comeback }: Facts,
): Promise<Step[]> {
  return [
    ...(farmed[0] ? await radarStep(db, farmed[0]) : []),
    ...creditSteps(farmed),
    ...(ring ? [ringStep(ring)] : []),
    ...(verdict ? [verdictStep(verdict)] : []),
    ...(comeback
      ? [{ ...decisionStep(comeback), key: "comeback", title: "The farmer tries again" }]
      : []),
  ];
}
