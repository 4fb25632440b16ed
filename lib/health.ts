import { getMeta } from "@/db/meta";
import type { Services } from "./services";
import type { Mode } from "./words";

export interface Health {
  status: "ok" | "unavailable";
  mode: Mode;
  warnings: string[];
}

/** Only the database is needed to serve: while Stripe is down, visitors still get in. */
export async function checkHealth({ db, config, warnings, log }: Services): Promise<Health> {
  const status = await getMeta(db.read, "mode").then(
    () => "ok" as const,
    (error: unknown) => {
      log.error({ err: error }, "The database can't be read");
      return "unavailable" as const;
    },
  );
  return { status, mode: config.mode, warnings: [...warnings] };
}
