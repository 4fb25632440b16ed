import { z } from "zod";
import { collect, draftInvoice } from "../billing-cycle";
import { ApiError, invalid } from "../errors";
import type { Invoice } from "../objects";
import { Bool, Int, listPage, Paging, retrieve, route, Text, type Route } from "../route";
import type { Store } from "../store";
import { ownMethod } from "./customers";

const subscriptionOf = (invoice: Invoice): string =>
  invoice.parent.subscription_details.subscription;

function unsettled(store: Store, id: string): Invoice {
  const invoice = store.get("invoice", id);
  if (invoice.status === "open" || invoice.status === "uncollectible") return invoice;
  throw new ApiError(400, { message: `Invoice is already ${invoice.status}.` });
}

export const invoiceRoutes: Route[] = [
  route(
    "POST /v1/invoices/create_preview",
    { customer: Text.optional(), subscription: Text },
    ({ store, params }) => {
      const subscription = store.get("subscription", params.subscription, "subscription");
      if (
        params.customer &&
        store.get("customer", params.customer, "customer").id !== subscription.customer
      ) {
        throw invalid("subscription", "The subscription belongs to another customer.");
      }
      const renews = !subscription.cancel_at_period_end;
      const metered = subscription.items.data.some(
        ({ price }) => price.recurring.usage_type === "metered",
      );
      if (subscription.status === "canceled" || (!renews && !metered)) {
        // Guess: the status is that of the endpoint which this one replaced.
        throw new ApiError(404, {
          code: "invoice_upcoming_none",
          message: "No upcoming invoices for this subscription.",
        });
      }
      return draftInvoice(store, subscription, renews);
    },
  ),

  route(
    "GET /v1/invoices/upcoming",
    { customer: Text.optional(), subscription: Text.optional() },
    () => {
      throw new ApiError(404, {
        message: "This endpoint is gone. Use POST /v1/invoices/create_preview.",
      });
    },
  ),

  route(
    "GET /v1/invoices",
    {
      ...Paging,
      customer: Text.optional(),
      subscription: Text.optional(),
      status: z.enum(["draft", "open", "paid", "uncollectible", "void"]).optional(),
      created: z.strictObject({ gte: Int }).optional(),
    },
    ({ store, params }) =>
      listPage(
        store,
        "invoice",
        params,
        (invoice) =>
          (params.status ?? invoice.status) === invoice.status &&
          (params.subscription ?? subscriptionOf(invoice)) === subscriptionOf(invoice) &&
          invoice.created >= (params.created?.gte ?? 0),
      ),
  ),

  retrieve("/v1/invoices", "invoice"),

  route(
    "POST /v1/invoices/:id/pay",
    { payment_method: Text.optional(), off_session: Bool.optional() },
    ({ store, id, params }) => {
      const invoice = unsettled(store, id);
      const subscription = store.get("subscription", subscriptionOf(invoice));
      if (params.payment_method)
        ownMethod(store, invoice.customer, params.payment_method, "payment_method");
      const problem = collect(store, invoice, subscription, params.payment_method);
      if (problem) throw new ApiError(402, problem);
      store.save(subscription, "customer.subscription.updated");
      return invoice;
    },
  ),

  route("POST /v1/invoices/:id/void", {}, ({ store, id }) =>
    store.save({ ...unsettled(store, id), status: "void" }, "invoice.voided"),
  ),

  route("POST /v1/invoices/:id/mark_uncollectible", {}, ({ store, id }) =>
    store.save(
      { ...unsettled(store, id), status: "uncollectible" },
      "invoice.marked_uncollectible",
    ),
  ),
];
