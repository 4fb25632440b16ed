"use client";

import { useActionState, type ReactNode } from "react";
import { Notice } from "@/components/ui/notice";
import type { FormAction } from "@/lib/platform/fields";
import { messages } from "@/lib/platform/messages";
import { CARD_LEVELS, type CardLevel } from "@/lib/services/stage";
import { Choice } from "./choice";

const WHO: Record<CardLevel, [name: string, about: string]> = {
  normal: ["Trusted", "Make 1,000 calls. The jump brings a scan, and nothing stands in your way."],
  elevated: ["Doubtful", "Make 1,000 calls. The jump brings a scan, and a cap on the bill."],
  highest: ["Risky", "Make 1,000 calls, prepay what the scan asks for, and end the period."],
};

export function SubscriberChoice({
  chosen,
  subscribe,
}: {
  chosen?: CardLevel;
  subscribe: FormAction;
}): ReactNode {
  const [{ error }, post, pending] = useActionState(subscribe, {});
  return (
    <section className="space-y-3" aria-busy={pending}>
      <h2 className="font-semibold">Be a simulated subscriber</h2>
      <form action={post} className="flex flex-wrap gap-1.5">
        {CARD_LEVELS.map((level) => (
          <Choice
            key={level}
            name="level"
            value={level}
            chosen={level === chosen}
            aria-disabled={pending}
            type={pending ? "button" : "submit"}
          >
            {WHO[level][0]}
          </Choice>
        ))}
      </form>
      <p className="min-h-10 text-muted">
        {chosen
          ? WHO[chosen][1]
          : "Each signs up, saves a test card and starts a plan that is billed by usage."}
      </p>
      {error && <Notice kind="error">{messages[error]}</Notice>}
    </section>
  );
}
