import {
  de,
  en,
  en_AU,
  en_IN,
  en_NG,
  es,
  fr,
  id_ID,
  it,
  nl,
  pl,
  pt_BR,
  ro,
  sv,
  tr,
  vi,
  type LocaleDefinition,
} from "@faker-js/faker";
import type { Random } from "@/lib/platform/random";

/** In plain lower-case letters, as in an address. */
export interface Name {
  first: string;
  last: string;
}

interface Names {
  first: string[];
  last: string[];
}

const LETTERS: Record<string, string> = {
  ä: "ae",
  ö: "oe",
  ü: "ue",
  ß: "ss",
  ł: "l",
  đ: "d",
  ı: "i",
};

function plain(words: readonly string[]): string[] {
  return words
    .map((word) => word.toLowerCase().replace(/[äöüßłđı]/g, (letter) => LETTERS[letter] ?? letter))
    .map((word) => word.normalize("NFD").replace(/[^a-z]/g, ""))
    .filter((word) => word.length > 1);
}

function namesOf({ person }: LocaleDefinition): Names {
  const all = (entry: object | null | undefined): string[] =>
    plain(Object.values<string[]>({ ...entry }).flat());
  return { first: all(person?.first_name), last: all(person?.last_name) };
}

// Faker has these two only in their own scripts.
const JAPANESE: Names = {
  first:
    "akira aoi ayumi daiki haruka haruto hiroshi kaito kana kazuki kenji kenta mai makoto megumi misaki naoki ren riku ryo sakura satoshi shota takashi takumi tomoko yui yuki yuta".split(
      " ",
    ),
  last: "abe fujita goto hasegawa hashimoto hayashi ikeda inoue ishikawa ito kato kimura kobayashi kondo matsumoto mori nakamura ogawa okada saito sasaki sato shimizu suzuki takahashi tanaka watanabe yamada yamamoto yoshida".split(
    " ",
  ),
};
const SYLLABLES =
  "bo chen fang hao hui jia jie jing jun lei ming ning qi ting wei wen xiao xin xuan yan yi yu zhi zi".split(
    " ",
  );
const CHINESE: Names = {
  first: [...SYLLABLES, ...SYLLABLES.flatMap((one) => SYLLABLES.slice(-8).map((two) => one + two))],
  last: "wang wang li li zhang zhang liu chen yang huang zhao wu zhou xu sun ma zhu hu guo he lin gao luo zheng liang".split(
    " ",
  ),
};

const ENGLISH = namesOf(en);
const LOCAL: Record<string, Names> = {
  AU: namesOf(en_AU),
  BR: namesOf(pt_BR),
  CN: CHINESE,
  DE: namesOf(de),
  ES: namesOf(es),
  FR: namesOf(fr),
  ID: namesOf(id_ID),
  IN: namesOf(en_IN),
  JP: JAPANESE,
  NG: namesOf(en_NG),
  NL: namesOf(nl),
  PL: namesOf(pl),
  SG: CHINESE,
};
const ANYWHERE = [ENGLISH, ...Object.values(LOCAL), ...[it, ro, sv, tr, vi].map(namesOf)];

/** One in five has a name from somewhere else. */
export function someName(random: Random, country: string): Name {
  const { first, last } = random.chance(0.8) ? (LOCAL[country] ?? ENGLISH) : random.pick(ANYWHERE);
  return { first: random.pick(first), last: random.pick(last) };
}

const short = (words?: readonly string[] | null): string[] =>
  plain(words ?? []).filter((word) => word.length >= 3 && word.length <= 8);

export const NOUNS = short(en.word?.noun);
export const ADJECTIVES = short(en.word?.adjective);
