import type { Random } from "@/lib/platform/random";
import {
  automated,
  COMPUTERS,
  IPHONE,
  MANAGED,
  script,
  steady,
  withoutFingerprint,
  type Installation,
} from "./browsers";
import { atHour, DAY, END, HOUR, isAwake, MINUTE, START } from "./calendar";
import { CITIES, citiesOf, type City } from "./cities";
import { FARM_KINDS, type FarmKind } from "./farm-kinds";
import type { Line } from "./internet";
import { CLOUDS, SMALL_HOSTS } from "./operators";
import { saveCard } from "./routine";
import type { Visit, World } from "./world";

/** Returns what gives each account its connection. */
function connections(
  { random, internet }: World,
  city: City,
  network: FarmKind["network"],
): () => Line {
  const anyOf = (addresses: string[]) => (): Line => () => random.pick(addresses);
  const hosts = (count: number): number[] => [
    random.pick(random.chance(0.5) ? CLOUDS : SMALL_HOSTS),
    ...random.sample(SMALL_HOSTS, count - 1),
  ];
  switch (network) {
    case "hundred servers":
      return anyOf(internet.servers(hosts(random.int(3, 6)), random.int(80, 120), 4));
    case "dozen servers":
      return anyOf(internet.servers(hosts(random.int(1, 4)), random.int(10, 14)));
    case "small host":
      return anyOf(internet.servers([random.pick(SMALL_HOSTS)], random.int(40, 80), 6));
    case "one block":
      return anyOf(internet.servers([random.pick(CLOUDS)], random.few(1, 30), 30));
    case "households": {
      // A residential proxy sells households of one country, or of any.
      const cities = random.chance(0.5) ? citiesOf("US") : CITIES;
      return () => internet.home(random.pick(cities));
    }
    case "any network":
      return () =>
        internet[random.pick(["home", "home", "mobile", "vpn"] as const)](random.pick(CITIES));
    case "one home": {
      const home = internet.premises(city);
      return () => home;
    }
    case "carrier": {
      const mobile = internet.mobile(city);
      return () => mobile;
    }
    case "VPN":
      return () => internet.vpn(city);
  }
}

/** Returns what gives each account its browser. */
function browsers(random: Random, browser: FarmKind["browser"]): () => Installation {
  const rare = (): Installation => steady(random, random.pick(COMPUTERS), null);
  if (browser === "rotating") return rare;
  const only = {
    rare,
    "common laptop": () => steady(random, random.pick(MANAGED), 1),
    "common phone": () => steady(random, IPHONE, 1),
    "no fingerprint": () => withoutFingerprint(rare()),
    automated: () => automated(random),
    script: () => script(random),
  }[browser]();
  return () => only;
}

/** The times of a farm's sign-ups. Some programs keep a beat, and the rest come as they come. */
function schedule(
  random: Random,
  city: City,
  { perDay, byHand }: FarmKind,
  size: number,
): number[] {
  const gap = DAY / random.between(...perDay);
  const beat = !byHand && random.chance(0.5);
  const times: number[] = [];
  let time = START + random.between(0, Math.max(0, END - START - 1.25 * size * gap - DAY));
  while (times.length < size) {
    if (byHand && !isAwake(time, city)) time = atHour(time, city, random.between(8, 11));
    times.push(time);
    time += gap * (beat ? random.between(0.9, 1.1) : -Math.log(1 - random.between(0, 1)));
  }
  return times;
}

function farm(world: World, kind: FarmKind, size: number): void {
  const { random } = world;
  const city = random.pick(CITIES);
  const actor = world.actor(kind.kind, "farmer", { farm: true, trace: !kind.traceless });
  if (kind.reuses === "mailbox") actor.reuses.push("mailbox");
  const card = kind.reuses === "card" ? world.card() : null;
  const [nextEmail, nextLine, nextBrowser] = [
    kind.mail(world, city),
    connections(world, city, kind.network),
    browsers(random, kind.browser),
  ];
  for (const signedUp of schedule(random, city, kind, size)) {
    const [account, line, browser, deviceId] = [
      { actor, email: nextEmail() },
      nextLine(),
      nextBrowser(),
      world.cookie(),
    ];
    const visit = (time: number): Visit => ({
      time,
      deviceId,
      ip: line(time),
      userAgent: browser.userAgent(time),
      fingerprint: browser.fingerprint(time),
    });
    const signUp = visit(signedUp);
    world.record("registration", account, signUp);
    if (card) saveCard(world, account, signUp, card);
    // The credit is spent through an API key, so few accounts are seen again.
    if (random.chance(0.12))
      world.record("login", account, visit(signedUp + random.between(10 * MINUTE, 48 * HOUR)));
  }
}

/** Adds those who open accounts by the dozen or the thousand. */
export function addFarms(world: World): void {
  for (const kind of FARM_KINDS) {
    for (const size of kind.sizes) {
      const varied = Math.round(size * world.random.between(0.8, 1.2));
      farm(world, kind, Math.min(1700, Math.max(20, varied)));
    }
  }
}
