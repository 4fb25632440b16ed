import { DAY, END, whenAwake } from "./calendar";
import { CITIES, citiesOf, type City } from "./cities";
import { person, visit } from "./person";
import { keepUsing, logIn, saveCard, someTime } from "./routine";
import type { World } from "./world";

interface Sharing {
  kind: string;
  accounts: number;
  sizes: number[];
  /** Where the others may live, given the owner's city. */
  cities: (owner: City) => City[];
  team?: "office" | "remote";
}

const SHARINGS: Sharing[] = [
  {
    kind: "team in one office",
    accounts: 70,
    sizes: [2, 3, 4, 4, 5, 6, 8, 10],
    cities: (owner) => [owner],
    team: "office",
  },
  {
    kind: "remote team",
    accounts: 65,
    sizes: [2, 3, 4, 4, 5, 6, 7, 9],
    cities: (owner) => [
      ...citiesOf(owner.country),
      ...CITIES.filter((city) => Math.abs(city.utcOffset - owner.utcOffset) <= 3),
    ],
    team: "remote",
  },
  {
    kind: "friends in one city",
    accounts: 55,
    sizes: [2, 2, 3, 4, 4, 5],
    cities: (owner) => [owner],
  },
  { kind: "resold to strangers", accounts: 40, sizes: [5, 6, 8, 10, 12], cities: () => CITIES },
];

function share(world: World, sharing: Sharing, people: number): void {
  const { random, mail } = world;
  const city = random.pick(CITIES);
  const work = sharing.team === "office" ? world.internet.premises(city) : null;
  const owner = { ...person(world, city), work };
  const actor = world.actor(sharing.kind, "sharer", people);
  const account = { actor, email: mail.address(sharing.team && [mail.domain("company")]) };
  // Early enough that a week or more follows the last person's first login.
  const signUp = visit(world, owner, someTime(world, owner, 0, 35));
  world.record("registration", account, signUp);
  if (random.chance(0.8)) saveCard(world, account, signUp, world.card());

  const spread = random.pick([2, 7, 14]) * DAY;
  const joined: number[] = [];
  for (let count = 0; count < people; count++) {
    let [who, from] = [owner, signUp.time];
    if (count > 0) {
      const lives = random.pick(sharing.cities(city));
      who = { ...person(world, lives, random.pick([1, 1, 2])), work };
      from = whenAwake(from + random.between(0.01 * DAY, spread), lives);
      logIn(world, who, account, from);
    }
    joined.push(Math.floor(from));
    keepUsing(world, who, account, { from, until: END, daily: random.between(0.15, 0.8) });
  }
  actor.sharedSince = joined.sort((a, b) => a - b)[Math.min(people, 4) - 1] ?? null;
}

export function addSharers(world: World): void {
  for (const sharing of SHARINGS) {
    for (let count = 0; count < sharing.accounts; count++) {
      // In turn and not by chance, so that every seed has as many groups of each size.
      share(world, sharing, sharing.sizes[count % sharing.sizes.length] ?? 2);
    }
  }
}
