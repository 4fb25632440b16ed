import { z } from "zod";
import { Id, IdOrObject } from "./shapes";

/** All that we take from a webhook. The rest of it may be stale by the time it arrives. */
export interface StripeEvent {
  type: string;
  livemode: boolean | null;
  customer: string | null;
  /** What a thin event is about. */
  relatedObject: string | null;
}

const Subject = z
  .object({ id: Id.optional(), object: z.string().optional(), customer: IdOrObject.nullish() })
  .optional()
  .catch(undefined);

const EventShape = z.object({
  type: z.string(),
  related_object: IdOrObject.nullable().catch(null),
  livemode: z.boolean().nullable().catch(null),
  data: z.object({ object: Subject, previous_attributes: Subject }).optional().catch(undefined),
});

/** Reads a body whose signature has been checked. Null if it is no event. */
export function readEvent(body: Buffer): StripeEvent | null {
  try {
    const {
      type,
      livemode,
      data,
      related_object: relatedObject,
    } = EventShape.parse(JSON.parse(body.toString("utf8")));
    const subject = data?.object;
    // A detached card no longer names its customer.
    const customer =
      subject?.object === "customer"
        ? subject.id
        : (subject?.customer ?? data?.previous_attributes?.customer);
    return { type, livemode, customer: customer ?? null, relatedObject };
  } catch {
    return null;
  }
}
