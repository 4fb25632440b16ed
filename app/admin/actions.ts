"use server";

import { refresh } from "next/cache";
import { redirect } from "next/navigation";
import { endCookieSession, requireDesk } from "@/lib/auth/cookie-session";
import type { FormState } from "@/lib/fields";
import { scanNow } from "@/lib/review/scans";

export async function operatorLogOutAction(): Promise<void> {
  await endCookieSession("operator");
  redirect("/admin/login");
}

export async function scanNowAction(): Promise<FormState> {
  const result = await scanNow(await requireDesk());
  refresh();
  return result.ok ? {} : { error: result.code };
}
