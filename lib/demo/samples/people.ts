/** The sample company's addresses and browsers. Every domain and network is one that is reserved, and so nobody's. */
import type { Visitor } from "@/lib/auth/visitor";
import { HEX, Random } from "@/lib/platform/random";

export type Browser = Visitor & { fingerprint?: string };

const words = (text: string): string[] => text.trim().split(/\s+/);

const FIRST_NAMES = words(`
  aisha alex amara ana anders arjun ben bruno camille carlos chen chloe daniel david diego elena elif
  emma erik farah felix freya grace hana hugo ines isaac ivan james jonas julia kenji lars laura leila
  leon lucia marco maria mateo maya mei mina nadia nina noah olga omar oscar paula pedro priya rafael
  ravi rosa ruth samir sara simon sofia tariq theo tomas vera victor yara yusuf zoe`);

const SURNAMES = words(`
  abbott adeyemi almeida andersen baker banerjee becker bianchi brennan carter castro chandra clarke
  costa dalton demir dubois eriksen farouk ferrari fischer fontaine garcia gupta hansen hayes herrera
  hoffman ibrahim jansen jensen kaplan keller khan kowalski lambert larsen lindgren lopez marino martin
  mendes meyer moreau morris nakamura navarro nguyen novak okafor oliveira park patel petrov quinn
  rahman reyes romano santos sato schmidt silva singh sutton tanaka torres varga wagner walsh weber`);

const PLACES = words(`
  alder amber aspen beacon birch bright canal cedar cobalt copper delta ember fern granite harbour
  hazel juniper lantern linden maple meadow north orchard pine quarry river slate summit willow`);

const TRADES = words(`
  analytics books brewery clinic design digital films foods freight gallery games health joinery
  labs legal media press radio robotics software studio surveys travel works`);

const ROLES = words("admin billing dev hello it office ops studio team");

/** They stand for the public mail providers. */
const PROVIDERS = words("mail.example.com mail.example.com post.example.net inbox.example.org");

const chrome = (system: string, version: number, more = ""): string =>
  `Mozilla/5.0 (${system}) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/${version}.0.0.0 ${more}Safari/537.36`;

const COMPUTERS = [
  chrome("Windows NT 10.0; Win64; x64", 142),
  chrome("Windows NT 10.0; Win64; x64", 141),
  chrome("Macintosh; Intel Mac OS X 10_15_7", 142),
  "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.2 Safari/605.1.15",
  "Mozilla/5.0 (X11; Linux x86_64; rv:144.0) Gecko/20100101 Firefox/144.0",
];

const PHONES = [
  "Mozilla/5.0 (iPhone; CPU iPhone OS 18_2 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.2 Mobile/15E148 Safari/604.1",
  chrome("Linux; Android 10; K", 142, "Mobile "),
];

/** For the stories that are told by hand. */
export const device = (n: number, ip = `203.0.113.${n}`): Visitor => ({
  deviceId: `dev_sample${n}`,
  ip,
  userAgent: (n % 4 === 2 ? PHONES[0] : COMPUTERS[n % COMPUTERS.length]) ?? null,
});

/** Makes people up, the same ones for the same seed. It gives no address out twice. */
export class People extends Random {
  readonly #taken = new Set<string>();

  #fresh(make: () => string): string {
    for (;;) {
      const made = make();
      if (this.#taken.has(made)) continue;
      this.#taken.add(made);
      return made;
    }
  }

  #name(): string {
    const [first, last] = [this.pick(FIRST_NAMES), this.pick(SURNAMES)];
    const dotted = `${first}.${last}`;
    return this.pick([dotted, dotted, dotted, first + last, first.charAt(0) + last]);
  }

  #firm(): string {
    return `${this.pick(PLACES)}-${this.pick(TRADES)}.example`;
  }

  privateEmail(): string {
    return this.#fresh(() => `${this.#name()}@${this.pick(PROVIDERS)}`);
  }

  teamEmail(): string {
    return this.#fresh(() => `${this.pick(ROLES)}@${this.#firm()}`);
  }

  email(): string {
    if (this.chance(0.55)) return this.privateEmail();
    return this.#fresh(
      () => `${this.chance(0.5) ? this.pick(FIRST_NAMES) : this.#name()}@${this.#firm()}`,
    );
  }

  /** Apart from the stage's networks, and from those that the docs use. */
  network(): string {
    if (this.chance(0.7)) return `198.${this.int(18, 19)}.${this.int(0, 255)}.${this.int(1, 254)}`;
    const [block, home] = [this.int(0x100, 0xfff), this.int(1, 0xffff)];
    return `2001:db8:${block.toString(16)}:${home.toString(16)}::1`;
  }

  browser(kind: "computer" | "phone" = "computer", ip = this.network()): Browser {
    return {
      deviceId: `dev_${this.text(16, HEX)}`,
      ip,
      userAgent: this.pick(kind === "phone" ? PHONES : COMPUTERS),
      fingerprint: this.text(16, HEX),
    };
  }

  /** A normal score, and seldom near the edge. */
  score(): number {
    return Math.min(this.few(10, 64), this.few(14, 64));
  }
}
