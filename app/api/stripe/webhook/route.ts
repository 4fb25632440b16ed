import { receiveWebhook } from "@/lib/billing/webhook";
import { getServices } from "@/lib/services";

const REFUSALS = {
  bad_signature:
    "The Stripe-Signature header does not match STRIPE_WEBHOOK_SECRET, or that is not set.",
  bad_event: "The body is not a Stripe event.",
};

export async function POST(request: Request): Promise<Response> {
  const body = Buffer.from(await request.arrayBuffer());
  const result = await receiveWebhook(
    getServices(),
    body,
    request.headers.get("stripe-signature") ?? "",
  );
  if (result === "received") return Response.json({ received: true });
  return Response.json(
    { error: { code: result, message: REFUSALS[result], param: null } },
    { status: 400 },
  );
}
