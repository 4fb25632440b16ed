import { requireOperator } from "@/lib/auth/cookie-session";
import { isFromOwnPage } from "@/lib/auth/own-page";
import type { FormState } from "@/lib/platform/fields";
import { importList } from "@/lib/review/list-import";

/** The body is the file. This is a route, since a server action's body may have only 64 KB. */
export async function POST(request: Request): Promise<Response> {
  const context = await requireOperator();
  // Next makes this check for a server action, and not for a route.
  if (!isFromOwnPage(request.headers))
    return Response.json({ error: "not_sent" } satisfies FormState, { status: 403 });
  const { searchParams } = new URL(request.url);
  const file = new Uint8Array(await request.arrayBuffer());
  const result = await importList(context, file, (name) => searchParams.get(name) ?? "");
  const state: FormState = result.ok
    ? { notice: result.value }
    : { error: result.code, detail: result.detail };
  return Response.json(state, { status: result.ok ? 200 : 400 });
}
