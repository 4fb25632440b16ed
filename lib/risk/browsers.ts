/** A device is a cookie, so one browser that clears its cookies looks like many. */

import type { DeviceUse, Facts, Found } from "./facts";
import { attemptsOf, within } from "./ties";

const withoutVersions = (userAgent: string): string => userAgent.replace(/[\d._]+/g, "");

/** Whether `later` began after `earlier` was last seen, looks like it, and connects as it did. */
function succeeds(later: DeviceUse, earlier: DeviceUse, pauseMs: number): boolean {
  const [a, b] = [later.origin, earlier.origin];
  if (!a || !b || !later.userAgent || !earlier.userAgent) return false;
  return (
    later.firstAt - earlier.at >= pauseMs &&
    (a.network === b.network || (a.provider !== null && a.provider === b.provider)) &&
    withoutVersions(later.userAgent) === withoutVersions(earlier.userAgent)
  );
}

/** Leaves out each device that another has taken over from. A user agent only ever lessens evidence. */
export function browsersAmong(devices: DeviceUse[], pauseMs = 0): DeviceUse[] {
  const browsers: DeviceUse[] = [];
  for (const device of devices.toSorted((a, b) => a.firstAt - b.firstAt)) {
    const before = browsers.findIndex((earlier) => succeeds(device, earlier, pauseMs));
    if (before === -1) browsers.push(device);
    else browsers[before] = device;
  }
  return browsers;
}

const basisOf = ({ deviceId }: DeviceUse): string => `device:${deviceId}`;

/** The devices used lately, but for those that a reviewer has found legitimate. */
export const devicesInUse = ({ devices, visit, cleared }: Facts, ms: number): DeviceUse[] =>
  within(devices, visit, ms).filter((device) => !cleared.has(basisOf(device)));

export const restingOnDevices = (devices: DeviceUse[]): Omit<Found, "summary"> => ({
  attempts: attemptsOf(devices),
  basis: devices.map(basisOf),
});
