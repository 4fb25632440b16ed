import { evaluationsView } from "@/components/desk/views";
import { requireDesk } from "@/lib/auth/cookie-session";
import { exportEvaluations } from "@/lib/review/export";

export async function GET(request: Request): Promise<Response> {
  return exportEvaluations(await requireDesk(), await evaluationsView.load(request));
}
