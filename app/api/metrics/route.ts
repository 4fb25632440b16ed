import { errorReply, requireKey } from "@/lib/api/handle";
import { toResponse } from "@/lib/api/reply";
import { renderMetrics } from "@/lib/health/status";
import { getServices } from "@/lib/services";

export async function GET(request: Request): Promise<Response> {
  const services = getServices();
  try {
    await requireKey(services, request);
    const headers = {
      "Content-Type": services.metrics.registry.contentType,
      "Cache-Control": "no-store",
    };
    return new Response(await renderMetrics(services), { headers });
  } catch (error) {
    return toResponse(errorReply(services, error));
  }
}
