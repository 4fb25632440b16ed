/** Every expected failure, with the words that a visitor reads. None names a score or a reason. */
export const messages = {
  email_missing: "Enter your email address.",
  email_invalid: "Enter an address like name@example.com.",
  email_too_long: "An email address can have at most 254 characters.",
  email_taken: "This email already has an account. Log in, or reset its password.",
  password_missing: "Enter your password.",
  password_too_short: "A password needs at least 8 characters.",
  password_too_long: "A password can have at most 256 characters.",
  password_common:
    "That password is too easy to guess. Choose another, such as a few unrelated words.",
  store_unavailable: "We have a fault on our side. Please try again in a few minutes.",
  invalid_credentials: "That email and password do not match.",
  blocked: "We can’t create an account for you right now.",
  login_blocked: "We can’t log you in right now.",
  too_many_logins: "Too many failed logins. Wait 15 minutes, then try again.",
  too_many_signups: "Too many sign-ups from this network. Try again in an hour.",
  too_many_resets: "Too many reset requests. Try again in an hour.",
  too_many_codes: "Too many codes have been sent or tried for this email. Try again later.",
  codes_unavailable: "We can’t send you a code right now. Try again in an hour.",
  sms_gateway: "We don’t send mail to addresses that become text messages. Use another address.",
  proof_needed:
    "Many people are signing up, and for now this form needs JavaScript. Turn it on and try again, or come back in an hour.",
  proof_failed: "Your browser could not finish signing up. Try again, or use another browser.",
  code_invalid: "Enter the six digits from the email.",
  code_wrong: "That code is not right. Check the newest email from us.",
  code_spent: "This code no longer works. Start again to get a new one.",
  no_more_resends: "We can’t send another code. Use the newest one, or start again.",
  code_needed: "You need the code after all. Reload this page to enter it.",
  address_unchanged: "That is the address that we have. Correct it, or go back to the code.",
  address_unusable:
    "We can’t use that address for a new account. Check it, or log in if you have an account.",
  too_many_corrections: "You have changed the address too often. Try again in an hour.",
  password_is_address: "Your password is too like that address. Start again, and choose another.",
  reset_link_spent: "This link has expired or was already used. Ask for a new one.",
  reset_whose: "Say whether you made this account.",
  confirmation_link_spent: "This link no longer works. Log in, and ask for a new one.",
  too_many_confirmations:
    "We can’t send another mail just now. The link in any earlier one still works, or you can try again later.",
  already_confirmed: "Your address is confirmed already.",
  log_in_again: "To confirm that it is you, log out and in again. Then do this within ten minutes.",
  provider_unavailable:
    "We can’t reach that provider right now. Try again in a few minutes, or use a password.",
  provider_failed:
    "That login was cancelled, took too long or didn’t go through. Please try again.",
  provider_again: "Many people are signing up right now. Please try once more.",
  email_not_verified:
    "That provider has not verified your email address. Verify it there, or sign up with a password.",
  email_not_proved:
    "This email already has an account. Log in with its password, or reset the password. After a reset you can use this provider too.",
  other_identity:
    "This email’s account belongs to another login at that provider. Use that one, or reset the password.",
  page_outdated:
    "This page was out of date, so your last click was not carried out. It has been reloaded: please try again.",
  not_sent: "That didn’t go through. Please try again.",

  units_invalid: "Choose a whole number of calls, from 1 to 10,000.",
  allowance_used: "That is more than is left of this month’s free allowance.",
  plan_needed: "Your account has no free calls yet. Start the plan to go on.",
  cap_reached: "That would cost more than your account may spend for now.",
  usage_paused: "Usage is paused on your account.",
  prepayment_needed: "Usage needs a prepayment first.",
  card_needed: "Add a card first.",
  card_in_use: "This card pays for your plan or an open invoice. You can replace it with another.",
  card_not_saved: "The card was not saved. Try again, or use another card.",
  card_declined: "Your card was declined, and nothing was charged. Try again, or use another card.",
  insufficient_funds:
    "Your card has insufficient funds, and nothing was charged. Try again, or use another card.",
  authentication_failed:
    "Your bank did not confirm the payment, and nothing was charged. You can try again.",
  payment_pending: "We are still confirming your payment. There is no need to pay again.",
  sum_changed: "The sum to prepay has changed. Check it, then try again.",
  too_many_card_tries: "Too many tries with cards. Try again in an hour.",
  stripe_js_blocked:
    "Stripe’s card form could not be loaded. Allow js.stripe.com in your browser, then try again.",
  card_form_failed:
    "Stripe’s card form did not load. Check your connection and any content blocker, then try again.",
  invoice_unavailable: "The invoice can’t be opened right now. Try again in a few minutes.",
  pay_link_spent: "This link has expired. Ask for a new one where you got it.",
  no_plan: "There is no plan to change.",
  plan_running: "Cancel your plan first. You can close your account once the plan has ended.",
  bill_open: "You can close your account once your last invoice has been issued and paid.",
  close_by_contact:
    "We can’t close this account from here. Contact us, and we will do it with you.",
  billing_unavailable: "Billing is unavailable right now. Try again in a few minutes.",

  customer_taken: "This Customer belongs to another account.",
  outcome_conflict: "This attempt has the other outcome already.",
  not_an_api_attempt: "This attempt was made at Gatehouse’s own form, which gives it its outcome.",
  not_challenged: "This attempt’s decision is not `challenge`, so it has no code.",
  challenge_ended: "This attempt has its outcome already. Begin a new one to get a code.",
  no_code_sent: "No code has been sent for this attempt.",
  case_already_resolved: "This case has been resolved already.",
  ring_already_resolved: "This ring has been resolved already.",
  ring_busy: "A verdict on this ring is still being carried out or undone. Try again after that.",
  ring_changed: "The ring has changed meanwhile, and nothing was done. Look at it again.",
  not_in_ring: "It is not the id of a case of this ring.",
  too_many_excepted: "At most 1,000 members can be left out of a verdict.",
  all_excepted: "That leaves every member out. A verdict needs at least one.",
  no_ring_verdict: "This ring has no such verdict to undo.",
  later_ring_verdict: "This ring has had another verdict since. Undo that one first.",
  key_name_invalid: "Give the key a name of 1 to 80 characters.",
  webhook_url_invalid:
    "Enter an https address without a user name or password. Plain http works outside live mode, and on loopback.",
  alert_channel_invalid: "Choose Slack, Discord or mail.",
  alert_channel_mismatch:
    "That URL belongs to the other service. Check the choice under “Send to”.",
  alert_name_invalid: "Give the destination a name of 1 to 80 characters, which is not its URL.",
  alert_kinds_missing: "Choose at least one kind of alert.",
  destination_exists: "Alerts go to this address already.",
  too_many_destinations: "There can be at most 20 destinations. Remove one first.",
  test_undelivered: "The test was not accepted.",
  run_in_progress: "A run is already in progress.",
  admins_only: "Only an admin can do this.",
  not_found: "That no longer exists.",
  reason_needed: "Give a reason, of at most 500 characters.",
  amount_invalid:
    "Enter an amount above zero in the currency’s own units, such as 25.50 or, for yen, 2550.",
  amount_too_small: "That is less than Stripe can charge.",
  currency_unknown: "Enter a currency’s three-letter code, such as USD or EUR.",
  nothing_milder:
    "The policy has no milder setting for this. Someone may have changed it just now.",
  currency_invalid: "Enter the three-letter currency that this account is billed in.",
  note_invalid: "Write a note of 1 to 5,000 characters.",
  nothing_chosen: "Choose at least one, and at most 1,000.",
  preview_pending: "Wait for the invoice’s preview, and read it first.",
  no_verdict: "This case has no verdict to undo.",
  no_email: "This account has no email to put on the allow list.",
  last_admin: "This is the only admin. Make someone else an admin first.",
  operator_exists: "There is an operator with this email already.",
  sso_not_verified:
    "Your provider did not say that your email address is verified. Ask an admin for help.",
  sso_not_invited: "That login has no access here. Ask an admin to invite you.",
  sso_not_set: "Single sign-on is not set up. Invite them with a password.",
  password_wrong: "That is not your password.",
  totp_wrong: "That code is not right, or has been used already.",
  totp_missing: "Enter a code from your app, or a recovery code.",
  too_many_totp: "Too many wrong codes. Wait 15 minutes, then try again.",
  totp_is_required: "An admin requires a second factor of every operator.",
  own_totp_first: "Set up your own second factor first.",
  note_too_long: "A note can have at most 500 characters.",
  entry_invalid: "Nothing was added.",
  expiry_invalid: "Choose today or a later day, or leave the expiry empty.",
  policy_invalid: "The policy was not accepted. Fix the marked fields.",
  policy_unchanged: "This is the policy that is in force already.",
  policy_overtaken:
    "Nothing was saved. Discard your draft to see that version, then make your changes on it.",
  credit_unchanged: "The free credit stands that way already.",
  not_waivable: "A code no longer keeps this person out, or the attempt is over a week old.",
  already_let_in: "This person has been let in already.",
  already_lifted: "This restriction has been lifted already.",
  nothing_to_invoice: "Nothing is due on this subscription.",
  on_trial: "A subscription can’t be invoiced early during its trial.",
  usage_not_counted: "Stripe has not yet counted the latest usage. Try again in a minute.",
  already_invoiced: "This period has been invoiced already, or is about to be.",
  stripe_unavailable: "Stripe gave no preview of the invoice. Try again; the log has its message.",
} as const;

export type Code = keyof typeof messages;
/** `detail` names the particular cause, for an operator. */
export type Failure = { ok: false; code: Code; detail?: string };
export type Result<T> = { ok: true; value: T } | Failure;

export const ok = <T>(value: T): Result<T> => ({ ok: true, value });
export const fail = (code: Code, detail?: string): Failure => ({
  ok: false,
  code,
  ...(detail && { detail }),
});

export const wordsFor = ({ code, detail }: Pick<Failure, "code" | "detail">): string =>
  [detail, messages[code]].filter(Boolean).join(" ");
