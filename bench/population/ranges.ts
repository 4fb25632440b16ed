import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { remembered, several, type Random } from "@/lib/platform/random";

type Family = "ipv4" | "ipv6";

/** The first and last of a run of blocks. A block is an IPv4 /24 or an IPv6 /48, as a number. */
type Range = [first: number, last: number];

const HOST_BITS = { ipv4: 8n, ipv6: 80n };

const table = remembered((family: Family): string => {
  const file = createRequire(import.meta.url).resolve(`@ip-location-db/asn/asn-${family}-num.csv`);
  return readFileSync(file, "latin1");
});

/** Searches the text, since we want a few hundred networks of its many thousands. */
function readRanges(family: Family, asn: number): Range[] {
  const [text, bits, mark] = [table(family), HOST_BITS[family], `,${asn},`];
  const ranges: Range[] = [];
  for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) {
    const [from, to] = text.slice(text.lastIndexOf("\n", at) + 1, at).split(",");
    if (!from || !to) continue;
    const first = Number((BigInt(from) + (1n << bits) - 1n) >> bits);
    const last = Number((BigInt(to) + 1n) >> bits) - 1;
    if (first <= last) ranges.push([first, last]);
  }
  return ranges;
}

const RANGES = {
  ipv4: remembered((asn: number) => readRanges("ipv4", asn)),
  ipv6: remembered((asn: number) => readRanges("ipv6", asn)),
};

function spell(family: Family, block: number): string {
  const base = family === "ipv4" ? 2 ** 8 : 2 ** 16;
  const parts = [2, 1, 0].map((place) => Math.floor(block / base ** place) % base);
  return family === "ipv4" ? parts.join(".") : parts.map((part) => part.toString(16)).join(":");
}

/** Most of a network's ranges are small, but most of its users are in the wide ones. */
function widest(ranges: Range[]): Range {
  return ranges.reduce((a, b) => (b[1] - b[0] > a[1] - a[0] ? b : a));
}

/** Hands out blocks of real networks, each only once. */
export class Ranges {
  private readonly random: Random;
  private readonly taken = new Set<string>();
  private readonly latest = new Map<string, { range: Range; block: number }>();

  constructor(random: Random) {
    this.random = random;
  }

  /** A block's first three parts, or null if the network has no room. Blocks come in clusters. */
  take(family: Family, asn: number): string | null {
    const { random } = this;
    const ranges = RANGES[family](asn);
    for (let tries = 0; tries < 200 && ranges.length > 0; tries++) {
      const near = random.chance(0.7) ? this.latest.get(family + asn) : undefined;
      const range = near?.range ?? widest(several(4, () => random.pick(ranges)));
      const block = near ? near.block + random.int(-16, 16) : random.int(...range);
      const prefix = spell(family, block);
      // A group of zeros has more than one spelling.
      if (block < range[0] || block > range[1] || this.taken.has(prefix) || /:0/.test(prefix))
        continue;
      this.taken.add(prefix);
      this.latest.set(family + asn, { range, block });
      return prefix;
    }
    return null;
  }
}
