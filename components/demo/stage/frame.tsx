import Link from "next/link";
import type { ReactNode } from "react";
import type { Step } from "@/lib/services/stage";
import { Outline, Steps } from "./steps";

export const SCENES = ["gate", "farm", "billing"] as const;
type SceneName = (typeof SCENES)[number];

const WORDS: Record<SceneName, { tab: string; outline: [title: string, text: string][] }> = {
  gate: {
    tab: "Sign-up and login",
    outline: [
      ["Create a Radar Session", "Stripe.js looks at the browser."],
      ["Ask Radar", "It scores the risk of many accounts, or of a shared one."],
      ["Run our own rules", "They look at devices, addresses and networks."],
      ["Decide", "The policy allows, reviews, challenges or blocks."],
      ["Report the outcome", "Radar learns how it ended."],
    ],
  },
  farm: {
    tab: "A farm",
    outline: [
      ["Ask Radar", "It scores each sign-up."],
      ["Run our own rules", "They look for what the sign-ups have in common."],
      ["Stop the free credit", "The farm gets in, but gets nothing."],
      ["Form a ring", "Its accounts come to a reviewer as one row."],
      ["Carry out the verdict", "One click resolves them all."],
    ],
  },
  billing: {
    tab: "Billing",
    outline: [
      ["Send the usage", "Calls are metered at Stripe."],
      ["Scan", "When the bill jumps, Radar rates the next invoice."],
      ["Restrict the usage", "A risky bill is capped, or paid in advance."],
      ["Charge the prepayment", "It becomes credit, and the usage goes on."],
      ["Read the invoice", "The period ends, and the credit pays for it."],
    ],
  },
};

export function StageFrame({
  scenes,
  current,
  children,
}: {
  scenes: readonly SceneName[];
  current: SceneName;
  children: ReactNode;
}): ReactNode {
  return (
    <>
      <div className="space-y-1.5">
        <h1 className="text-2xl font-semibold tracking-tight sm:text-3xl">
          Watch Stripe Radar at work
        </h1>
        <p className="text-base text-muted">
          Stripe is simulated. The forms, the requests and the decisions are the real ones.
        </p>
      </div>
      <nav aria-label="Scenes" className="flex gap-6 border-b">
        {scenes.map((name) => (
          <Link
            key={name}
            href={{ pathname: "/", query: { scene: name } }}
            prefetch={false}
            scroll={false}
            aria-current={name === current ? "page" : undefined}
            className="-mb-px border-b-2 border-transparent py-2.5 font-medium text-muted hover:text-ink aria-[current]:border-ink aria-[current]:text-ink"
          >
            {WORDS[name].tab}
          </Link>
        ))}
      </nav>
      {children}
    </>
  );
}

interface SceneProps {
  name: SceneName;
  steps?: Step[];
  /** A way to the same thing on the dashboard. */
  more: ReactNode;
  children: ReactNode;
}

/** What you do on the left, and what comes of it on the right. */
export function Scene({ name, steps = [], more, children }: SceneProps): ReactNode {
  return (
    <div className="grid grid-cols-1 items-start gap-6 md:grid-cols-[minmax(0,6fr)_minmax(0,7fr)]">
      <div className="space-y-4">{children}</div>
      <section className="card shadow-xs">
        <div className="flex h-13 items-center justify-between border-b pr-2 pl-5">
          <h2 className="font-semibold">What happens</h2>
          {more}
        </div>
        <p role="status" className="sr-only">
          {steps.findLast(({ waiting }) => !waiting)?.title}
        </p>
        {steps.length > 0 ? <Steps steps={steps} /> : <Outline steps={WORDS[name].outline} />}
      </section>
    </div>
  );
}
