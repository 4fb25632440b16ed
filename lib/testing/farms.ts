/** Farms and crowds in the shapes that services have reported. All of them are simulated. */
import { Random } from "@/lib/platform/random";
import { DAY, HOUR, MINUTE } from "@/lib/platform/time";
import { LAPTOP, PHONE } from "./judge";

// Real ranges, so that the shipped provider data knows them. Nothing is ever sent to them.
const HOSTS = ["159.65", "167.99", "88.198", "135.181", "51.68", "45.33", "149.28"];
const HOMES = ["73.15", "98.210", "86.140", "79.200", "90.12", "72.68", "174.20"];
const CLOUD_PROXY = "165.225";

const FIRST =
  "lena omar maria chen priya tom sofia jonas amara lucas nina david emily kenji rosa".split(" ");
const LAST =
  "smith garcia kumar novak rossi tanaka okoye weber martin silva brown larsen moreau".split(" ");
const PROVIDERS = ["gmail.com", "gmail.com", "outlook.com", "yahoo.com", "icloud.com"];
const LETTERS = "abcdefghijklmnopqrstuvwxyz";

/** Each shape gives its sign-ups, with how long after the last each comes. */
export function shapes(seed) {
  const random = new Random(seed);
  const text = (length, of = LETTERS) =>
    Array.from({ length }, () => random.pick([...of])).join("");
  const noise = (length) => text(length, `${LETTERS}0123456789`);
  const at = (ranges) => `${random.pick(ranges)}.${random.int(0, 127)}.${random.int(1, 254)}`;
  const pool = (size, ranges) => Array.from({ length: size }, () => at(ranges));
  const taken = new Set();
  function unique(make) {
    for (;;) {
      const made = make();
      const mailbox = made.replaceAll(".", "");
      if (!taken.has(mailbox)) return (taken.add(mailbox), made);
    }
  }
  const name = () => `${random.pick(FIRST)}.${random.pick(LAST)}`;
  const ordinary = () =>
    unique(
      () =>
        `${name()}${random.pick(["", random.int(1, 99), random.int(1960, 2005)])}@${random.pick(PROVIDERS)}`,
    );
  const ownDevice = () =>
    random.chance(0.6)
      ? { userAgent: PHONE, fingerprint: `phone model ${random.few(1, 6)}` }
      : { userAgent: LAPTOP, fingerprint: noise(16) };
  function many(size, after, make) {
    return Array.from({ length: size }, (_, n) => ({
      after,
      userAgent: LAPTOP,
      fingerprint: null,
      ...make(n),
    }));
  }
  const [hundred, dozen, [home, campus, venue]] = [
    pool(100, HOSTS),
    pool(12, HOSTS),
    pool(3, HOMES),
  ];

  return {
    farms: {
      "made-up subdomains of a few domains": many(300, HOUR / 7, () => ({
        email: `${random.pick(FIRST)}${noise(4)}@${noise(5)}.farm-${random.pick(["one", "two", "three", "four", "five"])}.example`,
        ip: random.pick(hundred),
        fingerprint: "farm 1",
      })),
      "one new domain, from households": many(100, 29 * MINUTE, () => ({
        email: unique(() => `${random.pick(FIRST)}${random.int(1000, 9999)}@brightmail.example`),
        ip: at(HOMES),
        fingerprint: "farm 2",
      })),
      "a numbered series": many(60, 30 * MINUTE, (n) => ({
        email: `maple.ops${n + 7}@gmail.com`,
        ip: at(HOMES),
      })),
      "random letters from a dozen servers": many(300, DAY / 20, () => ({
        email: `${text(10)}@${random.pick(PROVIDERS)}`,
        ip: random.pick(dozen),
      })),
      "numbered names from one host, with a phone's user agent": many(40, MINUTE, () => ({
        email: unique(() => `${name()}${random.int(100, 999)}@${random.pick(PROVIDERS)}`),
        ip: at(["64.227"]),
        userAgent: PHONE,
      })),
      "plus addresses at an own domain": many(30, HOUR, () => ({
        email: `me+${noise(6)}@own.example`,
        ip: at(HOMES),
      })),
      "ordinary addresses from one home": many(25, (7 * DAY) / 25, () => ({
        email: ordinary(),
        ip: home,
        fingerprint: "farm 6",
      })),
    },
    crowds: {
      "a firm behind a cloud proxy": many(100, MINUTE, () => ({
        email: unique(() => `${name()}@firm.example`),
        ip: at([CLOUD_PROXY]),
        fingerprint: "the firm's laptop",
      })),
      "a firm behind its own proxy at a host": many(100, MINUTE, () => ({
        email: unique(() => `${name()}@otherfirm.example`),
        ip: at(["3.120"]),
        fingerprint: "another firm's laptop",
      })),
      "a class with student numbers, in a lab": many(40, MINUTE / 4, (n) => ({
        email: `s${2041100 + n}@northfield.example`,
        ip: campus,
        fingerprint: "the lab's computer",
      })),
      "an event": many(150, MINUTE, () => ({ email: ordinary(), ip: venue, ...ownDevice() })),
      "a launch day": many(600, MINUTE / 2, () => ({
        email: ordinary(),
        ip: at(HOMES),
        ...ownDevice(),
      })),
      "a privacy relay on phones of one model": many(80, 20 * MINUTE, () => ({
        email: `${noise(10)}@privaterelay.appleid.com`,
        ip: at([...HOMES, "104.28"]),
        userAgent: PHONE,
        fingerprint: "phone model 1",
      })),
      "all-digit addresses": many(60, 10 * MINUTE, () => ({
        email: `${random.int(1e8, 4e9)}@qq.com`,
        ip: at(HOMES),
        ...ownDevice(),
      })),
    },
    household: () => at(HOMES),
  };
}
