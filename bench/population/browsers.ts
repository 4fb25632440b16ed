import { DAY, START } from "./calendar";
import type { Random } from "./random";

/** A browser, as the user agent that it sends on a day of the simulation. */
export type Browser = (day: number) => string;

const WINDOWS = "Windows NT 10.0; Win64; x64";
const MAC = "Macintosh; Intel Mac OS X 10_15_7";
const LINUX = "X11; Linux x86_64";

const chromeVersion = (day: number): string => `${day < 8 ? 143 : day < 36 ? 144 : 145}.0.0.0`;

function chrome(system: string, tail = "Safari/537.36", name = "Chrome"): Browser {
  return (day) =>
    `Mozilla/5.0 (${system}) AppleWebKit/537.36 (KHTML, like Gecko) ${name}/${chromeVersion(day)} ${tail}`;
}

function safari(system: string, tail: string): Browser {
  return (day) =>
    `Mozilla/5.0 (${system}) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/${day < 37 ? "26.2" : "26.3"} ${tail}`;
}

function firefox(system: string): Browser {
  return (day) => {
    const version = day < 8 ? 146 : day < 50 ? 147 : 148;
    return `Mozilla/5.0 (${system}; rv:${version}.0) Gecko/20100101 Firefox/${version}.0`;
  };
}

const edge: Browser = (day) => `${chrome(WINDOWS)(day)} Edg/${chromeVersion(day)}`;

export const MAC_SAFARI = safari(MAC, "Safari/605.1.15");
export const IPHONE = safari(
  "iPhone; CPU iPhone OS 18_7 like Mac OS X",
  "Mobile/15E148 Safari/604.1",
);
export const PHONES = [IPHONE, chrome("Linux; Android 10; K", "Mobile Safari/537.36")];
export const COMPUTERS = [
  ...[WINDOWS, WINDOWS, WINDOWS, WINDOWS, MAC, MAC, MAC, LINUX].map((system) => chrome(system)),
  ...[edge, MAC_SAFARI, firefox(WINDOWS), firefox(LINUX)],
];
export const SCRIPTS: Browser[] = [
  chrome(LINUX, "Safari/537.36", "HeadlessChrome"),
  () => "python-requests/2.32.5",
  () => "curl/8.5.0",
];

/** One installation of a browser, which takes each update some days late. */
export function installed(random: Random, browser: Browser): (time: number) => string {
  const lag = random.few(1, 30);
  return (time) => browser((time - START) / DAY - lag);
}
