"use server";

/** The home page's forms. They call what the real pages call, and then stay on the stage. */
import { refresh } from "next/cache";
import { headers } from "next/headers";
import { notFound } from "next/navigation";
import { requireCustomerPages, startCookieSession } from "@/lib/auth/cookie-session";
import { requestProof } from "@/lib/auth/proof-of-work";
import { findMember, type Member } from "@/lib/auth/sessions";
import { visitorFrom, type Visitor } from "@/lib/auth/visitor";
import type { NextStep } from "@/lib/gate/admit";
import { enterCode } from "@/lib/gate/challenge";
import { logIn } from "@/lib/gate/log-in";
import { signUp } from "@/lib/gate/sign-up";
import { checkPrepayment, prepay, PrepayOrder, type PrepayResult } from "@/lib/plan/prepay";
import { spend } from "@/lib/plan/spend";
import { checkForm, textField, type FormName, type FormState } from "@/lib/platform/fields";
import { fail, type Result } from "@/lib/platform/messages";
import { isOneOf } from "@/lib/risk/vocabulary";
import { getServices } from "@/lib/services";
import type { Demo } from "@/lib/services/demo";
import { CARD_LEVELS, VISITORS, type Arrival } from "@/lib/services/stage";
import { submissionOf } from "./(auth)/submission";
import { toFormState } from "./form-state";
import { requireDemo } from "./require-demo";

async function requireCustomerDemo(): Promise<Demo> {
  requireCustomerPages();
  return requireDemo();
}

export async function inviteAction(kind: string): Promise<Result<Arrival>> {
  const demo = await requireCustomerDemo();
  if (!isOneOf(VISITORS, kind)) return fail("not_found");
  await demo.setCondition(kind === "stripe_down" ? "down" : "up");
  refresh();
  return demo.gate.invite(kind);
}

/** Only the real browser is given the session that it has earned. */
async function submit(
  name: FormName,
  form: FormData,
  choose: (demo: Demo, real: Visitor) => Visitor,
  work: (browser: Visitor) => Promise<Result<NextStep>>,
): Promise<FormState> {
  const demo = await requireCustomerDemo();
  const email = textField(form, "email");
  const fields = checkForm(name, form);
  if (fields) return { fields, email };
  const real = visitorFrom(await headers());
  const browser = choose(demo, real);
  const result = await work(browser);
  if (result.ok && result.value.next === "account" && browser.deviceId === real.deviceId)
    await startCookieSession("account", result.value.token);
  const state = { ...toFormState(result), email };
  if (state.error !== "proof_needed") return state;
  return { ...state, proofRequest: await requestProof(getServices()) };
}

const named =
  (form: FormData) =>
  ({ gate }: Demo, real: Visitor): Visitor =>
    gate.follow(real, textField(form, "device"));

export async function stageSignUpAction(_previous: FormState, form: FormData): Promise<FormState> {
  return submit("signup", form, named(form), (browser) =>
    signUp(getServices(), { ...submissionOf(form), proof: textField(form, "proof") }, browser),
  );
}

export async function stageLogInAction(_previous: FormState, form: FormData): Promise<FormState> {
  return submit("login", form, named(form), (browser) =>
    logIn(getServices(), submissionOf(form), browser),
  );
}

export async function stageVerifyAction(_previous: FormState, form: FormData): Promise<FormState> {
  return submit(
    "verify",
    form,
    ({ gate }, real) => gate.browser(real),
    (browser) => enterCode(getServices(), textField(form, "code"), browser),
  );
}

export async function startFarmAction(): Promise<FormState> {
  const demo = await requireDemo();
  await demo.setCondition("up");
  demo.farm.start();
  refresh();
  return {};
}

export async function resolveFarmAction(): Promise<FormState> {
  return toFormState(await (await requireDemo()).farm.resolve());
}

export async function addSubscriberAction(
  _previous: FormState,
  form: FormData,
): Promise<FormState> {
  const demo = await requireCustomerDemo();
  const level = form.get("level");
  if (!isOneOf(CARD_LEVELS, level)) return toFormState(fail("not_found"));
  await demo.setCondition("up");
  return toFormState(await demo.billing.subscribe(level));
}

async function requireSubscriber(): Promise<Member> {
  const token = (await requireCustomerDemo()).billing.subscriber()?.token;
  return (await findMember(getServices(), token ?? "")) ?? notFound();
}

export async function stageSpendAction(_previous: FormState, form: FormData): Promise<FormState> {
  const member = await requireSubscriber();
  return toFormState(await spend(getServices(), member, Number(textField(form, "units"))));
}

export async function stagePrepayAction(given: PrepayOrder): Promise<PrepayResult> {
  const member = await requireSubscriber();
  const order = PrepayOrder.safeParse(given);
  refresh();
  return order.success ? prepay(getServices(), member, order.data) : fail("sum_changed");
}

export async function stageCheckPrepaymentAction(): Promise<PrepayResult> {
  const member = await requireSubscriber();
  refresh();
  return checkPrepayment(getServices(), member);
}
