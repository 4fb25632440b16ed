/** Radar's customer evaluations, a preview that the SDK has no types for. */
import { z } from "zod";
import { SIGNAL_OF, type AttemptType, type Outcome } from "@/lib/words";
import type { Request } from "./client";
import type { StripeFailure } from "./faults";
import { Id, pathTo } from "./shapes";

// Pinned: later previews take a different report.
const API_VERSION = "2026-03-04.preview";

export interface CustomerEvaluation {
  id: string;
  /** As Stripe sent them. `readSignal` says what they mean. */
  score: unknown;
  level: unknown;
}

// An evaluation with a signal that we can't read still has an id, and still gets its outcome.
const Fields = z.record(z.string(), z.unknown()).catch({});

export const isRadarSessionId = (value: string): boolean => /^rse_\w{1,250}$/.test(value);

export const evaluateCustomer = (
  type: AttemptType,
  customer: string,
  radarSession: string | null,
): Request<CustomerEvaluation> => ({
  method: "POST",
  path: "/v1/radar/customer_evaluations",
  apiVersion: API_VERSION,
  params: {
    event_type: type,
    evaluation_context: [
      { type: "customer_details", customer_details: { customer } },
      ...(radarSession
        ? [{ type: "client_details", client_details: { radar_session: radarSession } }]
        : []),
    ],
  },
  reply: z.object({ id: Id, signals: Fields }).transform(({ id, signals }) => {
    const signal = Fields.parse(signals[SIGNAL_OF[type]]);
    return { id, score: signal.score, level: signal.risk_level };
  }),
});

/** Whether Stripe objects to the Radar Session that we sent, and not to something else. */
export function refusesRadarSession(
  { status, param, message }: StripeFailure,
  radarSession: string,
): boolean {
  const complaint = `${param ?? ""} ${message}`;
  const named = /radar[ _.]?session/i.test(complaint) || complaint.includes(radarSession);
  return (status === 400 || status === 404) && named;
}

export interface Report {
  evaluation: string;
  type: AttemptType;
  outcome: Outcome;
  /** Whether it failed because of Radar's signal. */
  suspected: boolean;
}

export function reportOutcome({ evaluation, type, outcome, suspected }: Report): Request<unknown> {
  const event = `${type}_${outcome}`;
  const reason = suspected ? `suspected_${SIGNAL_OF[type]}` : "other";
  return {
    method: "POST",
    path: pathTo`/v1/radar/customer_evaluations/${evaluation}/report`,
    apiVersion: API_VERSION,
    params: { type: event, ...(outcome === "failed" && { [event]: { reason } }) },
    reply: z.object({ id: Id }),
  };
}
