import { keepBusy } from "./load";
import { compare, report } from "./report";
import type { Server } from "./rig";

const CALLERS = 32;
const TURNS = 4;
const TURN_SECONDS = 5;

export interface Side {
  server: Server;
  send: () => Promise<unknown>;
}

/** The two take turns under full load, after one turn each to warm up. */
export async function compareThroughput(
  measure: string,
  goal: number,
  ours: Side,
  theirs: Side,
): Promise<void> {
  const [a, b] = [
    { ...ours, done: 0, cpuMs: 0 },
    { ...theirs, done: 0, cpuMs: 0 },
  ];
  for (const { send } of [a, b]) await keepBusy(CALLERS, TURN_SECONDS, send);
  for (let turn = 0; turn < TURNS; turn++) {
    for (const side of [a, b]) {
      const before = await side.server.vitals();
      side.done += (await keepBusy(CALLERS, TURN_SECONDS, side.send)).length;
      side.cpuMs += (await side.server.vitals()).cpuMs - before.cpuMs;
    }
  }
  const rates = [a, b].map(({ done }) => Math.round(done / (TURNS * TURN_SECONDS)));
  report(
    measure,
    `${(a.done / b.done).toFixed(2)} times (${rates.join(", ")})`,
    a.done / b.done >= goal,
  );
  compare("The server's processor time for each", a.cpuMs / a.done, b.cpuMs / b.done, null);
}
