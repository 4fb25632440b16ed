import Link from "next/link";
import type { ReactNode } from "react";
import { casesView } from "@/components/dashboard/shared/cases-view";
import { evaluationsView } from "@/components/dashboard/shared/views";
import { buttonClass } from "@/components/ui/button";
import { STORIES } from "@/lib/services/demo";
import { Story } from "./things-to-try";

const caseOf = (q: string): string => casesView.href({ q, open: "first" });

const TOLD = [
  [
    "A trial farm",
    "Six sign-ups on one browser in an afternoon. The third was challenged, and the rest blocked.",
    "Open the farm’s case",
    caseOf(STORIES.farm),
  ],
  [
    "A farm with its own domain",
    "Fourteen sign-ups in nine days, each on a new device. Radar saw nothing; their addresses made them a ring.",
    "Open the ring",
    caseOf(STORIES.ring),
  ],
  [
    "A shared account",
    "One login, in use on four devices and four networks within days.",
    "Open the team’s case",
    caseOf(STORIES.shared),
  ],
  [
    "A bill that was never paid",
    "A scan saw it coming and asked for a prepayment. The invoice failed all the same.",
    "Open the debtor’s case",
    caseOf(STORIES.nonPayer),
  ],
  [
    "…and the return",
    "The same person, under a new email. Radar saw nothing wrong; the device and the card gave it away.",
    "Open the new account’s case",
    caseOf(STORIES.returner),
  ],
  [
    "An office, left alone",
    "Twelve sign-ups from one address in an hour. That is a weak finding, and changes nothing.",
    "See the office get in",
    evaluationsView.href({ q: STORIES.office }),
  ],
  [
    "A traveller, left alone",
    "A laptop and a phone, on a new network at every stop. No code, and no case.",
    "See the traveller get in",
    evaluationsView.href({ q: STORIES.traveller }),
  ],
] as const;

export function Stories(): ReactNode {
  return (
    <section className="space-y-4 pb-4">
      <div className="space-y-1">
        <h2 className="text-lg font-semibold tracking-tight">Thirty simulated days</h2>
        <p className="text-muted">Each story leads to the dashboard.</p>
      </div>
      <ul className="grid gap-4 sm:grid-cols-2 lg:grid-cols-3">
        {TOLD.map(([title, text, link, next]) => (
          <Story key={title} title={title} text={text}>
            <Link
              href={{ pathname: "/admin/login", query: { next } }}
              prefetch={false}
              className={buttonClass()}
            >
              {link}
            </Link>
          </Story>
        ))}
      </ul>
    </section>
  );
}
