import { loadConfig } from "@/lib/platform/config";
import { stopSignal, withRuntime } from "@/lib/server/runtime";
import { runWorker } from "@/lib/worker/worker";
import { collectGarbageSooner } from "../more-heap";

export async function workerCommand(): Promise<void> {
  collectGarbageSooner();
  const signal = stopSignal();
  await withRuntime(loadConfig(), async ({ services }) => {
    services.log.info({ mode: services.config.mode }, "The worker is running");
    await runWorker(services, signal);
  });
}
