/**
 * Who may use each page, route and server action. What no list names must refuse all six callers,
 * so a new route for admins needs no entry.
 *
 * A page or route is named "METHOD /path", and an action "folder exportedName".
 */
const named = (prefix, names) =>
  names
    .trim()
    .split(/\s+/)
    .map((name) => `${prefix} ${name}`);

export const PUBLIC = [
  ...named(
    "GET",
    "/ /signup /login /verify /verify/address /forgot /reset /confirm /pay /admin/login",
  ),
  ...named("GET", "/_not-found /_global-error /api/health /api/v1/openapi.json"),
  ...named(
    "app/(auth)",
    "signUpAction logInAction verifyAction resendAction forgotAction resetAction operatorLogInAction",
  ),
  ...named(
    "app/(auth)",
    "socialLoginAction singleSignOnAction correctAddressAction continueAction confirmAction",
  ),
  "GET /api/auth/callback/[provider]",
  "app/account logOutAction",
  "app/admin operatorLogOutAction",
];

export const FOR_CUSTOMERS = [
  ...named("GET", "/account /account/devices"),
  ...named(
    "app/account",
    `spendAction beginCardAction finishCardAction removeCardAction subscribeAction renewalAction
     prepayAction checkPrepaymentAction signOutAction passwordAction closeAccountAction
     resendConfirmationAction`,
  ),
];

const FOR_REVIEWERS = [
  ...named(
    "GET",
    `/admin /admin/accounts /admin/accounts/[id] /admin/audit /admin/cases /admin/cases/export
     /admin/evaluations /admin/evaluations/export /admin/health /admin/lists /admin/payments
     /admin/policy /admin/policy/versions /admin/scans /admin/scans/export /admin/scans/runs
     /admin/search /admin/search/matches /admin/security /admin/settings/client /admin/team
     /admin/rules /admin/savings /admin/scans/prepayments`,
  ),
  ...named(
    "app/admin",
    `scanNowAction stopRunAction retryJobsAction evaluatePaymentAction restrictAction liftAction
     quoteAction earlyInvoiceAction endSessionsAction liftBanAction creditAction letInAction`,
  ),
  ...named("app/admin/cases", "resolveAction banClusterAction undoAction assignAction noteAction"),
  ...named("app/admin/cases", "resolveRingAction undoRingAction assignRingAction"),
  "POST /admin/lists/import",
  ...named("app/admin/lists", "addEntryAction removeEntryAction"),
  ...named(
    "app/(auth)/admin/security",
    "operatorPasswordAction enableTotpAction disableTotpAction operatorSignOutAction",
  ),
];

const FOR_ANY_KEY = [
  ...named("GET", "/api/metrics /api/v1/attempts/{id} /api/v1/customers/{customer}/access"),
  "GET /api/v1/accounts/{external_id}/access",
  ...named(
    "POST",
    `/api/v1/attempts /api/v1/attempts/{id}/outcome /api/v1/customers/{customer}/scan
     /api/v1/attempts/{id}/code /api/v1/attempts/{id}/code/check /api/v1/payment_evaluations`,
  ),
];

const FOR_KEYS_OF_SCOPE_ALL = [
  ...named("GET", "/api/v1/attempts /api/v1/cases /api/v1/rings /api/v1/scans"),
  "POST /api/v1/rings/{id}/resolution",
  "POST /api/v1/cases/{id}/resolution",
  "DELETE /api/v1/accounts/{external_id}",
];

/** The owner is the victim, whose ids all six send. */
export const MAY_USE = {
  stranger: [],
  owner: FOR_CUSTOMERS,
  "another customer": FOR_CUSTOMERS,
  reviewer: FOR_REVIEWERS,
  "key of scope decide": FOR_ANY_KEY,
  "key of scope all": [...FOR_ANY_KEY, ...FOR_KEYS_OF_SCOPE_ALL],
};
