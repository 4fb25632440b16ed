import Bowser from "bowser";

/** "Firefox on Linux". */
export function describeBrowser(userAgent: string | null): string {
  const parsed = userAgent ? Bowser.parse(userAgent) : null;
  return [parsed?.browser.name || "Unknown browser", parsed?.os.name].filter(Boolean).join(" on ");
}
