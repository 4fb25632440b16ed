/** After an upgrade, no server has the scripts of the old build any more. */
import { CODE_PAGE } from "@/lib/platform/reloaded";

const FAILED = "gatehouse:failed";

/** Says that something could not be done. If the cause is a lost script, the page reloads. */
export function reloadIfScriptLost({ unsent }: { unsent: boolean }): void {
  dispatchEvent(new CustomEvent(FAILED, { detail: unsent }));
}

/**
 * Inline, since any file may be among the lost. A page that lacks a file of its own reloads at once. One that
 * lacks a library, such as the fingerprint's, carries on for as long as it can do without. It reloads at most
 * once a minute and once for each file, and not at all where it can't remember that it has.
 */
export const watchForLostScripts = (cookie: string): string => `{
  const isOurs = (address) => address?.startsWith(location.origin + "/_next/static/");
  let lost, isLeaving;
  const reload = (unsent) => {
    try {
      const [at, ...files] = JSON.parse(sessionStorage.getItem("gatehouse.reloads")) ?? [0];
      if (Date.now() - at < 60000 || files.includes(lost)) return;
      sessionStorage.setItem("gatehouse.reloads", JSON.stringify([Date.now(), ...files, lost]));
    } catch {
      return;
    }
    const kept = new URLSearchParams({ page: location.pathname });
    if (unsent || document.querySelector("form[data-held-at]")) kept.set("unsent", "yes");
    const name = location.pathname === "${CODE_PAGE}" ? "code" : "email";
    const typed = document.querySelector("form[data-gate] input[name=" + name + "]")?.value;
    if (typed) kept.set(name, typed.slice(0, 254));
    const secure = location.protocol === "https:" ? "; Secure" : "";
    document.cookie = "${cookie}=" + kept + "; Path=/; Max-Age=60; SameSite=Lax" + secure;
    location.reload();
  };
  // Leaving a page cuts its downloads short too.
  addEventListener("beforeunload", () => (isLeaving = true));
  addEventListener("error", (event) => {
    const { src, href, rel, dataset } = event.target;
    const address = rel === "stylesheet" ? href : src;
    if (!isOurs(address)) return;
    lost = address;
    if (dataset.webpack) return;
    // Unhandled, it would replace a form that works without JavaScript with an error.
    event.stopPropagation();
    if (!isLeaving) reload(false);
  }, true);
  addEventListener("${FAILED}", (event) => lost && reload(event.detail));
  lost = performance.getEntriesByType("resource").find((file) => isOurs(file.name) && file.responseStatus === 404)?.name;
  if (lost) reload(false);
}`;
