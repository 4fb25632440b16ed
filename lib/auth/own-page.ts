/** Whether a browser sent this from one of our pages. A request with no Origin was not. */
export const isFromOwnPage = (headers: Headers): boolean =>
  URL.parse(headers.get("origin") ?? "")?.host === headers.get("x-forwarded-host");
