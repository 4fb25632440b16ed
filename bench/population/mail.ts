import { ALPHANUMERIC, several, type Random } from "@/lib/platform/random";
import type { City } from "./cities";
import { ADJECTIVES, NOUNS, someName, type Name } from "./names";

export interface Owner {
  name: Name;
  city: City;
}

export const PUBLIC = [
  ...several(12, () => "gmail.com"),
  ..."outlook.com outlook.com hotmail.com yahoo.com icloud.com proton.me".split(" "),
];
export const WITH_PLUS = ["gmail.com", "gmail.com", "outlook.com", "proton.me", "icloud.com"];
export const DISPOSABLE = [
  "mailinator.com",
  "yopmail.com",
  "guerrillamail.com",
  "sharklasers.com",
  "maildrop.cc",
];

/** The share of a country's people who use a regional provider, and those providers. */
const REGIONAL: Record<string, [share: number, domains: string]> = {
  US: [0.08, "aol.com comcast.net me.com live.com att.net fastmail.com"],
  CA: [0.15, "yahoo.ca live.ca rogers.com shaw.ca"],
  GB: [0.25, "hotmail.co.uk yahoo.co.uk btinternet.com live.co.uk sky.com"],
  DE: [0.5, "gmx.de gmx.de web.de web.de gmx.net t-online.de posteo.de"],
  FR: [0.4, "orange.fr free.fr hotmail.fr laposte.net sfr.fr yahoo.fr"],
  NL: [0.2, "ziggo.nl kpnmail.nl live.nl hotmail.nl"],
  ES: [0.15, "hotmail.es yahoo.es telefonica.net"],
  PL: [0.45, "wp.pl wp.pl o2.pl onet.pl interia.pl"],
  IN: [0.06, "rediffmail.com yahoo.co.in yahoo.in"],
  BR: [0.15, "uol.com.br bol.com.br yahoo.com.br terra.com.br"],
  ID: [0.08, "yahoo.co.id"],
  JP: [0.4, "yahoo.co.jp yahoo.co.jp docomo.ne.jp ezweb.ne.jp"],
  AU: [0.15, "bigpond.com optusnet.com.au yahoo.com.au"],
  CN: [0.8, "qq.com qq.com qq.com 163.com 163.com 126.com foxmail.com"],
};

type Style = (name: Name, random: Random) => string;

const year = (random: Random): string => String(random.int(1965, 2007));
const joint = (random: Random): string => random.pick([".", ".", "", "", "", "_"]);

/** How people choose the part before the @, and how many of 100 choose so. */
const STYLES = (
  [
    [20, ({ first, last }) => `${first}.${last}`],
    [12, ({ first, last }) => first + last],
    [4, ({ first, last }, random) => last + joint(random) + first],
    [7, ({ first, last }, random) => first.charAt(0) + joint(random) + last],
    [3, ({ first, last }, random) => `${first}.${random.text(1)}.${last}`],
    [10, ({ first, last }, random) => first + joint(random) + last + year(random).slice(2)],
    [
      5,
      ({ first, last }, random) => first + random.pick([last, last.charAt(0), ""]) + year(random),
    ],
    [13, ({ first, last }, random) => first + joint(random) + last + random.few(1, 999)],
    [5, ({ first }, random) => first + random.few(100, 99_999)],
    [4, ({ first, last }, random) => first.charAt(0) + last + random.few(1, 9999)],
    [4, ({ first, last }, random) => first.slice(0, 3) + random.pick(["", "y", "i"]) + last],
    [
      2,
      ({ first, last }, random) => first.charAt(0) + random.text(1) + last.charAt(0) + year(random),
    ],
    [
      3,
      ({ first, last }, random) => first + last + random.pick([".dev", ".work", "dev", "official"]),
    ],
    [
      2,
      ({ first }, random) =>
        random.pick(["its", "the", "hey", "mr", ...ADJECTIVES.slice(0, 4)]) + first,
    ],
    [
      5,
      (_, random) =>
        random.pick(ADJECTIVES) + random.pick(NOUNS) + random.pick(["", random.few(1, 999)]),
    ],
    // From a password manager.
    [1, (_, random) => random.text(1) + random.text(random.int(7, 13), ALPHANUMERIC)],
  ] satisfies [number, Style][]
).flatMap(([weight, style]) => several<Style>(weight, () => style));

/** The formats in which mail relays make addresses. */
const RELAYS: ((random: Random) => string)[] = [
  ...several(
    5,
    () => (random: Random) =>
      `${random.text(10, "bcdfghjkmnpqrstvwxyz2456789")}@privaterelay.appleid.com`,
  ),
  ...several(2, () => (random: Random) => {
    const words = random.pick(ADJECTIVES) + random.pick(["_", ".", "-"]) + random.pick(NOUNS);
    return `${words}${random.pick(["_", ".", ""])}${random.int(0, 9)}${random.text(1)}@icloud.com`;
  }),
  (random) => `${random.text(8, ALPHANUMERIC)}@duck.com`,
  (random) => `${random.text(9, ALPHANUMERIC)}@mozmail.com`,
  (random) => `${random.pick(NOUNS)}.${random.pick(ADJECTIVES)}${random.digits(3)}@passmail.net`,
];

/** Hands out addresses and domains, and never one mailbox twice. */
export class Mail {
  private readonly random: Random;
  private readonly taken = new Set<string>();

  constructor(random: Random) {
    this.random = random;
  }

  /** Calls `make` until its answer is free. Dots don't count, as at Gmail. */
  unique(make: (tries: number) => string): string {
    for (let tries = 0; tries < 1000; tries++) {
      const made = make(tries);
      const key = made.replaceAll(".", "");
      if (this.taken.has(key)) continue;
      this.taken.add(key);
      return made;
    }
    throw new Error(`There are no more addresses like ${make(0)}.`);
  }

  /** A private address, at one of these domains or at a provider that is usual where they live. */
  address({ name, city }: Owner, domains?: readonly string[]): string {
    const { random } = this;
    const [share, regional] = REGIONAL[city.country] ?? [0, ""];
    const domain = random.pick(domains ?? (random.chance(share) ? regional.split(" ") : PUBLIC));
    if (random.chance(domain === "qq.com" ? 0.85 : domain === "163.com" ? 0.35 : 0))
      return this.allDigits(domain);
    return this.unique(() => {
      const chosen = random.pick(STYLES)(name, random).padEnd(6, random.digits(4));
      return `${domain === "gmail.com" ? chosen.replaceAll("_", ".") : chosen}@${domain}`;
    });
  }

  /** An ordinary address under a name that is nobody's. */
  madeUp(city: City, domains?: readonly string[]): string {
    return this.address({ name: someName(this.random, city.country), city }, domains);
  }

  /** A QQ number, or at the other providers a phone number. */
  allDigits(domain: string): string {
    const { random } = this;
    return this.unique(() =>
      domain === "qq.com"
        ? `${random.few(100_000_000, 3_900_000_000)}@${domain}`
        : `1${random.pick([3, 5, 7, 8])}${random.digits(9)}@${domain}`,
    );
  }

  relay(): string {
    return this.unique(() => this.random.pick(RELAYS)(this.random));
  }

  /** Companies and farmers draw on the same names, so that a name alone gives nobody away. */
  domain(): string {
    const { random } = this;
    return this.unique(() => {
      const [noun, { last }] = [random.pick(NOUNS), someName(random, "US")];
      const trade = random.pick(["labs", "hq", "tech", "group", "hub", "ly", "works", "io", "24"]);
      const forms = [noun + trade, last + trade, `${last}-${noun}`, random.pick(ADJECTIVES) + noun];
      return `${random.chance(0.1) ? random.text(random.int(3, 4)) : random.pick(forms)}.example`;
    });
  }

  /** The addresses of one mailbox, by number; the first is the plain one. */
  aliases(city: City, domains: readonly string[]): (index: number) => string {
    const address = this.madeUp(city, domains);
    const tag = this.random.pick(["", "test", "trial"]);
    const hasRoomForDots = address.replaceAll(".", "").indexOf("@") > 5;
    if (address.endsWith("@gmail.com") && hasRoomForDots && this.random.chance(0.5)) {
      return (index) => dotted(address, index);
    }
    return (index) => (index === 0 ? address : address.replace("@", `+${tag}${index}@`));
  }
}

/** The bits of `index` say which letters a dot follows. */
export function dotted(address: string, index: number): string {
  const letters = [...address.slice(0, address.indexOf("@")).replaceAll(".", "")];
  const name = letters.map((letter, place) => ((index >> place) & 1 ? `${letter}.` : letter));
  return `${name.join("")}@gmail.com`;
}
