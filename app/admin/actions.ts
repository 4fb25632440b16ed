"use server";

import { redirect } from "next/navigation";
import { endCookieSession, requireOperator } from "@/lib/auth/cookie-session";
import { textField, type FormState } from "@/lib/platform/fields";
import { fail, type Result } from "@/lib/platform/messages";
import { liftBan } from "@/lib/review/bans";
import { setCreditByHand } from "@/lib/review/credit";
import { orderEarlyInvoice, quoteEarlyInvoice, type Quote } from "@/lib/review/early-invoices";
import { retryFailedJobs } from "@/lib/review/jobs";
import { letInByHand } from "@/lib/review/let-in";
import { evaluateTypedPayment, type PaymentResult } from "@/lib/review/payments";
import { setEnforcement } from "@/lib/review/policy";
import { erasePerson } from "@/lib/review/privacy";
import { liftByHand, restrictByHand } from "@/lib/review/restrictions";
import { scanNow, stopRun } from "@/lib/review/runs";
import { endAccountSessions } from "@/lib/review/sessions";
import { FREE_CREDITS, isOneOf, RESTRICTION_KINDS } from "@/lib/risk/vocabulary";
import { toFormState } from "../form-state";

export async function operatorLogOutAction(): Promise<void> {
  await endCookieSession("operator");
  redirect("/admin/login");
}

export async function scanNowAction(): Promise<FormState> {
  return toFormState(await scanNow(await requireOperator()));
}

export async function stopRunAction(): Promise<FormState> {
  return toFormState(await stopRun(await requireOperator()));
}

export async function enforcementAction(_previous: FormState, form: FormData): Promise<FormState> {
  return toFormState(
    await setEnforcement(await requireOperator(), textField(form, "enforce") === "on"),
  );
}

export async function restrictAction(form: FormData): Promise<FormState> {
  const context = await requireOperator();
  const text = (name: string): string => textField(form, name);
  const kind = text("kind");
  if (!isOneOf(RESTRICTION_KINDS, kind)) return toFormState(fail("not_found"));
  return toFormState(
    await restrictByHand(context, {
      kind,
      accountId: text("account"),
      reason: text("reason"),
      amount: text("amount"),
      currency: text("currency"),
    }),
  );
}

export async function liftAction(form: FormData): Promise<FormState> {
  return toFormState(
    await liftByHand(
      await requireOperator(),
      textField(form, "restriction"),
      textField(form, "reason"),
    ),
  );
}

export async function creditAction(form: FormData): Promise<FormState> {
  const context = await requireOperator();
  const wanted = textField(form, "wanted");
  if (!isOneOf(FREE_CREDITS, wanted)) return toFormState(fail("not_found"));
  return toFormState(
    await setCreditByHand(context, textField(form, "account"), wanted, textField(form, "reason")),
  );
}

export async function letInAction(form: FormData): Promise<FormState> {
  const context = await requireOperator();
  return toFormState(
    await letInByHand(context, textField(form, "attempt"), textField(form, "reason")),
  );
}

export async function quoteAction(subscription: string): Promise<Result<Quote>> {
  return quoteEarlyInvoice(await requireOperator(), String(subscription));
}

export async function earlyInvoiceAction(form: FormData): Promise<FormState> {
  const context = await requireOperator();
  const periodStart = Number(textField(form, "period_start"));
  if (!Number.isSafeInteger(periodStart)) return toFormState(fail("not_found"));
  return toFormState(
    await orderEarlyInvoice(context, {
      subscription: textField(form, "subscription"),
      periodStart,
    }),
  );
}

export async function liftBanAction(_previous: FormState, form: FormData): Promise<FormState> {
  return toFormState(await liftBan(await requireOperator(), textField(form, "account")));
}

export async function retryJobsAction(): Promise<FormState> {
  return toFormState(await retryFailedJobs(await requireOperator()));
}

export async function evaluatePaymentAction(form: FormData): Promise<PaymentResult> {
  return evaluateTypedPayment(await requireOperator(), (name) => textField(form, name));
}

export async function endSessionsAction(_previous: FormState, form: FormData): Promise<FormState> {
  return toFormState(
    await endAccountSessions(
      await requireOperator(),
      textField(form, "account"),
      textField(form, "device") || undefined,
    ),
  );
}

export async function eraseAction(form: FormData): Promise<FormState> {
  return toFormState(await erasePerson(await requireOperator(), textField(form, "account")));
}
