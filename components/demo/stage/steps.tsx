import { ChevronRight, Globe, ShieldCheck, Radar, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { label, Word } from "@/components/dashboard/shared/labels";
import { CodeBlock } from "@/components/ui/code-block";
import type { Step } from "@/lib/services/stage";

const ICONS: Record<Step["by"], LucideIcon> = {
  browser: Globe,
  stripe: Radar,
  gatehouse: ShieldCheck,
};

/** A row, with the line that joins its mark to the next row's. */
const ROW =
  "relative before:absolute before:top-10 before:-bottom-2 before:left-[25.5px] before:border-l before:border-line last:before:hidden";
const MARK = "flex size-7 shrink-0 items-center justify-center rounded-full border";

const pretty = (value: unknown): string => JSON.stringify(value, null, 2);

/** A very long body is stored cut short, and is then no JSON. */
function prettyBody(body: string): string {
  try {
    return pretty(JSON.parse(body));
  } catch {
    return body;
  }
}

function Payloads({ step: { call, stored, source } }: { step: Step }): ReactNode {
  return (
    <div className="space-y-3 pt-1 pr-3 pb-4 pl-13 [&_pre]:max-h-72">
      {call?.request && (
        <CodeBlock title={`Request, at ${call.apiVersion}`} code={prettyBody(call.request)} />
      )}
      {call?.response && (
        <CodeBlock title={`Simulated answer, ${call.status}`} code={prettyBody(call.response)} />
      )}
      {stored && <CodeBlock title="Stored by Gatehouse" code={pretty(stored)} />}
      {source && <CodeBlock title={source.file} code={source.code} />}
    </div>
  );
}

function Summary({ step }: { step: Step }): ReactNode {
  const { by, title, text, word, call, findings = [], waiting } = step;
  const Icon = ICONS[by];
  const look = waiting
    ? "border-dashed border-edge text-muted"
    : by === "gatehouse"
      ? "border-ink bg-ink text-surface"
      : "bg-surface";
  return (
    <>
      <span className={`${MARK} ${look}`}>
        <Icon aria-hidden className="size-3.5" />
      </span>
      <span className="min-w-0 grow space-y-0.5 pt-0.5 wrap-anywhere *:block">
        <span>
          <span className="mr-2 leading-6 font-medium">{title}</span>{" "}
          {(word ?? waiting) && <Word>{word ?? "waiting"}</Word>}
        </span>
        <span className="text-muted">{text}</span>
        {findings.map(({ rule, strength, summary }) => (
          <span key={rule} className="pt-1">
            <Word>{strength}</Word> {label(rule)}: <span className="text-muted">{summary}.</span>
          </span>
        ))}
        {call && (
          <span className="pt-0.5 font-mono text-xs wrap-anywhere text-muted">
            {call.method} {call.path} · {call.status ?? "no answer"} · {call.durationMs}&nbsp;ms
          </span>
        )}
      </span>
    </>
  );
}

export function Steps({ steps }: { steps: Step[] }): ReactNode {
  return (
    <ol className="p-2">
      {steps.map((step, n) => (
        <li
          key={step.key}
          className={`${ROW} motion-safe:animate-arrive`}
          // Several arrive within milliseconds, and this shows their order.
          style={{ animationDelay: `${Math.min(n, 5) * 90}ms` }}
        >
          {step.waiting ? (
            <div className="flex gap-3 px-3 py-2.5">
              <Summary step={step} />
            </div>
          ) : (
            <details className="group">
              <summary className="flex cursor-pointer list-none gap-3 rounded-lg px-3 py-2.5 hover:bg-page [&::-webkit-details-marker]:hidden">
                <Summary step={step} />
                <ChevronRight
                  aria-hidden
                  className="mt-1.5 size-4 shrink-0 text-muted group-open:rotate-90 motion-safe:transition"
                />
              </summary>
              <Payloads step={step} />
            </details>
          )}
        </li>
      ))}
    </ol>
  );
}

/** The steps to come, before anything has happened. */
export function Outline({ steps }: { steps: [title: string, text: string][] }): ReactNode {
  return (
    <ol className="p-2 text-muted">
      {steps.map(([title, text], n) => (
        <li key={title} className={`${ROW} flex gap-3 px-3 py-2.5`}>
          <span aria-hidden className={`${MARK} border-dashed border-edge text-xs`}>
            {n + 1}
          </span>
          <p className="space-y-0.5 pt-0.5 *:block">
            <span className="leading-6 font-medium">{title}</span>
            <span>{text}</span>
          </p>
        </li>
      ))}
    </ol>
  );
}
