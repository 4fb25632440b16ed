"use server";

import { refresh } from "next/cache";
import { headers } from "next/headers";
import { redirect } from "next/navigation";
import {
  endCookieSession,
  requireAnyMember,
  requireCustomerPages,
  requireMember,
  startCookieSession,
} from "@/lib/auth/cookie-session";
import { signOutOthers } from "@/lib/auth/devices";
import { visitorFrom } from "@/lib/auth/visitor";
import { resendConfirmation } from "@/lib/gate/confirmation";
import { changePassword } from "@/lib/gate/password-change";
import { checkPrepayment, prepay, PrepayOrder, type PrepayResult } from "@/lib/plan/prepay";
import { spend } from "@/lib/plan/spend";
import {
  beginCardSetup,
  finishCardSetup,
  removeCard,
  setRenewal,
  subscribe,
} from "@/lib/plan/wallet";
import { textField, type FormState } from "@/lib/platform/fields";
import { fail, type Result } from "@/lib/platform/messages";
import { closeAccount } from "@/lib/privacy/close-account";
import { getServices } from "@/lib/services";
import { toFormState } from "../form-state";

export async function logOutAction(): Promise<void> {
  requireCustomerPages();
  await endCookieSession("account");
  redirect("/login");
}

export async function signOutAction(form: FormData): Promise<void> {
  await signOutOthers(
    getServices(),
    await requireAnyMember(),
    textField(form, "device") || undefined,
  );
  refresh();
}

export async function resendConfirmationAction(): Promise<FormState> {
  const member = await requireMember();
  const sent = await resendConfirmation(getServices(), member, visitorFrom(await headers()));
  return sent.ok
    ? { notice: "A new mail is on its way. If it doesn’t come, look in your spam folder." }
    : toFormState(sent);
}

export async function spendAction(_previous: FormState, form: FormData): Promise<FormState> {
  return toFormState(
    await spend(getServices(), await requireMember(), Number(textField(form, "units"))),
  );
}

export async function beginCardAction(): Promise<Result<string>> {
  return beginCardSetup(getServices(), await requireMember());
}

export async function finishCardAction(
  setupIntent: string,
  radarSession: string,
): Promise<FormState> {
  return toFormState(
    await finishCardSetup(
      getServices(),
      await requireMember(),
      String(setupIntent),
      String(radarSession),
    ),
  );
}

export async function removeCardAction(): Promise<FormState> {
  return toFormState(await removeCard(getServices(), await requireMember()));
}

export async function subscribeAction(): Promise<FormState> {
  return toFormState(await subscribe(getServices(), await requireMember()));
}

export async function renewalAction(_previous: FormState, form: FormData): Promise<FormState> {
  return toFormState(
    await setRenewal(getServices(), await requireMember(), textField(form, "renews") === "yes"),
  );
}

export async function prepayAction(given: PrepayOrder): Promise<PrepayResult> {
  const member = await requireMember();
  const order = PrepayOrder.safeParse(given);
  refresh();
  return order.success ? prepay(getServices(), member, order.data) : fail("sum_changed");
}

export async function checkPrepaymentAction(): Promise<PrepayResult> {
  const member = await requireMember();
  refresh();
  return checkPrepayment(getServices(), member);
}

export async function passwordAction(form: FormData): Promise<FormState> {
  const token = await changePassword(
    getServices(),
    await requireMember(),
    textField(form, "current"),
    textField(form, "password"),
  );
  if (!token.ok) return toFormState(token);
  await startCookieSession("account", token.value);
  redirect("/account?password=changed");
}

export async function closeAccountAction(form: FormData): Promise<FormState> {
  const closed = await closeAccount(
    getServices(),
    await requireMember(),
    textField(form, "password"),
  );
  if (!closed.ok) return toFormState(closed);
  await endCookieSession("account");
  redirect("/login?closed=yes");
}
