/** Nearly all of the sample company's attempts: honest people, who come to its app on working days most of all. */
import { several } from "@/lib/platform/random";
import { DAY, HOUR, MINUTE } from "@/lib/platform/time";
import { at, type Scene } from "./past";
import type { Browser, People } from "./people";

export const DAYS = 90;

/** The attempts of an average day, at the history's start and at its end. */
const A_DAY = { first: 195, last: 275 };
/** From Sunday. */
const BY_WEEKDAY = [0.48, 1.14, 1.24, 1.22, 1.17, 1.02, 0.55];
/** By the hour in UTC, for users in Europe and the Americas. */
const BY_HOUR = [3, 2, 2, 1, 1, 2, 3, 5, 8, 10, 10, 9, 9, 11, 13, 13, 12, 10, 8, 7, 6, 6, 5, 4];
const HOURS = BY_HOUR.flatMap((weight, hour) => several(weight, () => hour));

const SIGN_UP_SHARE = 0.13;
/** Those who signed up before the company had Gatehouse. */
const EARLIER_USERS = 350;

/** The newest attempts, which a visitor is likely to open, make their calls to Stripe. */
const IN_FULL = 250;

interface User {
  email: string;
  /** The one that they use most is listed most often. */
  browsers: Browser[];
  adBlocker: boolean;
  isKnown: boolean;
}

function newUser(people: People): User {
  const [email, home] = [people.email(), people.browser()];
  const browsers = [home, home];
  if (people.chance(0.5)) browsers.push({ ...home, ip: people.network() });
  if (people.chance(0.4)) browsers.push(people.browser("phone"));
  return { email, browsers, adBlocker: people.chance(0.03), isKnown: false };
}

/** The times of all attempts, in order. */
function timesBefore(start: number, people: People): number[] {
  const today = Math.floor(start / DAY) * DAY;
  const times = several(DAYS + 1, (n) => {
    const midnight = today - (DAYS - n) * DAY;
    const usual = A_DAY.first + ((A_DAY.last - A_DAY.first) * n) / DAYS;
    const weekday = BY_WEEKDAY[new Date(midnight).getUTCDay()] ?? 1;
    const count = Math.round(usual * weekday * people.between(0.92, 1.08));
    return several(count, () => midnight + (people.pick(HOURS) + people.between(0, 1)) * HOUR);
  });
  return times
    .flat()
    .filter((time) => time < start - MINUTE)
    .sort((a, b) => a - b);
}

export function crowd(people: People, start: number): Scene[] {
  /** Each user once for each share of the logins. Most who sign up have none. */
  const regulars: User[] = [];
  const settle = (user: User): number => regulars.push(...several(people.few(1, 12), () => user));
  for (const user of several(EARLIER_USERS, () => newUser(people))) settle(user);

  const times = timesBefore(start, people);
  return times.map((time, n) => {
    const isNew = people.chance(SIGN_UP_SHARE);
    const user = isNew ? newUser(people) : people.pick(regulars);
    if (isNew && people.chance(0.45)) settle(user);
    const browser = people.pick(user.browsers);
    const manner = {
      score: people.score(),
      adBlocker: user.adBlocker,
      givesUp: !isNew && people.chance(0.1),
      hasCustomer: !isNew && !user.isKnown,
    };
    user.isKnown = true;
    const type = isNew ? "registration" : "login";
    return at((start - time) / DAY, (past) =>
      n < times.length - IN_FULL
        ? past.visitInBrief(type, user.email, browser, manner)
        : past.visitApp(type, user.email, browser, manner),
    );
  });
}
