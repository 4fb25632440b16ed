"use server";

import { refresh } from "next/cache";
import { redirect } from "next/navigation";
import { endCookieSession, requireMember } from "@/lib/auth/cookie-session";
import { closeOtherSessions } from "@/lib/auth/sessions";
import { getServices } from "@/lib/services";

export async function logOutAction(): Promise<void> {
  await endCookieSession("account");
  redirect("/login");
}

export async function endOtherSessionsAction(): Promise<void> {
  await closeOtherSessions(getServices(), await requireMember());
  refresh();
}
