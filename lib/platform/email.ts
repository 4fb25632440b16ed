/**
 * The one reader of email addresses. Keyboards, browsers and mail clients write one address in many ways.
 * What is stored is `cleanEmail`, what is mailed is `mailableEmail`, and what is compared is `emailKey`.
 * Keys are stored too, so a change to them needs a step like db/queries/upkeep/email-keys.ts.
 */

const PLAIN = /^[ -~]*$/;
/** Far longer than an address. Normalising takes quadratic time, so longer text is left as it is. */
const MAX_TEXT = 2000;

const INVISIBLE = /(?![\u200c\u200d])\p{DI}/gu;
const OTHER_WIDTH = /[\uff01-\uff9f]/g;

/** After a virama of India's scripts, or within a Persian word, a joiner is spelling and makes another domain. */
const VIRAMA = "[\\u094d\\u09cd\\u0a4d\\u0acd\\u0b4d\\u0bcd\\u0c4d\\u0ccd\\u0d4d\\u0dca]";
const ARABIC = "\\p{Script=Arabic}";
const STRAY_JOINER = new RegExp(
  `(?<!${VIRAMA})(?!(?<=${ARABIC})\\u200c(?=${ARABIC}))[\\u200c\\u200d]`,
  "gu",
);

/** NFC would turn the ohm, kelvin and angstrom signs into letters, whose mailbox is somebody else's. */
const composed = (text: string): string =>
  text.replace(/[^\u2126\u212a\u212b]+/g, (run) => run.normalize("NFC"));

function retyped(text: string): string {
  const visible = text
    .replace(INVISIBLE, "")
    .replace(OTHER_WIDTH, (sign) => sign.normalize("NFKC"))
    // What a Chinese or Japanese keyboard, a phone and a word processor make of . ' and -
    .replaceAll("\u3002", ".")
    .replaceAll("\u2019", "'")
    .replace(/[\u2010\u2011]/g, "-");
  // A joiner is judged by its composed neighbours, and may itself have kept two apart.
  return composed(composed(visible).replace(STRAY_JOINER, ""));
}

/** The address as its owner means it. Its case stays, and so does the script of its domain. */
export function cleanEmail(typed: string): string {
  const email = (PLAIN.test(typed) || typed.length > MAX_TEXT ? typed : retyped(typed)).trim();
  return email.endsWith(".") ? email.replace(/(?<=[^\s.])\.$/, "") : email;
}

/** Only where the capital comes back: the kelvin sign lowers to "k", and a Turkish İ to an "i" with a dot. */
export function lowerCase(text: string): string {
  if (PLAIN.test(text)) return text.toLowerCase();
  return Array.from(text, (letter) => {
    const lower = letter.toLowerCase();
    return lower.toUpperCase() === letter ? lower : letter;
  }).join("");
}

/** A clean domain as DNS knows it, in lower case and punycode. One that DNS can't have stays in its script. */
export function asciiDomain(domain: string): string {
  const lower = lowerCase(domain);
  // A URL's parser would also take a port or a path, and drop it without a word.
  if (PLAIN.test(domain) || domain.length > MAX_TEXT || /[^\w.\-\P{ASCII}]/u.test(domain))
    return lower;
  try {
    // Node's releases disagree on some capitals. The added label keeps digits from reading as an IP address.
    const host = new URL(`http://${lower.replaceAll("ẞ", "ß")}.x`).hostname.slice(0, -2);
    return /^[\w-]+(\.[\w-]+)*$/.test(host) ? host : lower;
  } catch {
    return lower;
  }
}

function rewritten(typed: string, rewriteName: (name: string) => string): string {
  const email = cleanEmail(typed);
  const at = email.lastIndexOf("@");
  if (at < 0) return rewriteName(email);
  return `${rewriteName(email.slice(0, at))}@${asciiDomain(email.slice(at + 1))}`;
}

/** Where mail goes. Addresses with one key are mailed alike, so a code for one proves them all. */
export const mailableEmail = (typed: string): string =>
  PLAIN.test(typed) ? cleanEmail(typed) : rewritten(typed, (name) => name);

/** What all spellings of one address share. Aliases don't: ada+1@ and ada@ have two keys. */
export function emailKey(typed: string): string {
  if (PLAIN.test(typed) || typed.length > MAX_TEXT) return cleanEmail(typed).toLowerCase();
  // Some letters have one character with their accent only in lower case.
  return rewritten(typed, (name) => composed(lowerCase(name)));
}
