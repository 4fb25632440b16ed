/** The one reader of typed and pasted codes, for Gatehouse's own fields and for an app's. */

/**
 * Spaces, punctuation and invisible marks. The last four stand in for a dash or a space: a minus sign,
 * the long vowel mark of a Japanese keyboard, the Arabic tatweel and a blank Braille cell.
 */
const SEPARATORS = /[\p{White_Space}\p{P}\p{Cf}\p{DI}|\u2212\u30fc\u0640\u2800]/gu;
const OTHER_WIDTH = /[\uff01-\uff9f]/g;
const OTHER_DIGITS = /(?![0-9])\p{Nd}/gu;

const isDigit = (point: number): boolean => /\p{Nd}/u.test(String.fromCodePoint(point));

/** Unicode promises that digits come in runs from 0 to 9. Some runs follow each other with no gap. */
function valueOf(digit: string): string {
  const point = digit.codePointAt(0) ?? 0;
  let start = point;
  while (isDigit(start - 1)) start--;
  return String((point - start) % 10);
}

/**
 * A code as it was issued, in ASCII digits and small letters: `４８２－９１３` and `٤٨٢ ٩١٣` are `482913`.
 * Anything else stays, such as a word or the ² of a footnote, and so makes the code a wrong one.
 */
export const cleanCode = (typed: string): string =>
  typed
    .replace(OTHER_WIDTH, (sign) => sign.normalize("NFKC"))
    .replace(SEPARATORS, "")
    .replace(OTHER_DIGITS, valueOf)
    .replace(/[A-Z]/g, (letter) => letter.toLowerCase());
