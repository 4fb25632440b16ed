/** What a page that was out of date hands to its reloaded self, in a cookie. Never a password. */
export interface Reloaded {
  /** Whether a click was lost. */
  unsent: boolean;
  email?: string;
  code?: string;
}

export const RELOADED_COOKIE = "reloaded";

/** The web server sets it, over whatever the client sent, for the one request that reloads the page. */
export const RELOADED_HEADER = "x-gatehouse-reloaded";

/** An operator's field of the same name also takes recovery codes, which are as good as passwords. */
export const CODE_PAGE = "/verify";

export function readReloaded(query: string): Reloaded {
  const kept = new URLSearchParams(query);
  return {
    unsent: kept.has("unsent"),
    email: kept.get("email") ?? undefined,
    code: kept.get("code") ?? undefined,
  };
}
