/** The floor that decisions are measured against: one SDK call and one durable insert, in a Next route. */
import Sqlite from "better-sqlite3";
// eslint-disable-next-line no-restricted-imports -- it must share nothing with the product
import Stripe from "stripe";

export const dynamic = "force-dynamic";

let opened: { stripe: Stripe; insert: Sqlite.Statement } | undefined;

function open(stripeUrl: URL, key: string): NonNullable<typeof opened> {
  const db = new Sqlite("bare.db");
  db.pragma("journal_mode = WAL");
  db.pragma("synchronous = FULL");
  db.exec("create table evaluations (id text primary key, body text)");
  return {
    stripe: new Stripe(key, { host: stripeUrl.hostname, port: stripeUrl.port, protocol: "http" }),
    insert: db.prepare("insert into evaluations values (?, ?)"),
  };
}

export async function POST(request: Request): Promise<Response> {
  const { stripeUrl, key, path, params, apiVersion } = (await request.json()) as Record<
    "stripeUrl" | "key" | "path" | "apiVersion",
    string
  > & { params: object };
  const { stripe, insert } = (opened ??= open(new URL(stripeUrl), key));
  const evaluation = (await stripe.rawRequest("POST", path, { ...params }, { apiVersion })) as {
    id: string;
  };
  insert.run(evaluation.id, JSON.stringify(evaluation));
  return Response.json({ id: evaluation.id }, { status: 201 });
}
