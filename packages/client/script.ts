/**
 * The script that a server offers at /gatehouse.js. It keeps the signals' cookie fresh, and holds a form
 * back until the cookie is there. The server wraps it in a function that is given `settings`.
 */
import { collect, remember, type BrowserOptions, type BrowserSignals } from "./browser.js";
import type { ScriptSettings } from "./script-settings.js";

declare const settings: ScriptSettings;

/** Leaves most of the cookie's life for an OAuth provider's pages. */
const FRESH_MS = 5 * 60_000;
const STAND_IN_PATIENCE_MS = 2500;

function loadStandIn(src: string): Promise<unknown> {
  return new Promise((done) => {
    const script = document.createElement("script");
    document.head.append(Object.assign(script, { src, onload: done, onerror: done }));
    setTimeout(done, STAND_IN_PATIENCE_MS);
  });
}

function start(): object {
  const tag = document.currentScript?.dataset;
  const options: BrowserOptions = {
    publishableKey: tag?.publishableKey ?? settings.publishableKey ?? "",
    fingerprint: settings.fingerprint && tag?.fingerprint !== "off",
  };
  const standIn = settings.standIn ? loadStandIn(settings.standIn) : Promise.resolve();
  // A demo that has stopped must not send the page on to the real Stripe.js.
  const ready = async (): Promise<BrowserOptions> => {
    await standIn;
    return settings.standIn && !("Stripe" in window) ? { ...options, publishableKey: "" } : options;
  };
  let freshUntil = 0;
  let running: Promise<BrowserSignals> | null = null;
  let repeating = false;

  function refresh(): Promise<BrowserSignals> {
    running ??= ready()
      .then(remember)
      .then((signals) => {
        // On a slow connection Stripe.js may have come by the time that a form is sent.
        freshUntil = signals.radar_session ? Date.now() + FRESH_MS : 0;
        return signals;
      })
      .finally(() => (running = null));
    return running;
  }

  let waiting: (() => void) | null = null;
  /** Lets the event go on if the cookie is fresh, and otherwise repeats it once it is. */
  function hold(event: Event, repeat: () => void): void {
    if (repeating) return;
    if (Date.now() < freshUntil) {
      // Each attempt gets a Radar Session of its own.
      freshUntil = 0;
      return;
    }
    event.preventDefault();
    event.stopImmediatePropagation();
    // A second click while it waits must not send the form twice.
    waiting = repeat;
    void refresh().finally(() => {
      repeating = true;
      waiting?.();
      [waiting, repeating, freshUntil] = [null, false, 0];
    });
  }

  function onSubmit(event: SubmitEvent): void {
    const { target: form, submitter } = event;
    if (!(form instanceof HTMLFormElement) || form.dataset.gatehouse === "off") return;
    hold(event, () => form.requestSubmit(submitter?.isConnected ? submitter : null));
  }

  function onClick(event: MouseEvent): void {
    const marked = event.target instanceof Element && event.target.closest("[data-gatehouse]");
    if (marked instanceof HTMLElement && !(marked instanceof HTMLFormElement))
      hold(event, () => marked.click());
  }

  // A page that calls `remember` itself needs nothing held back.
  if (tag?.forms !== "off") {
    addEventListener("submit", onSubmit, { capture: true });
    addEventListener("click", onClick, { capture: true });
  }
  void refresh();
  return { remember: refresh, collect: () => ready().then(collect) };
}

if (!Object.hasOwn(window, "gatehouse")) Object.assign(window, { gatehouse: start() });
