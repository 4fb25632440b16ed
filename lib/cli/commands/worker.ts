import { loadConfig } from "@/lib/config";
import { runWorker } from "../background";
import { stopSignal, withRuntime } from "../runtime";

export async function workerCommand(): Promise<void> {
  const signal = stopSignal();
  await withRuntime(loadConfig(), async ({ services }) => {
    services.log.info({ mode: services.config.mode }, "The worker is running");
    await runWorker(services, signal);
  });
}
