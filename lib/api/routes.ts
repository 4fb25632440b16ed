/** Every route below /api/v1. Each parses, calls one function, and shapes the answer. */
import { z } from "zod";
import type { Listing, Position } from "@/db/paging";
import {
  findAccountByCustomer,
  findAccountByFormerCustomer,
  findAccountByExternalId,
  getAccount,
} from "@/db/queries/accounts/accounts";
import { findAccountByReplacedId } from "@/db/queries/accounts/replaced-ids";
import { findAttempt } from "@/db/queries/attempts/attempts";
import { listAttempts, listScans } from "@/db/queries/dashboard/lists";
import { listCases } from "@/db/queries/dashboard/queue";
import { listRings } from "@/db/queries/dashboard/rings";
import { scorePayment } from "@/lib/billing/payment-evaluation";
import { decideAttempt, recordApiOutcome } from "@/lib/gate/api-attempt";
import { presentAttempt, presentCase, presentRing, presentScan } from "@/lib/notify/present";
import type { Result } from "@/lib/platform/messages";
import { erase } from "@/lib/privacy/erase";
import { OPEN_ACCESS, readAccess } from "@/lib/restrictions/access";
import { resolveCase } from "@/lib/review/verdicts";
import { scanSoon } from "@/lib/scans/scan-customer";
import type { Services } from "@/lib/services";
import { fieldOf, type StripeFailure } from "@/lib/stripe/faults";
import { WholeEvaluation } from "@/lib/stripe/payment-evaluations";
import { PaymentParams } from "@/lib/stripe/payment-params";
import type * as Api from "@/packages/client/types";
import { AttemptParams } from "./attempt-params";
import { CODE_ROUTES } from "./codes";
import { parse, Refusal, refusalOf } from "./reply";
import { listCasesOfRing, resolveRingToTheEnd } from "./rings";
import { route, type Call, type Route } from "./route";
import * as Schema from "./schemas";

const Nothing = z.strictObject({});

function orRefuse<T>(result: Result<T>, params: Partial<Record<string, string>> = {}): T {
  if (!result.ok) throw refusalOf(result.code, params[result.code]);
  return result.value;
}

function found<Row>({ rows: [row] }: Listing<Row>): Row {
  if (!row) throw refusalOf("not_found", "id");
  return row;
}

async function attemptWith({ db }: Services, id: string): Promise<Api.Attempt> {
  const attempt = await findAttempt(db.read, id);
  if (!attempt) throw refusalOf("not_found", "id");
  return presentAttempt(attempt, await getAccount(db.read, attempt.accountId));
}

type PageQuery = z.infer<typeof Schema.PageQuery>;

function list<Row, Item, Query extends PageQuery>(
  name: string,
  item: z.ZodType<Item>,
  input: z.ZodType<Query>,
  fetch: (services: Services, position: Position, query: Query) => Promise<Listing<Row>>,
  present: (row: Row) => Item,
): Route {
  return route({
    signature: `GET /${name}`,
    summary: `List ${name}, newest first`,
    scope: "all",
    input,
    output: Schema.listOf(item),
    async run({ services }, query) {
      const position = { after: query.cursor, size: query.limit ? Number(query.limit) : undefined };
      const { rows, older } = await fetch(services, position, query);
      return { data: rows.map(present), next_cursor: older };
    },
  });
}

const customerIn = ({ id }: Call): string =>
  parse(z.object({ customer: Schema.CustomerId }), { customer: id }).customer;

const externalIdIn = ({ id }: Call): string =>
  parse(z.object({ external_id: Schema.EncodedExternalId }), { external_id: id }).external_id;

/** Stripe's word on the request is the caller's to fix. Anything else is not, and may pass. */
function stripeRefusal(failure: StripeFailure): Refusal {
  const { fault, status, code, message } = failure;
  const field = fieldOf(failure);
  if (fault === "refused" && (status === 400 || field))
    return new Refusal(400, code ?? "stripe_refused", message, field);
  if (fault === "rate_limited")
    return new Refusal(429, "stripe_rate_limited", message, null, { "Retry-After": "1" });
  return new Refusal(502, "stripe_unavailable", message);
}

export const ROUTES: Route[] = [
  route({
    signature: "POST /attempts",
    summary: "Decide on a sign-up, or on a login whose password was right",
    scope: "decide",
    status: 201,
    makes: "att",
    input: AttemptParams,
    output: Schema.Attempt,
    async run({ services, newId: id, isRepeat }, body) {
      const result = await decideAttempt(services, {
        id,
        isRepeat,
        type: body.type,
        inferType: body.infer_type ?? false,
        email: body.email ?? null,
        externalId: body.external_id ?? null,
        customer: body.customer ?? null,
        radarSession: body.radar_session ?? "",
        deviceId: body.device_id ?? null,
        fingerprint: body.fingerprint,
        ip: body.ip ?? null,
        userAgent: body.user_agent ?? null,
        referrer: body.referrer ?? null,
        metadata: body.metadata ?? null,
        warnings: body.warnings ?? null,
      });
      const { attempt, account } = orRefuse(result, { customer_taken: "customer" });
      return presentAttempt(attempt, account);
    },
  }),
  route({
    signature: "POST /attempts/{id}/outcome",
    summary: "Say what came of an attempt",
    scope: "decide",
    input: Schema.OutcomeParams,
    output: Schema.Attempt,
    async run({ services, id }, { outcome, reason }) {
      const result = await recordApiOutcome(
        services,
        id,
        outcome === "success" ? outcome : (reason ?? "other"),
      );
      orRefuse(result, { not_found: "id", outcome_conflict: "outcome" });
      return attemptWith(services, id);
    },
  }),
  ...CODE_ROUTES,
  list(
    "attempts",
    Schema.Attempt,
    Schema.PageQuery,
    ({ db }, position) => listAttempts(db.read, position),
    (row) => presentAttempt(row, { customer: row.accountCustomer, externalId: row.externalId }),
  ),
  route({
    signature: "GET /attempts/{id}",
    summary: "Get an attempt",
    scope: "decide",
    input: Nothing,
    output: Schema.Attempt,
    run: ({ services, id }) => attemptWith(services, id),
  }),
  route({
    signature: "GET /customers/{customer}/access",
    summary: "What a Customer may use. Makes no call to Stripe",
    scope: "decide",
    input: Nothing,
    output: Schema.Access,
    async run(call) {
      const { db } = call.services;
      const customer = customerIn(call);
      // Deleting a Customer at Stripe, or naming another, sheds no ban and no restriction.
      const account =
        (await findAccountByCustomer(db.read, customer)) ??
        (await findAccountByFormerCustomer(db.read, customer));
      return account ? readAccess(call.services, db.read, account.id) : OPEN_ACCESS;
    },
  }),
  route({
    signature: "GET /accounts/{external_id}/access",
    summary: "What one of your users may use, by your own id for them. Makes no call to Stripe",
    scope: "decide",
    input: Nothing,
    output: Schema.Access,
    async run(call) {
      const { db } = call.services;
      const externalId = externalIdIn(call);
      const account =
        (await findAccountByExternalId(db.read, externalId)) ??
        (await findAccountByReplacedId(db.read, externalId));
      return account ? readAccess(call.services, db.read, account.id) : OPEN_ACCESS;
    },
  }),
  route({
    signature: "DELETE /accounts/{external_id}",
    summary: "Erase one of your users, leaving only keyed hashes. A repeat is harmless",
    scope: "all",
    input: Nothing,
    output: Schema.Erasure,
    async run(call) {
      const { services, key } = call;
      const external_id = externalIdIn(call);
      const account = await findAccountByExternalId(services.db.read, external_id);
      if (account) orRefuse(await erase(services, account.id, `The key ${key.name}`));
      return { external_id, erased: account !== null };
    },
  }),
  route({
    signature: "POST /customers/{customer}/scan",
    summary: "Scan a Customer's subscriptions soon",
    scope: "decide",
    status: 202,
    input: Nothing,
    output: z.object({ customer: z.string() }),
    async run(call) {
      const customer = customerIn(call);
      await scanSoon(call.services, customer);
      return { customer };
    },
  }),
  route({
    signature: "POST /payment_evaluations",
    summary: "Score a payment that another processor will take. The reply is Stripe's, whole",
    scope: "decide",
    status: 201,
    makes: "pay",
    input: PaymentParams,
    output: WholeEvaluation,
    async run({ services, key, newId }, params) {
      const answer = await scorePayment(services, newId, params, {
        askedBy: `The key ${key.name}`,
      });
      if (!answer.ok) throw stripeRefusal(answer.error);
      return answer.value;
    },
  }),
  list(
    "scans",
    Schema.Scan,
    Schema.PageQuery,
    ({ db }, position) => listScans(db.read, position),
    presentScan,
  ),
  list(
    "cases",
    Schema.Case,
    Schema.CasesQuery,
    (services, position, { ring }) =>
      ring ? listCasesOfRing(services, ring, position) : listCases(services.db.read, position),
    presentCase,
  ),
  route({
    signature: "POST /cases/{id}/resolution",
    summary: "Resolve a case, and perhaps ban its account",
    scope: "all",
    input: Schema.ResolutionParams,
    output: Schema.Case,
    async run({ services, key, id }, { verdict, note = null, ban }) {
      orRefuse(
        await resolveCase(services, id, {
          verdict,
          note,
          ban: ban ?? false,
          by: `The key ${key.name}`,
        }),
        { not_found: "id" },
      );
      return presentCase(found(await listCases(services.db.read, { id })));
    },
  }),
  list(
    "rings",
    Schema.Ring,
    Schema.PageQuery,
    ({ db }, position) => listRings(db.longRead, position),
    presentRing,
  ),
  route({
    signature: "POST /rings/{id}/resolution",
    summary: "Resolve a ring's open cases, and perhaps ban their accounts and block its domains",
    scope: "all",
    makes: "rv",
    input: Schema.RingResolutionParams,
    output: Schema.ResolvedRing,
    run: ({ services, key, id, newId }, body) =>
      resolveRingToTheEnd(services, id, {
        id: newId,
        verdict: body.verdict,
        note: body.note ?? null,
        ban: body.ban ?? false,
        except: body.except ?? [],
        blockDomains: body.block_domains || [],
        by: `The key ${key.name}`,
      }),
  }),
];
