import { renewed } from "@/lib/platform/random";
import { COMPUTERS, IPHONE, MAC_SAFARI, steady, withoutFingerprint } from "./browsers";
import { DAY, END, HOUR, MINUTE, whenAwake } from "./calendar";
import { CITIES, citiesOf, distanceKm } from "./cities";
import { DISPOSABLE, WITH_PLUS } from "./mail";
import { device, machine, person, visit, type Person } from "./person";
import { keepUsing, logIn, saveCard, someTime, usualUse, type Use } from "./routine";
import type { Account, Visit, World } from "./world";

/** How one honest person differs from the usual. */
export interface Habits {
  email?: string;
  use?: Use;
  signUp?: Visit;
  card?: string;
  cardFails?: boolean;
  crowd?: boolean;
}

/** One honest account, from its sign-up to its last login. */
export function live(world: World, kind: string, who: Person, habits: Habits = {}): Account {
  const { random } = world;
  const account = {
    actor: world.actor(kind, "honest", { crowd: habits.crowd ?? false }),
    email: habits.email ?? world.mail.address(who),
  };
  const use = habits.use ?? usualUse(world, habits.signUp?.time ?? someTime(world, who, 0, 52));
  const signUp = habits.signUp ?? visit(world, who, use.from);
  world.record("registration", account, signUp);
  const visits = keepUsing(world, who, account, use);
  const card = habits.card ?? (use.until === END && random.chance(0.3) ? world.card() : null);
  if (card === null) return account;

  const saved = habits.cardFails ? signUp : random.pick([signUp, ...visits.slice(0, 3)]);
  saveCard(world, account, saved, card);
  if (habits.cardFails ?? random.chance(0.02)) {
    const due = saved.time + 30 * DAY;
    world.record("unpaid", account, { ...saved, time: due });
    const back = logIn(
      world,
      who,
      account,
      whenAwake(due + random.between(0.1, 4) * DAY, who.city),
    );
    if (back) saveCard(world, account, back, world.card());
  }
  return account;
}

function steadyUse(world: World, who: Person, lastDay: number): Use {
  return {
    from: someTime(world, who, 0, lastDay),
    until: END,
    daily: world.random.between(0.3, 0.9),
  };
}

function travel(world: World, kind: string, who: Person): void {
  const { random, internet } = world;
  const use = steadyUse(world, who, 30);
  const stops: number[] = [];
  let at = who.city;
  for (let time = use.from + random.between(2, 15) * DAY; time < END;) {
    const near = random.chance(0.5) ? citiesOf(at.country).filter((city) => city !== at) : [];
    const choices = near.length > 0 ? near : CITIES.filter((city) => city !== at);
    const to = at === who.city ? random.pick(choices) : who.city;
    const leaves = whenAwake(time, at);
    const lands = leaves + (0.6 + distanceKm(at, to) / 830) * HOUR;
    who.flights.push({ leaves, lands, to, hotel: internet.premises(to) });
    stops.push(leaves - random.between(30, 120) * MINUTE, lands + random.between(20, 120) * MINUTE);
    time = lands + (to === who.city ? random.between(5, 30) : random.between(2, 7)) * DAY;
    at = to;
  }
  const account = live(world, kind, who, { use });
  for (const time of stops) if (random.chance(0.4)) logIn(world, who, account, time);
}

function forget(world: World, kind: string, who: Person): void {
  const { random } = world;
  const from = someTime(world, who, 0, 15);
  const { actor } = live(world, kind, who, { use: { from, until: from + 2 * DAY, daily: 0.5 } });
  const second = { actor, email: world.mail.address(who) };
  const use = usualUse(world, whenAwake(from + random.between(14, 42) * DAY, who.city));
  world.record("registration", second, visit(world, who, use.from));
  keepUsing(world, who, second, use);
}

/** Gives a person their habits, before their account begins. */
type Shape = (world: World, who: Person) => Habits | void;

function alwaysPrivate(sendsFingerprint: boolean): Shape {
  return (world, who) => {
    const browser = world.random.pick(COMPUTERS);
    const laptop = machine(
      world,
      "laptop",
      steady(world.random, browser, browser.model(world.random)),
    );
    laptop.cookie = () => world.cookie();
    laptop.tunnel = world.internet.changingHome(who.city);
    who.devices = [sendsFingerprint ? laptop : withoutFingerprint(laptop)];
    return { use: steadyUse(world, who, 45) };
  };
}

const SHAPES: [kind: string, people: number, shape: Shape][] = [
  ["ordinary", 4700, () => ({})],
  [
    "four or five devices",
    250,
    (world, who) => {
      who.devices = person(world, who.city, world.random.int(4, 5)).devices;
      return { use: steadyUse(world, who, 52) };
    },
  ],
  [
    "phone only",
    900,
    (world, who) => {
      who.devices = [device(world, "phone")];
      who.home = who.mobile;
    },
  ],
  [
    "VPN user",
    450,
    ({ random, internet }, who) => {
      const vpn = internet.vpn(who.city);
      const on = random.pick([0.4, 0.7, 1]);
      for (const used of who.devices)
        used.tunnel = (time) => (random.chance(on) ? vpn(time) : null);
    },
  ],
  [
    "privacy relay",
    300,
    (world, who) => {
      const tunnel = world.internet.relay(who.city);
      const apple = [device(world, "laptop", MAC_SAFARI), device(world, "phone", IPHONE)];
      who.devices = apple.map((used) => ({ ...used, tunnel }));
      return {
        email: world.random.chance(0.6)
          ? world.mail.relay()
          : world.mail.address(who, ["icloud.com"]),
      };
    },
  ],
  [
    "clears cookies weekly",
    300,
    (world, who) => {
      for (const used of who.devices) {
        if (used.form !== "phone")
          used.cookie = renewed(world.random, 7 * DAY, () => world.cookie());
      }
    },
  ],
  [
    "clears cookies every visit",
    150,
    (world, who) => {
      for (const used of who.devices.slice(0, 1)) used.cookie = () => world.cookie();
    },
  ],
  [
    "replaces a phone",
    250,
    (world, who) => {
      const use = steadyUse(world, who, 35);
      const bought = world.random.between(use.from, END);
      const [old, next] = [device(world, "phone"), device(world, "phone")];
      who.devices[1] = {
        form: "phone",
        cookie: (time) => (time < bought ? old : next).cookie(time),
        userAgent: (time) => (time < bought ? old : next).userAgent(time),
        fingerprint: (time) => (time < bought ? old : next).fingerprint(time),
      };
      return { use };
    },
  ],
  ["private windows, changing address", 120, alwaysPrivate(true)],
  ["private windows, changing address, no fingerprint", 120, alwaysPrivate(false)],
  [
    "plus address",
    200,
    ({ mail }, who) => ({ email: mail.address(who, WITH_PLUS).replace("@", "+saas@") }),
  ],
  ["disposable address", 60, ({ mail }, who) => ({ email: mail.address(who, DISPOSABLE) })],
  [
    "card fails once",
    80,
    (world, who) => ({
      use: steadyUse(world, who, 24),
      card: world.card(),
      cardFails: true,
    }),
  ],
];

export function addIndividuals(world: World): void {
  for (const [kind, people, shape] of SHAPES) {
    for (let count = 0; count < people; count++) {
      const who = person(world);
      live(world, kind, who, shape(world, who) ?? {});
    }
  }
  for (let count = 0; count < 400; count++) travel(world, "traveller", person(world));
  for (let count = 0; count < 100; count++) forget(world, "forgot first account", person(world));
}
