/** What each call sends: enough to get through, so that a refusal can only be for who sent it. */
import { DEFAULT_POLICY } from "@/lib/risk/policy";
import { fieldsOf } from "@/lib/risk/policy-fields";
import { CONDITIONS } from "@/lib/services/demo";

/** One form for all actions: each reads its own fields. */
export const fieldsFor = (ids) => ({
  ...fieldsOf({ ...DEFAULT_POLICY, deviceCap: 9 }),
  ...ids,
  ids: ids.case,
  token: `${ids.customer}-9999999999999.forged`,
  email: "newcomer@example.com",
  password: "a guess at a password",
  current: "a guess at a password",
  code: "123456",
  role: "admin",
  name: "Made in passing",
  scope: "all",
  url: "",
  verdict: "abuse",
  kind: "paused",
  reason: "A reason",
  text: "A note",
  list: "block",
  value: "blocked.example",
  units: "1",
  base: "1",
  version: "1",
  period_start: "1",
  condition: CONDITIONS[0],
});

/** For the actions that take plain values. */
export function valuesFor({ subscription, setupIntent, token }) {
  const order = { amount: 8400, prepaid: 0, radarSession: "", setupIntent };
  return {
    "app/admin quoteAction": [subscription],
    "app/account finishCardAction": [setupIntent],
    "app/account prepayAction": [order],
    "app/pay payAction": [token, order],
    "app/pay checkPayAction": [token],
    "app/pay otherCardAction": [token],
  };
}

export const BODIES = {
  "POST /api/v1/attempts": { type: "login", email: "elsewhere@example.com" },
  "POST /api/v1/attempts/{id}/outcome": { outcome: "success" },
  "POST /api/v1/attempts/{id}/code/check": { code: "123456" },
  "POST /api/v1/cases/{id}/resolution": { verdict: "legitimate" },
  "POST /api/v1/rings/{id}/resolution": { verdict: "legitimate" },
};

/** A path's parameter is the victim's id of the kind that the segment before it names. */
export const fill = (pattern, ids) =>
  pattern.replace(/(\w+?)s?\/(\[[^/]+\]|\{\w+\})/g, (whole, kind, parameter) =>
    whole.replace(parameter, ids[kind] ?? ids.account),
  );
