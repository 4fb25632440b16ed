"use server";

import { headers } from "next/headers";
import { redirect } from "next/navigation";
import {
  findLoggedInOperator,
  requireCustomerPages,
  startCookieSession,
} from "@/lib/auth/cookie-session";
import { logInOperator } from "@/lib/auth/operators";
import { requestProof } from "@/lib/auth/proof-of-work";
import { passTotp } from "@/lib/auth/totp";
import { visitorFrom, type Visitor } from "@/lib/auth/visitor";
import type { NextStep } from "@/lib/gate/admit";
import type { Submission } from "@/lib/gate/attempt";
import { enterCode, enterWithoutCode, resendCode } from "@/lib/gate/challenge";
import { correctAddress } from "@/lib/gate/correct-address";
import { confirmWithPassword } from "@/lib/gate/confirmation";
import { logIn } from "@/lib/gate/log-in";
import { requestReset, resetPassword } from "@/lib/gate/password-reset";
import { signUp } from "@/lib/gate/sign-up";
import { MAKERS } from "@/lib/gate/take-over";
import { isStoreError } from "@/lib/platform/errors";
import { checkForm, textField, type FormName, type FormState } from "@/lib/platform/fields";
import { fail, type Result } from "@/lib/platform/messages";
import { getServices, type Services } from "@/lib/services";
import { follow, followOperator } from "./follow";
import { submissionOf } from "./submission";

/** Checks the form, does its work, and turns a failure into the form's message. */
async function submit<T>(
  name: FormName,
  form: FormData,
  work: (services: Services, visitor: Visitor) => Promise<Result<T>>,
  onward: (value: T) => Promise<FormState> | FormState,
): Promise<FormState> {
  const email = textField(form, "email");
  const fields = checkForm(name, form);
  if (fields) return { fields, email };
  const services = getServices();
  const result = await work(services, visitorFrom(await headers())).catch((error: unknown) => {
    if (!isStoreError(error)) throw error;
    services.log.error({ err: error }, "A form could not be stored");
    return fail("store_unavailable");
  });
  return result.ok ? onward(result.value) : { error: result.code, email };
}

/** The same, for the forms that CUSTOMER_PAGES=off removes. */
const submitAsCustomer: typeof submit = (...steps) => {
  requireCustomerPages();
  return submit(...steps);
};

/** For the forms that begin a sign-up, which during a surge are asked for a proof of work. */
async function submitSignUp(
  name: FormName,
  form: FormData,
  work: (
    services: Services,
    submission: Submission & { proof: string },
    visitor: Visitor,
  ) => Promise<Result<NextStep>>,
): Promise<FormState> {
  const submission = { ...submissionOf(form), proof: textField(form, "proof") };
  const state = await submitAsCustomer(
    name,
    form,
    (services, visitor) => work(services, submission, visitor),
    follow,
  );
  if (state.error !== "proof_needed") return state;
  return { ...state, proofRequest: await requestProof(getServices()) };
}

export async function signUpAction(_previous: FormState, form: FormData): Promise<FormState> {
  return submitSignUp("signup", form, signUp);
}

export async function correctAddressAction(
  _previous: FormState,
  form: FormData,
): Promise<FormState> {
  return submitSignUp("address", form, correctAddress);
}

export async function logInAction(_previous: FormState, form: FormData): Promise<FormState> {
  return submitAsCustomer(
    "login",
    form,
    (services, visitor) => logIn(services, submissionOf(form), visitor),
    follow,
  );
}

export async function verifyAction(_previous: FormState, form: FormData): Promise<FormState> {
  return submitAsCustomer(
    "verify",
    form,
    (services, visitor) => enterCode(services, textField(form, "code"), visitor),
    follow,
  );
}

export async function continueAction(): Promise<FormState> {
  requireCustomerPages();
  const result = await enterWithoutCode(getServices(), visitorFrom(await headers()));
  return result.ok ? follow(result.value) : { error: result.code };
}

export async function resendAction(): Promise<FormState> {
  requireCustomerPages();
  const result = await resendCode(getServices(), visitorFrom(await headers()));
  return result.ok
    ? { notice: "A new code is on its way. The old one no longer works." }
    : { error: result.code };
}

export async function forgotAction(_previous: FormState, form: FormData): Promise<FormState> {
  return submitAsCustomer(
    "forgot",
    form,
    (services, visitor) => requestReset(services, textField(form, "email"), visitor),
    () => ({ notice: "If that email has an account, a link is on its way to it." }),
  );
}

export async function resetAction(_previous: FormState, form: FormData): Promise<FormState> {
  const { password, ...collected } = submissionOf(form);
  return submitAsCustomer(
    "reset",
    form,
    (services, visitor) =>
      resetPassword(services, textField(form, "token"), password, visitor, {
        ...collected,
        maker: MAKERS.find((maker) => maker === textField(form, "maker")),
      }),
    (step) => (step ? follow(step) : redirect("/login?reset=done")),
  );
}

export async function confirmAction(_previous: FormState, form: FormData): Promise<FormState> {
  const token = textField(form, "token");
  return submitAsCustomer(
    "confirm",
    form,
    (services, visitor) =>
      confirmWithPassword(services, token, textField(form, "password"), visitor),
    // At the very same address, the router would show the page that it has.
    () => redirect(`/confirm?${new URLSearchParams({ token, done: "yes" }).toString()}`),
  );
}

export async function operatorLogInAction(
  _previous: FormState,
  form: FormData,
): Promise<FormState> {
  return submit(
    "login",
    form,
    (services, visitor) => logInOperator(services, submissionOf(form), visitor),
    (token) => followOperator(token, textField(form, "next")),
  );
}

export async function operatorCodeAction(_previous: FormState, form: FormData): Promise<FormState> {
  const operator = await findLoggedInOperator();
  if (!operator?.awaitsCode) redirect("/admin/login");
  return submit(
    "totp",
    form,
    (services, visitor) => passTotp(services, operator, textField(form, "code"), visitor),
    async (token) => {
      await startCookieSession("operator", token);
      redirect("/admin");
    },
  );
}
