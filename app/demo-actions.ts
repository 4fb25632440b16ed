"use server";

import { refresh } from "next/cache";
import { headers } from "next/headers";
import { redirect } from "next/navigation";
import { findLoggedInOperator } from "@/lib/auth/cookie-session";
import { visitorFrom } from "@/lib/auth/visitor";
import { textField } from "@/lib/platform/fields";
import { isOneOf } from "@/lib/risk/vocabulary";
import { CONDITIONS } from "@/lib/services/demo";
import { followOperator } from "./(auth)/follow";
import { dashboardPath } from "./(auth)/query";
import { requireDemo } from "./require-demo";

export async function openDashboardAction(form: FormData): Promise<void> {
  const demo = await requireDemo();
  const next = textField(form, "next");
  // Whoever is trying the dashboard as a reviewer stays one.
  if ((await findLoggedInOperator())?.awaitsCode === false) redirect(dashboardPath(next));
  await followOperator(await demo.openDashboard(visitorFrom(await headers())), next);
}

export async function setConditionAction(form: FormData): Promise<void> {
  const demo = await requireDemo();
  const condition = form.get("condition");
  if (isOneOf(CONDITIONS, condition)) await demo.setCondition(condition);
  refresh();
}

export async function skipTimeAction(form: FormData): Promise<void> {
  (await requireDemo()).skip(form.get("span") === "week" ? "week" : "period");
  refresh();
}
