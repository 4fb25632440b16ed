import { loadConfig } from "@/lib/config";
import { examine } from "@/lib/health/doctor";
import { withRuntime } from "../runtime";
import { printable } from "../scan-report";

export async function doctorCommand({ probe = false }: { probe?: boolean }): Promise<void> {
  await withRuntime(loadConfig(), async ({ services }) => {
    const checks = await examine(services, { probe });
    for (const { id, verdict, finding, fix } of checks) {
      process.stdout.write(`${verdict.padEnd(11)} ${id}: ${printable(finding)}\n`);
      if (fix) process.stdout.write(`${"".padEnd(11)} ${fix}\n`);
    }
    process.exitCode = checks.some(({ verdict }) => verdict === "failing") ? 1 : 0;
  });
}
