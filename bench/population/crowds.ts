import { several } from "@/lib/platform/random";
import { ANDROID, identical, installed, IPHONE, MANAGED } from "./browsers";
import { atHour, DAY, HOUR, isAwake, MINUTE, START, whenAwake } from "./calendar";
import { CITIES, citiesOf, type City } from "./cities";
import { live, type Habits } from "./honest";
import { company, FIRST_DOT_LAST, university } from "./organisations";
import { device, machine, person, visit, type Device, type Person } from "./person";
import { meeting, someTime, usualUse, type Use } from "./routine";
import type { World } from "./world";

/** Sets one crowd up, and returns what makes each of its people. */
type Crowd = (world: World, city: City, size: number) => () => Habits & { who: Person };

/** Most who come with a crowd only have a look. */
function passingUse(world: World, from: number): Use {
  return world.random.chance(0.25)
    ? usualUse(world, from)
    : { from, until: from + 2 * DAY, daily: 0.3 };
}

/** Most answer an announcement soon, and the others in the following days. */
function afterAnnouncement({ random }: World, time: number, city: City): number {
  const delay = random.chance(0.6) ? random.between(0, 2 * HOUR) : random.few(2, 120) * HOUR;
  return whenAwake(time + delay + random.between(0, 10 * MINUTE), city);
}

function firm(through: "proxy" | "home"): Crowd {
  return (world, city) => {
    const { random, internet } = world;
    const directory = company(world, random.chance(0.5) ? FIRST_DOT_LAST : undefined);
    const [laptop, announced] = [identical(random), meeting(world, city)];
    const tunnel =
      through === "proxy" ? internet.cloudProxy(random.pick(citiesOf(city.country))) : undefined;
    return () => {
      const who = person(
        world,
        tunnel ? city : random.pick(citiesOf(city.country)),
        random.int(1, 2),
      );
      const issued = { ...machine(world, "laptop", laptop()), tunnel };
      who.devices[0] = issued;
      const signUp = visit(
        world,
        { ...who, devices: [issued] },
        afterAnnouncement(world, announced, who.city),
      );
      return { who, signUp, email: directory(who.name) };
    };
  };
}

function lesson(on: "own laptops" | "lab" | "wiped lab"): Crowd {
  return (world, city) => {
    const { random, internet } = world;
    const work = internet.campus(city, random.pick([1, 1, 4, 60]));
    const [directory, image, begins] = [
      university(world, true),
      identical(random),
      meeting(world, city),
    ];
    return () => {
      const who = { ...person(world, city), work };
      if (on !== "own laptops") {
        const seat = machine(world, "work computer", image());
        who.devices.unshift(on === "lab" ? seat : { ...seat, cookie: () => world.cookie() });
      }
      const time = begins + random.between(0, 10 * MINUTE);
      const signUp = visit(world, { ...who, devices: who.devices.slice(0, 1) }, time);
      return { who, signUp, email: directory(who.name), use: passingUse(world, time) };
    };
  };
}

const studentsAtHome: Crowd = (world, city) => {
  const [directory, day] = [university(world), world.random.between(0, 25)];
  return () => {
    const who = person(world, city);
    return {
      who,
      email: directory(who.name),
      use: usualUse(world, someTime(world, who, day, day + 28)),
    };
  };
};

const event: Crowd = (world, city) => {
  const { random, internet } = world;
  const [venue, begins] = [internet.premises(city), meeting(world, city)];
  const lasts = random.pick([15 * MINUTE, HOUR, 6 * HOUR]);
  return () => {
    const who = person(world, random.pick(citiesOf(city.country)), 2);
    const time = begins + random.between(0, lasts);
    const signUp = { ...visit(world, who, time), ip: venue(time) };
    // They are home again by the next day.
    const use = passingUse(world, time + DAY);
    return { who, signUp, use, email: random.chance(0.25) ? company(world)(who.name) : undefined };
  };
};

/** Twenty times the 13 or so honest sign-ups of a usual hour. */
const LAUNCH_PER_HOUR = 260;

const launch: Crowd = (world, city, size) => {
  const { random, internet, mail } = world;
  const begins = atHour(START + random.int(10, 50) * DAY, city, 9);
  return () => {
    const time = begins + random.between(0, size / LAUNCH_PER_HOUR) * HOUR;
    const who = person(world, random.pick(CITIES.filter((other) => isAwake(time, other))));
    const tunnel = random.chance(0.08)
      ? internet[random.pick(["vpn", "relay"] as const)](who.city)
      : undefined;
    for (const used of who.devices) used.tunnel = tunnel;
    const email = random.chance(0.2)
      ? company(world)(who.name)
      : random.chance(0.04)
        ? mail.relay()
        : undefined;
    return { who, email, use: passingUse(world, time) };
  };
};

/** Word gets round in one city, within a day or a fortnight. */
function wordOfMouth(shape: (world: World, city: City) => (who: Person) => string | void): Crowd {
  return (world, city) => {
    const [day, days] = [world.random.between(0, 40), world.random.pick([1, 4, 14])];
    const shaped = shape(world, city);
    return () => {
      const who = person(world, city);
      const email = shaped(who) ?? undefined;
      return { who, email, use: passingUse(world, someTime(world, who, day, day + days)) };
    };
  };
}

const relayUsers = wordOfMouth((world, city) => (who) => {
  who.devices = [{ ...device(world, "phone", IPHONE), tunnel: world.internet.relay(city) }];
  return world.mail.relay();
});

const carrierCustomers = wordOfMouth((world, city) => {
  const gateway = world.internet.crowdedCarrier(city);
  return (who) => {
    who.devices = [device(world, "phone", world.random.chance(0.8) ? ANDROID : IPHONE)];
    who.home = who.mobile = gateway;
  };
});

const allDigits = wordOfMouth(({ random, internet, mail }, city) => (who) => {
  const tunnel = random.chance(0.3) ? internet.vpn(city) : undefined;
  for (const used of who.devices) used.tunnel = tunnel;
  return mail.allDigits(random.pick(["qq.com", "qq.com", "qq.com", "163.com"]));
});

const vpnUsers = wordOfMouth(({ internet }, city) => {
  const exit = internet.vpnExit(city);
  return (who) => {
    for (const used of who.devices) used.tunnel = exit;
  };
});

function library(wipesCookies: boolean): Crowd {
  return (world, city) => {
    const { random, internet } = world;
    const [building, image] = [internet.premises(city), installed(random, random.pick(MANAGED))];
    const computers = several(random.int(1, 4), (): Device => {
      const computer = { ...machine(world, "work computer", image), tunnel: building };
      return wipesCookies ? { ...computer, cookie: () => world.cookie() } : computer;
    });
    return () => {
      const computer = random.pick(computers);
      const who = { ...person(world, city), devices: [device(world, "phone"), computer] };
      who.work = building;
      const signUp = visit(
        world,
        { ...who, devices: [computer] },
        meeting(world, city) + random.between(0, HOUR),
      );
      return { who, signUp, use: passingUse(world, signUp.time) };
    };
  };
}

const CLASSES = [20, 24, 28, 30, 35, 40, 55, 80];
const LIBRARIES = [10, 15, 20, 25, 30, 30, 35, 40, 45, 50];

const CROWDS: [kind: string, sizes: number[], crowd: Crowd, countries?: string[]][] = [
  ["roll-out through a cloud proxy", [25, 40, 60, 100, 100, 150], firm("proxy")],
  ["remote firm, identical laptops", [20, 30, 45, 60, 70, 100], firm("home")],
  ["class, own laptops", CLASSES, lesson("own laptops")],
  ["class in a lab", CLASSES, lesson("lab")],
  ["class in a lab that wipes cookies", CLASSES, lesson("wiped lab")],
  ["students at home, for weeks", [40, 70, 100, 160], studentsAtHome],
  ["event on one network", [30, 50, 80, 120, 200], event],
  ["launch day", [260, 390, 1560], launch],
  ["privacy relay on iPhones", [40, 60, 90, 130], relayUsers],
  ["library computer", LIBRARIES, library(false)],
  ["library computer that wipes cookies", LIBRARIES, library(true)],
  ["carrier with few addresses", [50, 70, 90, 130], carrierCustomers, ["IN", "NG", "ID", "BR"]],
  ["all-digit addresses", [50, 70, 90, 120], allDigits, ["CN"]],
  ["users of one VPN", [40, 60, 90, 120], vpnUsers],
];

/** Adds honest people who arrive together, and have as much in common as a farm's accounts. */
export function addCrowds(world: World): void {
  for (const [kind, sizes, crowd, countries] of CROWDS) {
    for (const size of sizes) {
      const next = crowd(world, world.random.pick(countries?.flatMap(citiesOf) ?? CITIES), size);
      for (let index = 0; index < size; index++) {
        const { who, ...habits } = next();
        live(world, `crowd: ${kind}`, who, { ...habits, crowd: true });
      }
    }
  }
}
