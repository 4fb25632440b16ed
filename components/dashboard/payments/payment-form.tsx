"use client";

import { useRouter } from "next/navigation";
import { useState, type ReactNode, type SubmitEvent } from "react";
import { label } from "@/components/dashboard/shared/labels";
import { Button } from "@/components/ui/button";
import { Input, Select, TextArea } from "@/components/ui/inputs";
import { Notice } from "@/components/ui/notice";
import { useTask } from "@/components/ui/use-task";
import type { PaymentField, PaymentResult } from "@/lib/review/payments";

/** In the order shown. */
const GROUPS = [
  ["payment_details", "Payment"],
  ["customer_details", "Customer"],
  ["billing_details", "Billing details"],
  ["shipping_details", "Shipping details"],
  ["other", "More"],
] as const;

const HINTS: Record<string, string> = {
  amount: "25.50",
  currency: "USD",
  payment_method: "pm_…",
  customer: "cus_…",
  radar_session: "rse_…",
  requested_signals: "bot, card_testing",
  metadata: "order=1234",
};

/** What Stripe requires of a payment. These come first. */
const REQUIRED = ["amount", "currency", "payment_method"];

const lastOf = (name: string): string => name.split(".").at(-1) ?? name;
const isRequired = ({ name }: PaymentField): boolean => REQUIRED.includes(lastOf(name));

/** The innermost of Stripe's objects that holds the field and has a group. */
const groupOf = ({ name }: PaymentField): string =>
  name.split(".").findLast((part) => GROUPS.some(([group]) => group === part)) ?? "other";

function Field({ name, choices, wrong }: PaymentField & { wrong: string | null }): ReactNode {
  const last = lastOf(name);
  const props = {
    name,
    title: label(last),
    "aria-invalid": wrong !== null && `${name}.`.startsWith(`${wrong}.`),
  };
  if (choices)
    return (
      <Select
        {...props}
        options={[
          ["", "Not given"],
          ...choices.map((choice): [string, string] => [choice, label(choice)]),
        ]}
      />
    );
  return name === "metadata" ? (
    <TextArea {...props} placeholder={HINTS[last]} className="sm:col-span-2" />
  ) : (
    <Input {...props} placeholder={HINTS[last]} />
  );
}

export function PaymentForm({
  fields,
  evaluate,
}: {
  fields: PaymentField[];
  evaluate: (form: FormData) => Promise<PaymentResult>;
}): ReactNode {
  const router = useRouter();
  const [wrong, setWrong] = useState<string | null>(null);
  const { pending, problem, start } = useTask();
  function onSubmit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const data = new FormData(event.currentTarget);
    start(async () => {
      const result = await evaluate(data);
      if ("id" in result) return router.push(`/admin/payments?open=${result.id}`);
      setWrong(result.param);
      return result;
    });
  }
  return (
    <form onSubmit={onSubmit} className="space-y-5">
      {GROUPS.map(([group, title], index) => (
        <details key={group} open={index < 2} aria-label={title}>
          <summary className="cursor-pointer py-1 font-semibold">{title}</summary>
          <div className="grid gap-3 pt-2 sm:grid-cols-2">
            {fields
              .filter((field) => groupOf(field) === group)
              .sort((a, b) => Number(isRequired(b)) - Number(isRequired(a)))
              .map((field) => (
                <Field key={field.name} {...field} wrong={wrong} />
              ))}
          </div>
        </details>
      ))}
      {problem && <Notice kind="error">{problem}</Notice>}
      <Button type="submit" variant="primary" disabled={pending}>
        Evaluate
      </Button>
    </form>
  );
}
