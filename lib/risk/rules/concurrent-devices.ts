import { DAY, HOUR } from "@/lib/platform/time";
import {
  browsersInUse,
  hasOwnProvider,
  householdsOf,
  restingOnBrowsers,
  withOwnCookies,
  type Browser,
} from "../browsers";
import type { Facts, Found } from "../facts";
import { counted, plural } from "../phrases";
import { COUNT_AT_MOST, defineRule } from "../rule";
import { isComputer } from "../user-agents";

const onComputer = ({ visits }: Browser): boolean => isComputer(visits[0]?.userAgent ?? null);

/** A company's computers are all alike, but each keeps its own cookie from one visit to the next. */
const returningComputers = ({ devices }: Facts, browsers: Browser[]): number =>
  devices.filter(
    ({ deviceId, userAgent, at, firstAt }) =>
      isComputer(userAgent) &&
      at - firstAt > HOUR &&
      browsers.some((each) => each.devices.has(deviceId)),
  ).length;

export default defineRule({
  abuse: "account_sharing",
  about: "Many browsers in use side by side: in different households, or all of them on computers.",
  occasions: ["login"],
  strength: "moderate",
  limits: {
    devices: { title: "Devices", value: 3, min: 1, max: COUNT_AT_MOST },
    hours: { title: "Hours", value: 72, min: 1, max: 720 },
    days: { title: "Days, for computers at different providers", value: 14, min: 1, max: 30 },
  },
  // One person may have many devices, but they meet on the home network, and seldom are all of them computers.
  check(facts, limits) {
    if (!facts.visit.deviceId) return { unknown: "no_device" };
    if (!facts.visit.origin) return { unknown: "no_address" };
    const since = facts.visit.at - limits.hours * HOUR;
    const isRecent = ({ lastAt }: Browser): boolean => lastAt > since;
    const known = browsersInUse(facts, limits.devices);
    const browsers = known.filter(isRecent);
    const found = (what: string, limit: number): Found => ({
      summary: `${what} in ${plural(limits.hours, "hour")}; the limit is ${limit}`,
      ...restingOnBrowsers(browsers),
    });
    const households = householdsOf(known)
      .map((each) => each.filter(isRecent))
      .filter((each) => each.length > 0);
    if (households.length > limits.devices)
      return found(
        `${counted(browsers.length, "device")} in ${households.length} households`,
        limits.devices,
      );
    const recent = { ...facts, devices: facts.devices.filter(({ at }) => at > since) };
    const computers = Math.max(
      browsers.filter(onComputer).length,
      returningComputers(recent, browsers),
    );
    if (computers > limits.devices) return found(counted(computers, "computer"), limits.devices);

    // One person's phone and tablet may each have a network of their own. These are more telling, so one fewer is enough.
    const fewer = Math.max(limits.devices - 1, 2);
    const having = (test: (browser: Browser) => boolean): number =>
      households.filter((each) => each.some(test)).length;
    // An app may send one user agent from every kind of device.
    const areKnown = browsers.some(
      ({ make, hashes }) => hashes.size > 0 || make !== browsers[0]?.make,
    );
    // Some providers change a home's address every few hours, and each address passes for a household.
    const providers = new Set(browsers.filter(onComputer).flatMap((each) => [...each.providers]));
    if (having(onComputer) > fewer && areKnown && providers.size > 1)
      return found(`Computers in ${having(onComputer)} households`, fewer);
    const copies = having(({ devices }) => devices.has(facts.visit.deviceId));
    if (copies > fewer)
      return found(`One device id on different browsers in ${copies} households`, fewer);

    // A small team seldom logs in all at once. Its computers meet at the office, and part in the evening.
    const team = withOwnCookies(
      known.filter((each) => onComputer(each) && each.lastAt > facts.visit.at - limits.days * DAY),
    );
    if (team.length <= limits.devices || !team.some((each) => hasOwnProvider(each, known)))
      return "clean";
    return {
      summary: `${counted(team.length, "computer")} in ${plural(limits.days, "day")}, at different internet providers; the limit is ${limits.devices}`,
      ...restingOnBrowsers(team),
    };
  },
});
