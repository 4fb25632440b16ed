import Bowser from "bowser";

/** "Firefox on Linux". */
export function describeBrowser(userAgent: string | null): string {
  const parsed = userAgent ? Bowser.parse(userAgent) : null;
  return [parsed?.browser.name || "Unknown browser", parsed?.os.name].filter(Boolean).join(" on ");
}

/** Where an attempt came from. Empty if nothing is known. */
export const describeClient = ({
  userAgent,
  ip,
}: Record<"userAgent" | "ip", string | null>): string =>
  [userAgent && describeBrowser(userAgent), ip].filter(Boolean).join(" · ");
