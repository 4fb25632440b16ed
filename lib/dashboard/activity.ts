/** An account's devices, and its scores and usage over time. */
import { listOpenSessions } from "@/db/queries/accounts/sessions";
import { sumUsageByQuarter } from "@/db/queries/billing/usage";
import { listAttempts, listScans } from "@/db/queries/dashboard/lists";
import { listDevicesOf } from "@/db/queries/evidence/history";
import type { OperatorContext } from "@/lib/auth/sessions";
import type { Money } from "@/lib/platform/money";
import { midnightsOf, periodStart } from "./period";

const USAGE_DAYS = 30;

interface DeviceRow {
  id: string;
  at: number;
  ip: string | null;
  userAgent: string | null;
  loggedIn: boolean;
}

export interface Activity {
  devices: DeviceRow[];
  scores: { at: number; score: number }[];
  /** Empty where the usage is another app's. `day` is the date in the operator's zone. */
  usage: { day: string; free: number; paid: number }[];
  bills: (Money & { at: number })[];
}

async function getUsage(context: OperatorContext, accountId: string): Promise<Activity["usage"]> {
  const billing = { ...context, now: context.billingNow };
  const used = await sumUsageByQuarter(
    context.db.read,
    accountId,
    periodStart(billing, USAGE_DAYS),
  );
  if (used.length === 0) return [];
  const days = midnightsOf(billing, USAGE_DAYS).map((midnight) => ({
    ...midnight,
    free: 0,
    paid: 0,
  }));
  for (const { at, free, paid } of used) {
    const day = days.findLast((midnight) => midnight.at <= at);
    if (!day) continue;
    day.free += free;
    day.paid += paid;
  }
  return days.slice(0, -1);
}

export async function getActivity(context: OperatorContext, accountId: string): Promise<Activity> {
  const { read } = context.db;
  const sessions = await listOpenSessions(read, { accountId }, context.now());
  const seen = [
    ...(await listDevicesOf(read, accountId)),
    ...sessions.map((session) => ({ ...session, at: session.createdAt })),
  ];
  const devices = seen
    .filter((device) => seen.find(({ deviceId }) => deviceId === device.deviceId) === device)
    .map(({ deviceId: id, at, ip, userAgent }) => ({
      id,
      at,
      ip,
      userAgent,
      loggedIn: sessions.some(({ deviceId }) => deviceId === id),
    }));

  const page = { account: accountId, size: 60 };
  const [attempts, scans] = [await listAttempts(read, page), await listScans(read, page)];
  return {
    devices: devices.sort((a, b) => Number(b.loggedIn) - Number(a.loggedIn) || b.at - a.at),
    scores: attempts.rows
      .flatMap(({ createdAt: at, score }) => (score === null ? [] : { at, score }))
      .reverse(),
    usage: await getUsage(context, accountId),
    bills: scans.rows
      .flatMap(({ createdAt: at, amount, currency }) =>
        !amount || !currency ? [] : { at, amount, currency },
      )
      .reverse(),
  };
}
