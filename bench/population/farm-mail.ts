import { ALPHANUMERIC, HEX, several, type Random } from "@/lib/platform/random";
import type { City } from "./cities";
import { DISPOSABLE, dotted, PUBLIC } from "./mail";
import { ADJECTIVES, NOUNS, someName } from "./names";
import type { World } from "./world";

/** Sets a farm's mail up, and returns what makes each account's address. */
export type MailSource = (world: World, city: City) => () => string;

/** Makes the part before the @. */
type Generator = (random: Random) => string;
/** Sets a farm's domains up, and returns what makes the part after the @. */
type Domains = (world: World) => () => string;

const first = (random: Random): string => someName(random, "US").first;

export const NAMES = {
  nameAndNoise: (random) => first(random) + random.text(4, ALPHANUMERIC),
  nameAndDigits: (random) => first(random) + random.int(1000, 9999),
  fullNameAndDigits: (random) =>
    first(random) + someName(random, "US").last + random.int(10_000, 999_999),
  fullName: (random) => `${first(random)}.${someName(random, "US").last}`,
  letters: (random) => random.text(random.int(8, 12)),
  hex: (random) => random.text(12, HEX),
  syllables: (random) =>
    several(
      random.int(4, 5),
      () => random.text(1, "bdfgklmnprstvz") + random.text(1, "aeiou"),
    ).join(""),
  words: (random) => random.pick(ADJECTIVES) + random.pick(NOUNS) + random.int(100, 9999),
} satisfies Record<string, Generator>;

export const at =
  (domains: readonly string[]): Domains =>
  ({ random }) =>
  () =>
    random.pick(domains);

export const atPublic = at(PUBLIC.concat("outlook.com", "hotmail.com", "yahoo.com", "mail.com"));
export const atDisposable = at(DISPOSABLE);

export function atOwn(least: number, most: number, subdomain?: Generator): Domains {
  return ({ random, mail }) => {
    const domains = several(random.int(least, most), () => mail.domain());
    return () => (subdomain ? `${subdomain(random)}.` : "") + random.pick(domains);
  };
}

export const SUBDOMAINS = {
  noise: (random) => random.text(5, ALPHANUMERIC),
  word: (random) => random.pick(NOUNS),
} satisfies Record<string, Generator>;

export function generated(name: Generator, domains: Domains): MailSource {
  return (world) => {
    const domain = domains(world);
    return () => world.mail.unique(() => `${name(world.random)}@${domain()}`);
  };
}

/** Addresses that look like anybody's, such as bought ones. */
export const ordinary: MailSource =
  ({ mail }, city) =>
  () =>
    mail.madeUp(city);

/** One stem and a rising number. A number is skipped now and then, as when it was taken. */
export const numbered: MailSource = ({ random, mail }) => {
  const word = random.pick([random.pick(NOUNS), first(random)]);
  const stem =
    word + random.pick([".", ""]) + random.pick(["ops", "dev", "acc", random.pick(NOUNS)]);
  const [domain, width] = [
    random.pick(["gmail.com", "gmail.com", "outlook.com"]),
    random.pick([1, 1, 3]),
  ];
  let number = random.few(1, 200);
  return () =>
    mail.unique(() => {
      number += random.chance(0.1) ? 2 : 1;
      return `${stem}${String(number).padStart(width, "0")}@${domain}`;
    });
};

export const ownPlus: MailSource = (world, city) => {
  const name = world.random.pick(["me", "admin", "hello", first(world.random)]);
  const tagged: Generator = (random) => `${name}+${random.text(1)}${random.few(1, 999)}`;
  return generated(tagged, atOwn(1, 1))(world, city);
};

export const gmailDots: MailSource = ({ random, mail }) => {
  const address = mail.unique(() => `${NAMES.fullNameAndDigits(random)}@gmail.com`);
  let index = 0;
  return () => dotted(address, index++);
};

export const relayed: MailSource = generated(
  (random) => random.text(8, ALPHANUMERIC),
  at(["duck.com"]),
);
