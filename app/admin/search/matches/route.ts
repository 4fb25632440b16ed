import { searchView } from "@/components/dashboard/shared/views";
import { requireOperator } from "@/lib/auth/cookie-session";
import { search } from "@/lib/dashboard/search";
import { matchesOf } from "../links";

/** A route, since a server action can't be abandoned when the operator types on. */
export async function GET(request: Request): Promise<Response> {
  const context = await requireOperator();
  const q = (await searchView.load(request)).q?.trim();
  const matches = q ? matchesOf(await search(context, q), q) : [];
  return Response.json(matches, { headers: { "Cache-Control": "no-store" } });
}
