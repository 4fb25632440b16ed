/** Every expected failure, with the words that a visitor reads. None names a score or a reason. */
export const messages = {
  email_missing: "Enter your email address.",
  email_invalid: "Enter an address like name@example.com.",
  email_too_long: "An email address can have at most 254 characters.",
  email_taken: "This email already has an account. Log in, or reset its password.",
  password_missing: "Enter your password.",
  password_too_short: "A password needs at least 8 characters.",
  password_too_long: "A password can have at most 256 characters.",
  invalid_credentials: "That email and password do not match.",
  blocked: "We can’t create an account for you right now.",
  too_many_logins: "Too many failed logins. Wait 15 minutes, then try again.",
  too_many_signups: "Too many sign-ups from this network. Try again in an hour.",
  too_many_resets: "Too many reset requests. Try again in an hour.",
  too_many_codes: "We have mailed this address too many codes. Try again in an hour.",
  code_invalid: "Enter the six digits from the email.",
  code_wrong: "That code is not right. Check the newest email from us.",
  code_spent: "This code no longer works. Start again to get a new one.",
  no_more_resends: "We can’t send another code. Use the newest one, or start again.",
  reset_link_spent: "This link has expired or was already used. Ask for a new one.",
  not_sent: "That didn’t go through. Please try again.",
  run_in_progress: "A run is already in progress.",
} as const;

export type Code = keyof typeof messages;
export type Failure = { ok: false; code: Code };
export type Result<T> = { ok: true; value: T } | Failure;

export const ok = <T>(value: T): Result<T> => ({ ok: true, value });
export const fail = (code: Code): Failure => ({ ok: false, code });
