import { createHash } from "node:crypto";
import { HEX, remembered, type Random } from "@/lib/platform/random";
import { DAY, START } from "./calendar";

export interface Browser {
  /** What it sends on a day of the simulation. */
  userAgent: (day: number) => string;
  /** The day of the one update that changes its fingerprints. */
  changes: number;
  /** The machines that are just as they were sold, and so like others. Null for any other. */
  model: (random: Random) => number | null;
}

/** One installation of a browser, as a site sees it at a time. */
export interface Installation {
  userAgent: (time: number) => string;
  fingerprint: (time: number) => string | null;
}

const WINDOWS = "Windows NT 10.0; Win64; x64";
const MAC = "Macintosh; Intel Mac OS X 10_15_7";
const LINUX = "X11; Linux x86_64";

const stock =
  (share: number, models: number): Browser["model"] =>
  (random) =>
    random.chance(share) ? random.few(1, models) : null;

const chromeVersion = (day: number): string => `${day < 8 ? 143 : day < 36 ? 144 : 145}.0.0.0`;

function chrome(
  system: string,
  model: Browser["model"],
  tail = "Safari/537.36",
  name = "Chrome",
): Browser {
  const userAgent = (day: number): string =>
    `Mozilla/5.0 (${system}) AppleWebKit/537.36 (KHTML, like Gecko) ${name}/${chromeVersion(day)} ${tail}`;
  return { userAgent, changes: 36, model };
}

function safari(system: string, model: Browser["model"], tail: string): Browser {
  const userAgent = (day: number): string =>
    `Mozilla/5.0 (${system}) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/${day < 37 ? "26.2" : "26.3"} ${tail}`;
  return { userAgent, changes: 37, model };
}

function firefox(system: string): Browser {
  const userAgent = (day: number): string => {
    const version = day < 8 ? 146 : day < 50 ? 147 : 148;
    return `Mozilla/5.0 (${system}; rv:${version}.0) Gecko/20100101 Firefox/${version}.0`;
  };
  return { userAgent, changes: 8, model: stock(0.1, 30) };
}

const WINDOWS_CHROME = chrome(WINDOWS, stock(0.25, 60));
const MAC_CHROME = chrome(MAC, stock(0.35, 20));
const EDGE: Browser = {
  ...WINDOWS_CHROME,
  userAgent: (day) => `${WINDOWS_CHROME.userAgent(day)} Edg/${chromeVersion(day)}`,
};

export const MAC_SAFARI = safari(MAC, stock(0.7, 12), "Safari/605.1.15");
export const IPHONE = safari(
  "iPhone; CPU iPhone OS 18_7 like Mac OS X",
  (random) => (random.chance(0.75) ? random.few(1, 6) : random.few(7, 150)),
  "Mobile/15E148 Safari/604.1",
);
export const ANDROID = chrome(
  "Linux; Android 10; K",
  (random) => random.few(3, 900),
  "Mobile Safari/537.36",
);
export const PHONES = [IPHONE, ANDROID];
/** What a company or a lab buys by the dozen. */
export const MANAGED = [WINDOWS_CHROME, MAC_CHROME, EDGE];
export const COMPUTERS = [
  ...Array<Browser>(4).fill(WINDOWS_CHROME),
  ...Array<Browser>(3).fill(MAC_CHROME),
  ...[chrome(LINUX, () => null), EDGE, MAC_SAFARI, firefox(WINDOWS), firefox(LINUX)],
];
const HEADLESS = chrome(LINUX, () => null, "Safari/537.36", "HeadlessChrome");
const LIBRARIES = ["python-requests/2.32.5", "curl/8.5.0", "axios/1.13.2", "Go-http-client/2.0"];

const hash = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 32);

/**
 * A browser with a steady fingerprint, which takes each update some days late.
 * Machines of one `model` share the fingerprint, and without a model it is theirs alone.
 */
export function steady(
  random: Random,
  browser: Browser,
  model: number | string | null,
  lag = random.few(1, 30),
): Installation {
  const machine = `${browser.userAgent(0)} ${model ?? random.text(16)}`;
  const fingerprint = remembered((updated: boolean) => hash(`${machine} ${updated}`));
  const day = (time: number): number => (time - START) / DAY - lag;
  return {
    userAgent: (time) => browser.userAgent(day(time)),
    fingerprint: (time) => fingerprint(day(time) >= browser.changes),
  };
}

/** Anybody's browser. A few block the fingerprint, and a few make one up for each session. */
export function installed(random: Random, browser: Browser): Installation {
  const usual = steady(random, browser, browser.model(random));
  if (random.chance(0.03)) return withoutFingerprint(usual);
  return random.chance(0.02) ? { ...usual, fingerprint: () => random.text(32, HEX) } : usual;
}

export function withoutFingerprint<T extends Installation>(installation: T): T {
  return { ...installation, fingerprint: () => null };
}

/** Makes machines from one image, which take their updates within days of each other. */
export function identical(random: Random): () => Installation {
  const [browser, image] = [random.pick(MANAGED), random.text(16)];
  return () => steady(random, browser, image, random.int(2, 5));
}

/** A browser that a program drives. Half of them hide it in the user agent. */
export function automated(random: Random): Installation {
  const { userAgent, fingerprint } = steady(random, random.pick([HEADLESS, WINDOWS_CHROME]), null);
  return { userAgent, fingerprint: (time) => `${fingerprint(time)};webdriver` };
}

/** A program with no browser, which may still claim to be one. */
export function script(random: Random): Installation {
  const userAgent = random.chance(0.5)
    ? random.pick(LIBRARIES)
    : random.pick(COMPUTERS).userAgent(0);
  return { userAgent: () => userAgent, fingerprint: () => null };
}
