"use client";

import Link from "next/link";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import {
  Bar,
  CartesianGrid,
  ComposedChart,
  Line,
  ReferenceArea,
  Tooltip,
  XAxis,
  YAxis,
} from "recharts";
import { Table } from "@/components/ui/table";
import { Time, useTimeFormat } from "@/components/ui/time";
import { HOUR } from "@/lib/platform/time";
import { BANDS } from "@/lib/risk/bands";
import { Count } from "./figures";

const COLOURS = {
  plain: "var(--color-edge)",
  ink: "var(--color-ink)",
  warn: "var(--color-warn-mark)",
  danger: "var(--color-danger-mark)",
};

interface Point {
  /** A name, or a time. */
  x: string | number;
  /** One for each series. */
  values: number[];
  href?: string;
  /** The rows behind each value. */
  hrefs?: string[];
}

interface Props {
  title: string;
  about: string;
  /** What the points are: the first column's title in the table. */
  along: string;
  points: Point[];
  series: { title: string; colour: keyof typeof COLOURS }[];
  /** Stacked bars, unless this is set. */
  line?: boolean;
  /** The axis that is a score, and so shows Radar's bands. Along x, the points are equal steps from 0 to 100. */
  bands?: "x" | "y";
  empty: string;
}

const AXIS = {
  tick: { fill: "var(--color-muted)", fontSize: 11 },
  tickLine: false,
  axisLine: false,
} as const;
const COMPACT = new Intl.NumberFormat("en-US", { notation: "compact", maximumFractionDigits: 2 });
const TOOLTIP = {
  background: "var(--color-surface)",
  border: "1px solid var(--color-line)",
  borderRadius: 8,
  fontSize: 12,
};
const RISKY = [
  { name: "Elevated", from: BANDS.elevated, to: BANDS.highest, fill: COLOURS.warn },
  { name: "Highest", from: BANDS.highest, to: 100, fill: COLOURS.danger },
];

function Plot({ points, series, line, bands }: Props): ReactNode {
  const router = useRouter();
  // A ring may grow within hours, when every tick would name the same day.
  const isBrief = Number(points[1]?.x) - Number(points[0]?.x) < 12 * HOUR;
  const [tick, moment] = [useTimeFormat(isBrief ? "minute" : "day"), useTimeFormat("moment")];
  const nameOf = (index: unknown, format: typeof tick): string => {
    const x = points[Number(index)]?.x ?? "";
    return typeof x === "number" ? format(x) : x;
  };
  const step = 100 / points.length;
  return (
    <ComposedChart
      responsive
      width="100%"
      height={180}
      data={points.map(({ values }, index) => ({ index, ...values }))}
      margin={{ top: 8, right: 4, bottom: 0, left: 0 }}
      accessibilityLayer={false}
      className={points[0]?.href && "cursor-pointer"}
      onClick={({ activeLabel }) => {
        const href = points[Number(activeLabel)]?.href;
        if (href) router.push(href);
      }}
    >
      <CartesianGrid vertical={false} stroke="var(--color-line)" />
      <XAxis
        dataKey="index"
        tickFormatter={(index) => nameOf(index, tick)}
        minTickGap={24}
        {...AXIS}
      />
      <YAxis
        width={40}
        allowDecimals={false}
        tickFormatter={(n: number) => COMPACT.format(n)}
        domain={bands === "y" ? [0, 100] : undefined}
        {...AXIS}
      />
      {bands &&
        RISKY.map(({ name, from, to, fill }) => (
          <ReferenceArea
            key={name}
            {...(bands === "y" ? { y1: from, y2: to } : { x1: from / step, x2: to / step - 1 })}
            fill={fill}
            fillOpacity={0.12}
          />
        ))}
      <Tooltip
        labelFormatter={(index) => nameOf(index, moment)}
        contentStyle={TOOLTIP}
        itemStyle={{ color: COLOURS.ink, padding: 0 }}
        cursor={{ stroke: "var(--color-edge)" }}
        isAnimationActive={false}
      />
      {series.map(({ title, colour }, index) =>
        line ? (
          <Line
            key={title}
            dataKey={index}
            name={title}
            stroke={COLOURS[colour]}
            dot={{ r: 2, fill: COLOURS[colour] }}
            isAnimationActive={false}
          />
        ) : (
          <Bar
            key={title}
            dataKey={String(index)}
            name={title}
            stackId="all"
            fill={COLOURS[colour]}
            maxBarSize={36}
            isAnimationActive={false}
          />
        ),
      )}
    </ComposedChart>
  );
}

function Figures({ title, along, points, series }: Props): ReactNode {
  const name = ({ x, href, hrefs }: Point): ReactNode => {
    const text = typeof x === "number" ? <Time at={x} /> : x;
    return href && !hrefs ? (
      <Link href={href} prefetch={false} className="link">
        {text}
      </Link>
    ) : (
      text
    );
  };
  const figure = ({ values, hrefs }: Point, index: number): ReactNode => {
    const [n, href] = [values[index], hrefs?.[index]];
    return n && href ? (
      <Link href={href} prefetch={false} className="link inline-block min-w-6 leading-6">
        <Count n={n} />
      </Link>
    ) : (
      n?.toLocaleString("en-US")
    );
  };
  return (
    <Table<Point & { id: string }>
      label={`${title}, as a table`}
      rows={points.flatMap((point, index) =>
        point.values.some(Boolean) ? { ...point, id: String(index) } : [],
      )}
      columns={[
        { title: along, cell: name },
        ...series.map((each, index) => ({
          title: each.title,
          numeric: true,
          cell: (point: Point) => figure(point, index),
        })),
      ]}
      empty="Every figure is zero."
    />
  );
}

/** A chart, with the same figures as a table below it. */
export function Chart(props: Props): ReactNode {
  const { title, about, points, series, bands, line, empty } = props;
  const isEmpty = line ? points.length === 0 : !points.some(({ values }) => values.some(Boolean));
  const legend = [
    ...(series.length > 1
      ? series.map((each) => ({ name: each.title, fill: COLOURS[each.colour], opacity: 1 }))
      : []),
    ...(bands
      ? RISKY.map(({ name, from, fill }) => ({
          name: `${name}, from ${from}`,
          fill,
          opacity: 0.35,
        }))
      : []),
  ];
  return (
    <section className="card min-w-0 space-y-3 p-4">
      <div>
        <h2 className="font-semibold">{title}</h2>
        <p className="text-muted">{about}</p>
      </div>
      {isEmpty ? (
        <p className="py-10 text-center text-muted">{empty}</p>
      ) : (
        <>
          <div
            role="img"
            aria-label={`${title}. The table below has the figures.`}
            className="h-45"
          >
            <Plot {...props} />
          </div>
          <details className="text-xs text-muted">
            <summary className="cursor-pointer py-1">
              Table
              <span aria-hidden className="float-right flex flex-wrap gap-x-3">
                {legend.map(({ name, fill, opacity }) => (
                  <span key={name} className="inline-flex items-center gap-1.5">
                    <span className="size-2 rounded-xs" style={{ background: fill, opacity }} />{" "}
                    {name}
                  </span>
                ))}
              </span>
            </summary>
            <div className="clear-both pt-2 text-sm text-ink">
              <Figures {...props} />
            </div>
          </details>
        </>
      )}
    </section>
  );
}
