"use server";

import { refresh } from "next/cache";
import { redirect } from "next/navigation";
import { policyView, versionsView } from "@/components/dashboard/shared/views";
import { requireOperator } from "@/lib/auth/cookie-session";
import { numberField, textField, type FormState } from "@/lib/platform/fields";
import type { Result } from "@/lib/platform/messages";
import { backtestMilder, startBacktest } from "@/lib/review/backtests";
import {
  checkExpression,
  restorePolicy,
  savePolicy,
  type Draft,
  type DraftResult,
} from "@/lib/review/policy";
import type { Mistake } from "@/lib/risk/custom/mistake";
import { toFormState } from "../../form-state";

const draftOf = (form: FormData): Draft => ({
  base: numberField(form, "base"),
  note: textField(form, "note"),
  field: (path) => textField(form, path),
});

export async function savePolicyAction(form: FormData): Promise<DraftResult<number>> {
  const saved = await savePolicy(await requireOperator(), draftOf(form));
  if (saved.ok) refresh();
  return saved;
}

export async function backtestAction(form: FormData): Promise<DraftResult<string>> {
  return startBacktest(await requireOperator(), draftOf(form));
}

export async function backtestMilderAction(
  _previous: FormState,
  form: FormData,
): Promise<FormState> {
  const started = await backtestMilder(await requireOperator(), textField(form, "reason"));
  return started.ok ? redirect(policyView.href({ backtest: started.value })) : toFormState(started);
}

export async function checkExpressionAction(form: FormData): Promise<Result<Mistake | null>> {
  return checkExpression(await requireOperator(), textField(form, "expression"));
}

export async function restoreAction(_previous: FormState, form: FormData): Promise<FormState> {
  const restored = await restorePolicy(
    await requireOperator(),
    numberField(form, "version"),
    numberField(form, "base"),
  );
  return restored.ok ? redirect(versionsView.href()) : toFormState(restored);
}
