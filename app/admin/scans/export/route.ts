import { scansView } from "@/components/desk/views";
import { requireDesk } from "@/lib/auth/cookie-session";
import { exportScans } from "@/lib/review/export";

export async function GET(request: Request): Promise<Response> {
  return exportScans(await requireDesk(), await scansView.load(request));
}
