import Link from "next/link";
import type { ReactNode } from "react";
import { OpenDashboard } from "@/components/demo/open-dashboard";
import { buttonClass } from "@/components/ui/button";
import { SiteFrame } from "@/components/ui/site-frame";
import { getServices } from "@/lib/services";
import type { PageProps } from "./(auth)/query";
import { openDashboardAction } from "./demo-actions";
import { Stage } from "./stage";

const ABUSES = [
  ["One person, many accounts", "Each sign-up is scored before it gets its free credit."],
  ["Many people, one account", "Each login is scored, and a doubtful one needs an emailed code."],
  [
    "Usage that is never paid for",
    "Each subscription’s next invoice is scored before it falls due.",
  ],
];

function Introduction(): ReactNode {
  return (
    <>
      <div className="max-w-2xl space-y-4 pt-4">
        <h1 className="text-3xl font-semibold tracking-tight text-balance sm:text-4xl">
          Let honest customers in. <span className="block">Keep the abuse out.</span>
        </h1>
        <p className="text-base leading-relaxed text-muted">
          Gatehouse stands in front of sign-up, login and billing. It asks Stripe Radar, decides,
          tells Stripe what happened, and gives a reviewer one dashboard for all of it.
        </p>
      </div>
      <dl className="grid gap-6 pt-2 pb-6 sm:grid-cols-3">
        {ABUSES.map(([abuse, answer]) => (
          <div key={abuse} className="space-y-1 border-t pt-4">
            <dt className="font-semibold">{abuse}</dt>
            <dd className="text-muted">{answer}</dd>
          </div>
        ))}
      </dl>
    </>
  );
}

export default function Home({ searchParams }: PageProps): ReactNode {
  const { demo, config } = getServices();
  const actions = (
    <>
      {config.customerPages && (
        <>
          <Link href="/login" className={buttonClass("quiet")}>
            Log in
          </Link>
          <Link href="/signup" className={buttonClass(demo ? "quiet" : "primary")}>
            Sign up
          </Link>
        </>
      )}
      {demo && <OpenDashboard open={openDashboardAction} variant="primary" />}
    </>
  );
  return (
    <SiteFrame actions={actions}>
      {demo ? <Stage demo={demo} searchParams={searchParams} /> : <Introduction />}
    </SiteFrame>
  );
}
