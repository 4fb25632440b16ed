import { casesView } from "@/components/desk/views";
import { requireDesk } from "@/lib/auth/cookie-session";
import { exportCases } from "@/lib/review/export";

export async function GET(request: Request): Promise<Response> {
  return exportCases(await requireDesk(), await casesView.load(request));
}
