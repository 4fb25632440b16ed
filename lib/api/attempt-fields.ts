/**
 * Reads an attempt's optional fields as web frameworks really send them. A cause never quotes the
 * value, since warnings are stored and shown, and the value may be anyone's personal data.
 */
import { checkEmail } from "@/lib/platform/fields";
import { normalAddress } from "@/lib/platform/network";
import { isRadarSessionId } from "@/lib/stripe/account-api";

/** A cause goes on from the field's name, as in "ip is not an address". */
export type Reading = { value: string | null; cause?: string };
export type FieldReader = (given: unknown) => Reading;

export const CUSTOMER_ID = /^cus_\w{1,250}$/;
const ID_AT_MOST = 255;
const USER_AGENT_AT_MOST = 512;
const REFERRER_AT_MOST = 512;

/** What languages print for a missing value. As an id, it would make all who lack one the same. */
const PLACEHOLDERS = new Set(["undefined", "null", "None", "NaN", "[object Object]"]);

const unreadable = (cause: string): Reading => ({ value: null, cause });

function kindOf(given: unknown): string {
  if (Array.isArray(given)) return "a list";
  return typeof given === "object" ? "an object" : `a ${typeof given}`;
}

/** Null, and text with nothing in it, are how a form or a template says that there is no value. */
const text =
  (read: (given: string) => Reading): FieldReader =>
  (given) => {
    if (given === undefined || given === null) return { value: null };
    if (typeof given !== "string") return unreadable(`is ${kindOf(given)}, where text belongs`);
    const bare = given.trim();
    if (bare === "") return { value: null };
    return PLACEHOLDERS.has(bare)
      ? unreadable(`is the text "${bare}", which stands for a missing value`)
      : read(given);
  };

const idAsText = text((value) => {
  if (value.length > ID_AT_MOST) return unreadable(`has more than ${ID_AT_MOST} characters`);
  return /[\0\p{Cs}]/u.test(value) ? unreadable("holds a NUL or a broken character") : { value };
});

const id: FieldReader = (given) => {
  if (typeof given !== "number") return idAsText(given);
  if (Number.isSafeInteger(given)) return { value: String(given) };
  // Its last digits may be gone before it gets here, and two users would then have one id.
  return Math.abs(given) > Number.MAX_SAFE_INTEGER
    ? unreadable("is a number too large to keep all its digits")
    : unreadable("is a number that is not whole");
};

export const FIELD_READERS = {
  email: text((given) => {
    const fault = checkEmail(given);
    if (fault === "email_too_long") return unreadable("has more than 254 characters");
    return fault ? unreadable("is not an email address") : { value: given.trim() };
  }),
  external_id: id,
  customer: text((given) =>
    CUSTOMER_ID.test(given.trim())
      ? { value: given.trim() }
      : unreadable("is not a Stripe Customer's id, such as cus_123"),
  ),
  // A malformed one is handed on, since the policy counts it as refused.
  radar_session: text((given) => ({
    value: given.trim(),
    ...(!isRadarSessionId(given.trim()) && { cause: "is not a Radar Session's id" }),
  })),
  ip: text((given) => {
    // Only the caller knows which of a list its own proxies wrote. The rest is the visitor's to forge.
    if (given.includes(",")) return unreadable("is a list of addresses, as in X-Forwarded-For");
    const value = normalAddress(given);
    return value ? { value } : unreadable("is not an IPv4 or IPv6 address");
  }),
  user_agent: text((given) => ({
    value: given.replaceAll("\0", "").slice(0, USER_AGENT_AT_MOST) || null,
  })),
  referrer: text((given) => {
    const url = URL.parse(given);
    if (!url?.host) return unreadable("is not a URL");
    // The query and the fragment may hold a token.
    return { value: `${url.protocol}//${url.host}${url.pathname}`.slice(0, REFERRER_AT_MOST) };
  }),
  device_id: id,
  fingerprint: text((value) => ({ value })),
} satisfies Record<string, FieldReader>;

export type FieldName = keyof typeof FIELD_READERS;
