"use server";

import { refresh } from "next/cache";
import { requireEntrant } from "@/lib/auth/cookie-session";
import { signOutOthers } from "@/lib/auth/devices";
import { changeOperatorPassword } from "@/lib/auth/operators";
import { disableTotp, enableTotp } from "@/lib/auth/totp";
import { textField, type FormState } from "@/lib/fields";
import { getServices } from "@/lib/services";
import { settled } from "../../../form-state";

export async function enableTotpAction(form: FormData): Promise<FormState> {
  const codes = await enableTotp(
    getServices(),
    await requireEntrant(),
    textField(form, "password"),
    textField(form, "code"),
  );
  return settled(codes, codes.ok ? codes.value.join("\n") : undefined);
}

export async function disableTotpAction(form: FormData): Promise<FormState> {
  return settled(
    await disableTotp(getServices(), await requireEntrant(), textField(form, "password")),
  );
}

export async function operatorPasswordAction(form: FormData): Promise<FormState> {
  const changed = await changeOperatorPassword(
    getServices(),
    await requireEntrant(),
    textField(form, "current"),
    textField(form, "password"),
  );
  return settled(changed, "It is changed, and your other sessions have ended.");
}

export async function operatorSignOutAction(form: FormData): Promise<void> {
  await signOutOthers(
    getServices(),
    await requireEntrant(),
    textField(form, "device") || undefined,
  );
  refresh();
}
