import { remembered, renewed, several, type Random } from "@/lib/platform/random";
import { DAY, HOUR } from "./calendar";
import { CITIES, citiesOf, type City } from "./cities";
import { GATEWAY_HOSTS, operatorsOf, PROXY_SERVICES, RELAY_HOSTS, VPN_HOSTS } from "./operators";
import { Ranges } from "./ranges";
import type { Origin } from "./types";

/** A connection, as the address that it shows at a time. */
export type Line = (time: number) => string;

/** What the location database has one record for: an IPv4 /24 and, mostly, an IPv6 /48. */
interface Block {
  v4: string;
  v6: string | null;
  used: number;
}

const NO_RECORD: Origin = { place: null, anonymous: false, asn: null };

/** Hands out addresses, and plays the location database that describes them. */
export class Internet {
  private readonly random: Random;
  private readonly ranges: Ranges;
  private readonly records = new Map<string, Origin>();

  constructor(random: Random) {
    this.random = random;
    this.ranges = new Ranges(random);
  }

  readonly locate = (ip: string): Origin =>
    this.records.get(ip.split(/[.:]/, 3).join(ip.includes(":") ? ":" : ".")) ?? NO_RECORD;

  home(city: City): Line {
    const blocks = this.random.pick(this.providers(city));
    const { v6 } = this.random.pick(blocks);
    if (v6 && this.random.chance(0.35)) {
      const prefix = `${v6}:${this.groups(1)}`;
      return renewed(this.random, DAY, () => `${prefix}:${this.groups(4)}`);
    }
    const lease = this.random.chance(0.15) ? DAY : 120 * DAY;
    return renewed(this.random, lease, () => this.nextHost(this.random.pick(blocks)));
  }

  /** A home whose provider gives it another address every few hours. */
  changingHome(city: City): Line {
    const blocks = this.random.pick(this.providers(city));
    const lease = this.random.pick([1, 6, 24]) * HOUR;
    return renewed(this.random, lease, () => this.nextHost(this.random.pick(blocks)));
  }

  /** One fixed address in the city: an office, a library, a hotel, a café. */
  premises(city: City): Line {
    const address = this.nextHost(this.random.pick(this.random.pick(this.providers(city))));
    return () => address;
  }

  /** A university's network, which shows so many addresses of one block. */
  campus(city: City, addresses = 1): Line {
    const asn = this.random.pick(operatorsOf(city.country).universities);
    return this.pool(this.block(city, 10, asn), addresses);
  }

  /** A carrier's address is shared with strangers, and lasts a few hours. */
  mobile(city: City): Line {
    const block = this.random.pick(this.carriers(city));
    const v6 = this.random.chance(0.4) ? block.v6 : null;
    return renewed(this.random, 6 * HOUR, () =>
      v6 ? `${v6}:${this.groups(5)}` : this.sharedHost(block, 32),
    );
  }

  /** A carrier's gateway that puts all of its customers behind a few addresses. */
  crowdedCarrier(city: City): Line {
    const asn = this.random.pick(operatorsOf(city.country).carriers);
    return this.pool(this.block(city, 200, asn), this.random.int(2, 6));
  }

  /** Mostly a favourite exit, and now and then any in the world. */
  vpn(city: City): Line {
    const favourite = this.random.pick(this.exits(this.random.chance(0.6) ? city : this.anyCity()));
    return renewed(this.random, 4 * HOUR, () =>
      this.random.chance(0.75) ? this.sharedHost(favourite, 8) : this.anyExit(),
    );
  }

  /** One VPN service's exit in a city, for all who use it. */
  vpnExit(city: City): Line {
    const block = this.random.pick(this.exits(city));
    return () => this.sharedHost(block, 8);
  }

  anyExit(): string {
    return this.sharedHost(this.random.pick(this.exits(this.anyCity())), 8);
  }

  /** A privacy relay keeps its user's city, and changes the address at every visit. */
  relay(city: City): Line {
    return () => this.sharedHost(this.random.pick(this.relays(city)), 64);
  }

  /** A company's proxy: a security service's exit, or its own gateway in a cloud. */
  cloudProxy(city: City): Line {
    const { random } = this;
    if (random.chance(0.5)) return this.pool(random.pick(this.proxies(city)), random.int(1, 8));
    return this.pool(this.block(city, 20, random.pick(GATEWAY_HOSTS)), random.int(1, 3));
  }

  /** The addresses of rented servers, about `perBlock` of them to a /24. */
  servers(hosts: readonly number[], count: number, perBlock = 1): string[] {
    const { random } = this;
    const blocks = several(Math.ceil(count / perBlock), () =>
      this.block(this.anyCity(), 20, random.pick(hosts), random.chance(0.7)),
    );
    return several(count, () => this.nextHost(random.pick(blocks)));
  }

  private readonly providers = remembered((city: City): Block[][] =>
    this.random.sample(operatorsOf(city.country).homes, 3).map((asn) =>
      several(48, () => {
        if (this.random.chance(0.03)) return this.block(null, 0, asn);
        // Some blocks are filed under the provider's office, which may be in another city.
        if (this.random.chance(0.06)) return this.block(this.inCountry(city), 200, asn);
        return this.block(city, this.random.pick([5, 10, 20, 20, 50, 100]), asn);
      }),
    ),
  );

  private readonly carriers = remembered((city: City): Block[] =>
    operatorsOf(city.country).carriers.map((asn) => {
      const gateway = this.random.chance(0.4) ? city : this.inCountry(city);
      const radii = gateway === city ? [100, 200, 500] : [500, 1000, 1000];
      return this.block(gateway, this.random.pick(radii), asn);
    }),
  );

  private readonly exits = remembered((city: City): Block[] =>
    this.random
      .sample(VPN_HOSTS, 4)
      .map((asn) => this.block(city, 20, asn, this.random.chance(0.85))),
  );

  private readonly relays = remembered((city: City): Block[] =>
    this.random
      .sample(RELAY_HOSTS, 2)
      .map((asn) => this.block(city, 100, asn, this.random.chance(0.5))),
  );

  private readonly proxies = remembered((city: City): Block[] =>
    this.random.sample(PROXY_SERVICES, 2).map((asn) => this.block(city, 20, asn)),
  );

  private block(city: City | null, radiusKm: number, asn: number, anonymous = false): Block {
    const [v4, v6] = [this.ranges.take("ipv4", asn), this.ranges.take("ipv6", asn)];
    if (!v4) throw new Error(`The provider data has too few IPv4 addresses for AS${asn}.`);
    const place = city && {
      name: city.name,
      latitude: city.latitude + this.random.between(-0.1, 0.1),
      longitude: city.longitude + this.random.between(-0.1, 0.1),
      radiusKm,
    };
    for (const prefix of [v4, v6]) if (prefix) this.records.set(prefix, { place, anonymous, asn });
    return { v4, v6, used: this.random.int(0, 253) };
  }

  private pool(block: Block, size: number): Line {
    const addresses = several(size, () => this.nextHost(block));
    return () => this.random.pick(addresses);
  }

  /** The step shares no factor with 254, so every host comes up before any comes again. */
  private nextHost(block: Block): string {
    return `${block.v4}.${1 + ((block.used++ * 97) % 254)}`;
  }

  private sharedHost(block: Block, hosts: number): string {
    return `${block.v4}.${this.random.int(1, hosts)}`;
  }

  /** Always four digits, so that the address is in its canonical spelling. */
  private groups(count: number): string {
    return several(count, () => this.random.int(0x1000, 0xffff).toString(16)).join(":");
  }

  private anyCity(): City {
    return this.random.pick(CITIES);
  }

  private inCountry(city: City): City {
    return this.random.pick(citiesOf(city.country));
  }
}
