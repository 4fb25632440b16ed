import { several } from "@/lib/platform/random";
import { identical } from "./browsers";
import { HOUR } from "./calendar";
import { CITIES, citiesOf } from "./cities";
import { live } from "./honest";
import { company, university } from "./organisations";
import { device, machine, person, visit, type Device } from "./person";
import { meeting, someTime, usualUse } from "./routine";
import type { Visit, World } from "./world";

function office(world: World, size: number): void {
  const { random, internet } = world;
  const city = random.pick(CITIES);
  const work = internet.premises(city);
  const directory = company(world);
  const image = random.chance(0.4) ? identical(random) : null;
  const rollOut = random.chance(0.35) ? meeting(world, city) : null;
  const card = random.chance(0.3) ? world.card() : undefined;
  const elsewhere = citiesOf(city.country).filter((other) => other !== city);
  const exit = random.pick(
    elsewhere.length > 0 ? elsewhere : CITIES.filter((other) => other !== city),
  );
  const proxy = random.chance(0.2) ? internet.cloudProxy(exit) : undefined;
  const kind = proxy ? "office worker behind a proxy" : "office worker";
  for (let count = 0; count < size; count++) {
    const who = { ...person(world, city), work };
    // The company's laptop goes through the proxy wherever it is; their own devices never do.
    const laptop = image ? machine(world, "laptop", image()) : device(world, "laptop");
    who.devices[0] = { ...laptop, tunnel: proxy };
    const joins = rollOut !== null && random.chance(0.8);
    live(world, card ? `${kind}, company card` : kind, who, {
      email: random.chance(0.9) ? directory(who.name) : undefined,
      use: joins ? usualUse(world, rollOut + random.between(0, HOUR)) : undefined,
      card: random.chance(0.6) ? card : undefined,
    });
  }
}

function campus(world: World, size: number, wipesCookies: boolean): void {
  const { random, internet } = world;
  const city = random.pick(CITIES);
  const work = internet.campus(city);
  const directory = university(world);
  const image = identical(random);
  const lab = several(20, (): Device => {
    const computer = machine(world, "work computer", image());
    return wipesCookies ? { ...computer, cookie: () => world.cookie() } : computer;
  });
  const classes = several(2, () => meeting(world, city));
  for (let count = 0; count < size; count++) {
    const who = { ...person(world, city), work };
    if (random.chance(0.4)) who.home = work;
    // Two classes sign up in the lab, one student to a computer.
    const lesson = classes[Math.floor(count / lab.length)];
    const seat = lab[count % lab.length];
    let signUp: Visit | undefined;
    if (lesson !== undefined && seat) {
      signUp = visit(world, { ...who, devices: [seat] }, lesson + random.between(0, HOUR / 3));
      who.devices.push(seat, random.pick(lab));
    }
    const email = random.chance(0.6) ? directory(who.name) : undefined;
    live(world, signUp ? "student, lab computers" : "student", who, { email, signUp });
  }
}

function family(world: World, size: number): void {
  const { random } = world;
  const first = person(world);
  const computer = device(world, "laptop");
  const card = random.chance(0.3) ? world.card() : undefined;
  const day = random.between(0, 40);
  for (let count = 0; count < size; count++) {
    const who = { ...person(world, first.city), home: first.home, devices: [computer] };
    if (random.chance(0.75)) who.name.last = first.name.last;
    if (random.chance(0.6)) who.devices.push(device(world, "phone"));
    const use = usualUse(world, someTime(world, who, day, day + random.pick([0.1, 3, 14])));
    live(world, card ? "family, one card" : "family", who, { use, card });
  }
}

/** Makes groups until they hold exactly this many people, leaving nobody in a group of one. */
function fill(people: number, size: () => number, make: (size: number) => void): void {
  for (let left = people; left > 0;) {
    const wanted = size();
    const taken = left - wanted < 2 ? left : wanted;
    make(taken);
    left -= taken;
  }
}

export function addGroups(world: World): void {
  const { random } = world;
  fill(
    2200,
    () => random.few(3, 80),
    (size) => office(world, size),
  );
  fill(
    450,
    () => random.pick([2, 2, 2, 2, 2, 2, 2, 3, 3, 4]),
    (size) => family(world, size),
  );
  [60, 90, 120, 140, 160, 190].forEach((size, index) => campus(world, size, index % 2 === 0));
}
