"use server";

import { refresh } from "next/cache";
import { requireOperator } from "@/lib/auth/cookie-session";
import type { OperatorContext } from "@/lib/auth/sessions";
import { numberField, textField, type FormState } from "@/lib/platform/fields";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { assignCases, writeNote } from "@/lib/review/cases";
import { undoVerdicts } from "@/lib/review/undo";
import { banCluster, resolveCases, type Resolution } from "@/lib/review/verdicts";
import { isOneOf, RESTRICTION_KINDS, VERDICTS } from "@/lib/risk/vocabulary";
import { toFormState } from "../../form-state";

const idsOf = (form: FormData): string[] => textField(form, "ids").split(",").filter(Boolean);

function resolutionOf({ operator }: OperatorContext, form: FormData): Result<Resolution> {
  const text = (name: string): string => textField(form, name);
  const [verdict, kind] = [text("verdict"), text("kind")];
  if (!isOneOf(VERDICTS, verdict)) return fail("not_found");
  if (form.has("invoice") && !form.has("period_start")) return fail("preview_pending");
  return ok({
    verdict,
    note: text("note").trim() || null,
    by: operator.email,
    ban: form.has("ban"),
    restrict: isOneOf(RESTRICTION_KINDS, kind)
      ? { kind, amount: text("amount"), currency: text("currency") }
      : undefined,
    endSessions: form.has("end_sessions"),
    earlyInvoice: form.has("invoice")
      ? { subscription: text("subscription"), periodStart: numberField(form, "period_start") }
      : undefined,
    keepRestrictions: !form.has("lift"),
    pardon: form.has("pardon"),
    allowList: form.has("allow_list"),
  });
}

export async function resolveAction(form: FormData): Promise<Result<string[]>> {
  const context = await requireOperator();
  const order = resolutionOf(context, form);
  return order.ok ? resolveCases(context, idsOf(form), order.value) : order;
}

export async function banClusterAction(form: FormData): Promise<Result<string[]>> {
  const context = await requireOperator();
  const order = resolutionOf(context, form);
  refresh();
  return order.ok ? banCluster(context, idsOf(form), order.value) : order;
}

export async function undoAction(form: FormData): Promise<Result<null>> {
  return undoVerdicts(await requireOperator(), idsOf(form));
}

export async function assignAction(form: FormData): Promise<FormState> {
  return toFormState(
    await assignCases(await requireOperator(), idsOf(form), textField(form, "assignee")),
  );
}

export async function noteAction(form: FormData): Promise<FormState> {
  return toFormState(
    await writeNote(await requireOperator(), textField(form, "case"), textField(form, "text")),
  );
}
