/** An operator's browser names its time zone in this cookie, so that the server can count by its days. */
export const ZONE_COOKIE = "gatehouse.zone";

/** UTC for anything that is not a zone's name. A bare offset is refused, since it could be any minute. */
export function readZone(name = ""): string {
  if (!/^[a-z][\w/+-]{0,63}$/i.test(name)) return "UTC";
  try {
    return new Intl.DateTimeFormat("en-US", { timeZone: name }).resolvedOptions().timeZone;
  } catch {
    return "UTC";
  }
}
