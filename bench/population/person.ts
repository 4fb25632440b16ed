import { several } from "@/lib/platform/random";
import { COMPUTERS, installed, PHONES, type Browser, type Installation } from "./browsers";
import { isWorkTime } from "./calendar";
import { CITIES, type City } from "./cities";
import type { Line } from "./internet";
import { someName, type Name } from "./names";
import type { Visit, World } from "./world";

export interface Device extends Installation {
  form: "laptop" | "phone" | "home computer" | "work computer";
  cookie: (time: number) => string;
  /** A VPN, relay or proxy, which hides the line underneath whenever it gives an address. */
  tunnel?: (time: number) => string | null;
}

interface Flight {
  leaves: number;
  lands: number;
  to: City;
  hotel: Line;
}

export interface Person {
  name: Name;
  city: City;
  devices: Device[];
  home: Line;
  mobile: Line;
  work: Line | null;
  flights: Flight[];
}

export function machine(world: World, form: Device["form"], installation: Installation): Device {
  const cookie = world.cookie();
  return { form, cookie: () => cookie, ...installation };
}

export function device(world: World, form: Device["form"], browser?: Browser): Device {
  const { random } = world;
  const chosen = browser ?? random.pick(form === "phone" ? PHONES : COMPUTERS);
  return machine(world, form, installed(random, chosen));
}

const USUAL_DEVICES = [1, 1, 1, 1, 2, 2, 2, 2, 3, 3];
const FORMS = ["laptop", "phone", "home computer", "laptop", "phone"] as const;

export function person(
  world: World,
  city = world.random.pick(CITIES),
  devices = world.random.pick(USUAL_DEVICES),
): Person {
  return {
    name: someName(world.random, city.country),
    city,
    devices: several(devices, (index) => device(world, FORMS[index] ?? "laptop")),
    home: world.internet.home(city),
    mobile: world.internet.mobile(city),
    work: null,
    flights: [],
  };
}

/** Null in the air. */
export function whereabouts(who: Person, time: number): City | null {
  const flight = who.flights.findLast(({ leaves }) => leaves <= time);
  if (!flight) return who.city;
  return time < flight.lands ? null : flight.to;
}

/** Opens the site on a device that is at hand, over the line that it has there. */
export function visit(world: World, who: Person, time: number): Visit {
  const { random } = world;
  const flight = who.flights.findLast(({ lands }) => lands <= time);
  const hotel = flight && flight.to !== who.city ? flight.hotel : null;
  const work = !hotel && isWorkTime(time, who.city) ? who.work : null;
  const atHand = who.devices.filter(({ form }) =>
    form === "work computer" ? work : form !== "home computer" || !(work ?? hotel),
  );
  const used = (random.chance(0.4) ? atHand[0] : undefined) ?? random.pick(atHand);
  let line = hotel ?? work ?? who.home;
  // A roaming phone still comes out at its own carrier's gateway.
  if (used.form === "phone" && random.chance(0.55)) line = who.mobile;
  else if (used.form === "laptop" && line === who.home && random.chance(0.04)) {
    line = world.internet.premises(who.city);
  }
  return {
    time,
    deviceId: used.cookie(time),
    ip: used.tunnel?.(time) ?? line(time),
    userAgent: used.userAgent(time),
    fingerprint: used.fingerprint(time),
  };
}
