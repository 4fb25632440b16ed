/** What the API takes and gives. Requests are validated by these, and the OpenAPI document is made of them. */
import { z } from "zod";
import { MAX_EXCEPTED } from "@/lib/review/rings/resolve";
import {
  ATTEMPT_TYPES,
  FREE_CREDITS,
  RISK_LEVELS,
  SCAN_STATUSES,
  SIGNALS,
  VERDICTS,
} from "@/lib/risk/vocabulary";
import type * as Api from "@/packages/client/types";
import { CUSTOMER_ID } from "./attempt-fields";

const text = (max: number): z.ZodString =>
  z
    .string()
    .min(1)
    .max(max)
    .regex(/^[^\0]*$/, "Must not hold a NUL character");
const Time = z.iso.datetime();
const Decision = z.enum(["allow", "review", "challenge", "block"]);

export const CustomerId = z
  .string()
  .regex(CUSTOMER_ID, "Must be a Stripe Customer's id, such as cus_123");

/** As it stands in a path. */
export const EncodedExternalId = z
  .string()
  .transform((encoded, context) => {
    try {
      return decodeURIComponent(encoded);
    } catch {
      context.addIssue("Must be percent-encoded UTF-8");
      return z.NEVER;
    }
  })
  .pipe(text(255));

export const OutcomeParams = z
  .strictObject({
    outcome: z.enum(["success", "failed"]),
    reason: z.enum(["blocked", "challenge_failed", "other"]).nullish(),
  })
  .refine(({ outcome, reason }) => outcome === "failed" || !reason, {
    path: ["reason"],
    error: "Only a failed outcome has a reason",
  }) satisfies z.ZodType<Api.OutcomeParams>;

export const ResolutionParams = z
  .strictObject({
    verdict: z.enum(VERDICTS),
    note: z.string().max(5000).nullish(),
    ban: z.boolean().nullish(),
  })
  .refine(({ verdict, ban }) => verdict === "abuse" || !ban, {
    path: ["ban"],
    error: "Only the verdict abuse can ban",
  }) satisfies z.ZodType<Api.ResolutionParams>;

export const RingResolutionParams = ResolutionParams.safeExtend({
  except: z
    .array(text(64))
    .max(MAX_EXCEPTED)
    .nullish()
    .describe("The ids of cases to leave out. Their accounts leave the ring."),
  block_domains: z
    .boolean()
    .nullish()
    .describe("Block the ring's domains, but none that an account in `except` uses."),
}).refine(({ verdict, block_domains }) => verdict === "abuse" || !block_domains, {
  path: ["block_domains"],
  error: "Only the verdict abuse can block domains",
}) satisfies z.ZodType<Api.RingResolutionParams>;

export const PageQuery = z.strictObject({
  limit: z
    .string()
    .regex(/^(100|[1-9]\d?)$/, "Must be a whole number from 1 to 100")
    .optional()
    .describe("From 1 to 100; 25 if left out."),
  cursor: z
    .string()
    .regex(/^\d{1,15}\.\w{1,64}$/, "Must be the next_cursor of an earlier page")
    .optional(),
});

export const CasesQuery = PageQuery.extend({
  ring: z
    .string()
    .regex(/^ring_\w{1,64}$/, "Must be a ring's id")
    .optional()
    .describe("Only the cases of this ring."),
});

export const Attempt = z.object({
  id: z.string(),
  type: z.enum(ATTEMPT_TYPES),
  email: z.string().nullable(),
  external_id: z.string().nullable(),
  customer: z.string().nullable(),
  decision: Decision,
  policy_decision: Decision,
  free_credit: z.enum(FREE_CREDITS),
  end_other_sessions: z
    .boolean()
    .describe("End the user's other sessions if the challenge passes."),
  evaluation: z
    .object({
      id: z.string(),
      signal: z.enum(SIGNALS),
      score: z.number().nullable(),
      risk_level: z.enum(RISK_LEVELS),
    })
    .nullable(),
  unscored_reason: z.string().nullable(),
  findings: z.array(
    z.object({
      rule: z.string(),
      strength: z.enum(["weak", "moderate", "strong"]),
      summary: z.string(),
    }),
  ),
  warnings: z
    .array(z.object({ param: z.string(), message: z.string() }))
    .describe("The optional fields that could not be read, and were left out."),
  outcome: z.enum(["success", "failed"]).nullable(),
  reported: z.boolean(),
  created_at: Time,
}) satisfies z.ZodType<Api.Attempt>;

export const Access = z.object({
  state: z.enum(["ok", "limited", "paused", "prepayment_required", "banned"]),
  amount: z.int().nullable(),
  currency: z.string().nullable(),
  pay_url: z.string().nullable(),
  free_credit: z.enum(FREE_CREDITS),
}) satisfies z.ZodType<Api.Access>;

export const Erasure = z.object({
  external_id: z.string(),
  erased: z.boolean().describe("False if there was no such account, as on a repeat."),
}) satisfies z.ZodType<Api.Erasure>;

export const Scan = z.object({
  id: z.string(),
  subscription: z.string(),
  customer: z.string(),
  status: z.enum(SCAN_STATUSES),
  reason: z.string().nullable(),
  amount: z.int().nullable(),
  currency: z.string().nullable(),
  payment_method: z.string().nullable(),
  evaluation: z.string().nullable(),
  risk_level: z.enum(RISK_LEVELS).nullable(),
  created_at: Time,
}) satisfies z.ZodType<Api.Scan>;

export const Case = z.object({
  id: z.string(),
  kind: z.enum(SIGNALS),
  status: z.enum(["open", "resolved"]),
  email: z.string().nullable(),
  customer: z.string().nullable(),
  external_id: z.string().nullable(),
  risk_level: z.enum(RISK_LEVELS).nullable(),
  summary: z.string(),
  ring: z.string().nullable(),
  verdict: z.enum(VERDICTS).nullable(),
  note: z.string().nullable(),
  created_at: Time,
  resolved_at: Time.nullable(),
}) satisfies z.ZodType<Api.Case>;

export const Ring = z.object({
  id: z.string(),
  status: z.enum(["open", "resolved"]),
  size: z.int(),
  open_cases: z.int(),
  ties: z.array(
    z.object({
      kind: z.enum(["device", "mailbox", "card", "domain", "series", "browser"]),
      label: z.string(),
    }),
  ),
  verdict: z.enum(VERDICTS).nullable(),
  created_at: Time,
  resolved_at: Time.nullable(),
}) satisfies z.ZodType<Api.Ring>;

export const ResolvedRing = Ring.extend({
  blocked_domains: z.array(z.string()),
}) satisfies z.ZodType<Api.ResolvedRing>;

export const listOf = <Item>(item: z.ZodType<Item>): z.ZodType<Api.List<Item>> =>
  z.object({ data: z.array(item), next_cursor: z.string().nullable() });

export const ErrorReply = z.object({
  error: z.object({ code: z.string(), message: z.string(), param: z.string().nullable() }),
});
