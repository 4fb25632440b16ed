/** Checks for what people type. They run in the browser and again on the server. */
import type { Challenge } from "altcha-lib/types";
import { cleanCode } from "@/packages/client/code";
import { cleanEmail, mailableEmail } from "./email";
import type { Code } from "./messages";

export type FieldCheck = (value: string) => Code | null;

const MAX_EMAIL = 254;
const MIN_PASSWORD = 8;
const MAX_PASSWORD = 256;

// No quotes, commas, brackets or control characters: one address must never read as two.
const ATOM = "[\\p{L}\\p{M}\\p{N}!#$%&'*+/=?^_`{|}~\\u200c\\u200d-]+";
const LABEL = "(?!-)[\\p{L}\\p{M}\\p{N}-]+(?<!-)";
const EMAIL = new RegExp(`^${ATOM}(\\.${ATOM})*@${LABEL}(\\.${LABEL})+$`, "u");

const characters = (text: string): number => [...text].length;

export const checkEmail: FieldCheck = (value) => {
  const email = cleanEmail(value);
  if (email === "") return "email_missing";
  if (characters(email) > MAX_EMAIL) return "email_too_long";
  return EMAIL.test(mailableEmail(email)) ? null : "email_invalid";
};

/** An earlier release may have stored an address of which cleaning leaves too little. */
const checkStoredEmail: FieldCheck = (value) =>
  characters(value) <= MAX_EMAIL && EMAIL.test(value.trim()) ? null : checkEmail(value);

const checkPassword: FieldCheck = (value) => {
  if (value === "") return "password_missing";
  return characters(value) > MAX_PASSWORD ? "password_too_long" : null;
};

export const checkNewPassword: FieldCheck = (value) =>
  characters(value) < MIN_PASSWORD ? "password_too_short" : checkPassword(value);

export const checkCode: FieldCheck = (value) =>
  /^\d{6}$/.test(cleanCode(value)) ? null : "code_invalid";

/** The fields of each form. */
export const FORMS = {
  signup: { email: checkEmail, password: checkNewPassword },
  login: { email: checkStoredEmail, password: checkPassword },
  verify: { code: checkCode },
  totp: { code: (value) => (cleanCode(value) === "" ? "totp_missing" : null) },
  forgot: { email: checkStoredEmail },
  address: { email: checkEmail },
  reset: { password: checkNewPassword },
  confirm: { password: checkPassword },
  provider: {},
} satisfies Record<string, Record<string, FieldCheck>>;

export type FormName = keyof typeof FORMS;
export type FieldErrors = Partial<Record<string, Code>>;

/** ALTCHA calls it a challenge, which here is the word for an emailed code. */
export type ProofRequest = Challenge;

/** What a server action hands back to its form. */
export interface FormState {
  fields?: FieldErrors;
  error?: Code;
  detail?: string;
  notice?: string;
  /** Handed back so that a browser without JavaScript keeps it. */
  email?: string;
  /** The form is to be sent again, with a proof of work. */
  proofRequest?: ProofRequest;
  /** The page of a login provider, to which the browser is to go. */
  leaveFor?: string;
}

export function textField(form: FormData, name: string): string {
  const value = form.get(name);
  return typeof value === "string" ? value : "";
}

/** A whole number, or else -1, which nothing has. */
export function numberField(form: FormData, name: string): number {
  const text = textField(form, name);
  return /^\d{1,15}$/.test(text) ? Number(text) : -1;
}

export function checkForm(name: FormName, form: FormData): FieldErrors | null {
  const errors = Object.entries(FORMS[name]).flatMap(([field, check]) => {
    const code = check(textField(form, field));
    return code ? [[field, code] as const] : [];
  });
  return errors.length > 0 ? Object.fromEntries(errors) : null;
}

export type FormAction = (previous: FormState, form: FormData) => Promise<FormState>;
