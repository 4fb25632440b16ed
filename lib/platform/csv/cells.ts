/** What cells mean, whichever column they are in. */

/** One spelling for a header or a keyword: "User Agent", "user-agent" and "userAgent" are one. */
export const wordOf = (text: string): string =>
  text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s\p{Cf}_.-]+/gu, "");

const PLACEHOLDER =
  /^[(<[]?(null|nil|none|#?n\/a|n\.a\.|na|nan|nat|undefined|unknown|missing|empty|blank|not[ _](set|available)|\\n|[-–—]+|\?+|\.)?[)>\]]?$/i;

/** Empty, or what a database or a spreadsheet writes in place of nothing. */
export const isAbsent = (text: string): boolean => text === "" || PLACEHOLDER.test(text);

/** A long number of which a spreadsheet has kept only the first digits, such as 1.23E+15. */
export const isRounded = (text: string): boolean => /^\d([.,]\d+)?E\+\d+$/i.test(text);

/** Makes a function that tells which word a cell spells, in any of the spellings given for it. */
export function spellings<Word extends string>(
  words: Record<Word, string[]>,
): (text: string) => Word | undefined {
  const known = new Map<string, Word>();
  for (const word in words) {
    for (const spelling of [word, ...words[word]]) known.set(wordOf(spelling), word);
  }
  return (text) => known.get(text) ?? known.get(wordOf(text));
}
