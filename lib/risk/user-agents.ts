/** What a user agent says. Anyone can send any, so none of this ties two people together. */
import { isbotMatch } from "isbot";
import { remembering } from "@/lib/platform/remembering";

/** A company's own mobile app signs people up through these. */
const APP_LIBRARY = /okhttp|cfnetwork|alamofire|dalvik|\bdart\//i;

/** The part that shows it to be a script's or a headless browser's. */
export const programSignOf = remembering((userAgent) =>
  APP_LIBRARY.test(userAgent) ? null : isbotMatch(userAgent),
);

export const isComputer = (userAgent: string | null): boolean =>
  userAgent !== null && /Windows NT|Macintosh|X11/.test(userAgent);

export const isPhone = (userAgent: string | null): boolean =>
  userAgent !== null && /Mobile|Android|iPhone|iPad/.test(userAgent);

/** Phones of one model share a fingerprint, and so do Macs under Safari, which sets out to hide differences. */
export const looksLikeMany = (userAgent: string | null): boolean =>
  isPhone(userAgent) || (userAgent !== null && /Version\/[\d.]+ Safari/.test(userAgent));

/** What stays the same when a browser is updated. */
export const withoutVersions = remembering((userAgent) => userAgent.replace(/[\d._]+/g, ""));

const byVersion = new Intl.Collator("en", { numeric: true });

/** For two user agents of one make. */
export const isNewer = (userAgent: string | null, than: string | null): boolean =>
  userAgent !== null && than !== null && byVersion.compare(userAgent, than) > 0;
