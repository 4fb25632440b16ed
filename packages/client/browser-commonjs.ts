/** `gatehouse-client/browser` for `require`. It loads the ES module, so the package holds the libraries only once. */
import type { BrowserOptions, BrowserSignals } from "./browser.js";

const load = (): Promise<typeof import("./browser.js")> => import("./browser.js");

export const collect = async (options: BrowserOptions): Promise<BrowserSignals> =>
  (await load()).collect(options);

export const remember = async (options: BrowserOptions): Promise<BrowserSignals> =>
  (await load()).remember(options);

export function preload(options: BrowserOptions): void {
  void load().then((browser) => browser.preload(options));
}
