"use server";

import { requireOperator } from "@/lib/auth/cookie-session";
import { textField, type FormState } from "@/lib/platform/fields";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { assignRing } from "@/lib/review/rings/assign";
import { resolveRing } from "@/lib/review/rings/resolve";
import { undoRingVerdict } from "@/lib/review/rings/undo";
import { isOneOf, VERDICTS } from "@/lib/risk/vocabulary";
import { toFormState } from "../../form-state";

/** Returns the verdict's id. */
export async function resolveRingAction(form: FormData): Promise<Result<string[]>> {
  const context = await requireOperator();
  const text = (name: string): string => textField(form, name);
  const list = (name: string): string[] => text(name).split(",").filter(Boolean);
  const verdict = text("verdict");
  if (!isOneOf(VERDICTS, verdict)) return fail("not_found");
  const ordered = await resolveRing(context, text("ids"), {
    verdict,
    note: text("note").trim() || null,
    by: context.operator.email,
    ban: form.has("ban"),
    except: list("except"),
    blockDomains: list("block"),
    shown: text("shown"),
  });
  return ordered.ok ? ok([ordered.value]) : ordered;
}

export async function undoRingAction(form: FormData): Promise<Result<null>> {
  return undoRingVerdict(await requireOperator(), textField(form, "ids"));
}

export async function assignRingAction(form: FormData): Promise<FormState> {
  return toFormState(
    await assignRing(await requireOperator(), textField(form, "ids"), textField(form, "assignee")),
  );
}
