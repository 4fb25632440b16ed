"use server";

import { requireOperator } from "@/lib/auth/cookie-session";
import { textField, type FormState } from "@/lib/platform/fields";
import { setCreditWorth } from "@/lib/review/credit-worth";
import { toFormState } from "../form-state";

export async function creditWorthAction(form: FormData): Promise<FormState> {
  const typed = { amount: textField(form, "amount"), currency: textField(form, "currency") };
  return toFormState(await setCreditWorth(await requireOperator(), typed));
}
