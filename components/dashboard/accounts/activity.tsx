import type { ReactNode } from "react";
import { Chart } from "@/components/dashboard/shared/chart";
import { TextLink } from "@/components/dashboard/shared/links";
import { searchView } from "@/components/dashboard/shared/views";
import { ActionButton } from "@/components/ui/action-button";
import { Badge } from "@/components/ui/badge";
import { describeBrowser } from "@/components/ui/browser";
import { Section } from "@/components/ui/section";
import { Time } from "@/components/ui/time";
import type { Activity } from "@/lib/dashboard/activity";
import type { FormAction } from "@/lib/platform/fields";
import { inMajorUnits } from "@/lib/platform/money";
import { utcDate } from "@/lib/platform/time";

export function Devices({
  account,
  devices,
  end,
}: Pick<Activity, "devices"> & { account: string; end: FormAction }): ReactNode {
  return (
    <Section title="Devices and sessions">
      {devices.length === 0 && <p className="text-muted">No device is known.</p>}
      <ul className="max-h-96 divide-y overflow-y-auto empty:hidden">
        {devices.map(({ id, at, ip, userAgent, loggedIn }) => (
          <li key={id} className="flex items-center gap-2 px-1 py-2">
            <div className="min-w-0 grow">
              <p className="flex flex-wrap items-center gap-2">
                <TextLink href={searchView.href({ q: id })}>{describeBrowser(userAgent)}</TextLink>
                {loggedIn && <Badge>Logged in</Badge>}
              </p>
              <p className="text-xs wrap-anywhere text-muted">
                {ip && `${ip} · `}
                <Time at={at} />
              </p>
            </div>
            {loggedIn && (
              <ActionButton
                action={end}
                variant="quiet"
                hidden={{ account, device: id }}
                aria-label={`End the session of ${id}`}
              >
                End
              </ActionButton>
            )}
          </li>
        ))}
      </ul>
      {devices.filter(({ loggedIn }) => loggedIn).length > 1 && (
        <ActionButton action={end} hidden={{ account }}>
          End all sessions
        </ActionButton>
      )}
    </Section>
  );
}

/** We count the usage of our own plan. Of another app's we know only what scans have found. */
function UsageChart({ usage, bills }: Activity): ReactNode {
  const currency = bills.at(-1)?.currency;
  if (usage.length === 0 && currency) {
    const points = bills
      .filter((bill) => bill.currency === currency)
      .map((bill) => ({ x: bill.at, values: [inMajorUnits(bill)] }));
    return (
      <Chart
        title="Usage"
        about="The next invoice at each scan"
        along="Time"
        line
        series={[{ title: currency.toUpperCase(), colour: "ink" }]}
        points={points}
        empty=""
      />
    );
  }
  return (
    <Chart
      title="Usage"
      about="Calls for each day"
      along="Day"
      series={[
        { title: "Free", colour: "plain" },
        { title: "Paid", colour: "ink" },
      ]}
      points={usage.map(({ day, free, paid }) => ({
        x: utcDate(Date.parse(day)),
        values: [free, paid],
      }))}
      empty="None in the last 30 days."
    />
  );
}

export function ActivityCharts(activity: Activity): ReactNode {
  return (
    <>
      <Chart
        title="Scores"
        about="Of its latest sign-ups and logins"
        along="Time"
        line
        bands="y"
        series={[{ title: "Score", colour: "ink" }]}
        points={activity.scores.map(({ at, score }) => ({ x: at, values: [score] }))}
        empty="No attempt has a score."
      />
      <UsageChart {...activity} />
    </>
  );
}
