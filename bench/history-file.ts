/** Files of past attempts, made from the simulated population. */
import { createHash } from "node:crypto";
import { appendFileSync, writeFileSync } from "node:fs";
import { csvLines } from "@/lib/platform/csv/write";
import { populate } from "./population";

export const ROWS_IN_COPY = 100_000;

const acts = populate(1)
  .acts.filter(({ type }) => type === "registration" || type === "login")
  .slice(0, ROWS_IN_COPY);

const SIX = ["time", "type", "email", "ip", "user_agent", "device_id"];
const NAMED = [...SIX, "external_id", "customer"];
const HEADERS = { six: SIX, named: NAMED, all: [...NAMED, "fingerprint", "score", "label"] };

export type Columns = keyof typeof HEADERS;

/** Each copy is other people on the same addresses. Copies follow each other, so the file is out of order. */
export function writeHistory(file: string, copies: number, columns: Columns): void {
  const header = HEADERS[columns];
  writeFileSync(file, csvLines([header]));
  for (let copy = 0; copy < copies; copy++) {
    const rows = acts.map(({ time, type, email, ip, userAgent, deviceId, fingerprint, actor }) => {
      const id = createHash("sha256").update(`${copy}${email}`).digest("hex");
      return [
        new Date(time).toISOString(),
        type,
        `c${copy}${email}`,
        ip,
        userAgent,
        `${deviceId}-${copy}`,
        `user_${id.slice(0, 24)}`,
        `cus_${id.slice(-14)}`,
        fingerprint && `${copy}${fingerprint}`,
        String(time % 65),
        actor.role === "honest" ? "legitimate" : "abuse",
      ].slice(0, header.length);
    });
    appendFileSync(file, csvLines(rows));
  }
}
