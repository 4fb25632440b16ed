/** Who can get an address at a domain. */
import providers from "email-providers/all.json" with { type: "json" };
import { disposableService, isRelay } from "./disposable";
import { domainAndParents } from "./domains";

/**
 * Anyone can get an address at a `public` or `disposable` one, and a `relay` makes addresses up for its
 * users. A `private` one has an owner, who may be a company or a farmer. A `reserved` one takes no mail.
 */
export type DomainKind = "public" | "disposable" | "relay" | "private" | "reserved";

const RESERVED = new Set(["example.com", "example.net", "example.org"]);

/** Providers with a domain in many countries, of which the package lists only some. */
const BRANDS = new Set(
  [
    "yahoo ymail rocketmail aol aim gmx web mail email outlook hotmail live tuta tutanota tutamail",
    "qq foxmail 163 126 sina aliyun naver daum hanmail kakao docomo ezweb softbank rambler ukr abv",
    "seznam centrum wp o2 onet interia freemail orange wanadoo free laposte sfr libero virgilio tiscali",
    "t-online freenet bluewin ziggo telenet btinternet sky uol bol terra comcast att verizon sbcglobal",
    "cox charter bellsouth shaw rogers bigpond mailfence fastmail yandex zoho zohomail posteo proton",
  ].flatMap((names) => names.split(" ")),
);

/** "yahoo.fr" and "yahoo.co.jp", but not "mail.acme.com". */
const BRAND_AND_ENDING = /^([^.]+)\.(?:[a-z]{2,3}\.[a-z]{2}|[a-z]{2,3})$/;

let listed: Set<string> | undefined;

export function kindOfDomain(domain: string): DomainKind {
  if (domainAndParents(domain).some((each) => RESERVED.has(each))) return "reserved";
  if (isRelay(domain)) return "relay";
  if (disposableService(domain)) return "disposable";
  listed ??= new Set(providers);
  const isPublic = listed.has(domain) || BRANDS.has(BRAND_AND_ENDING.exec(domain)?.[1] ?? "");
  return isPublic && !isAcademic(domain) ? "public" : "private";
}

const ACADEMIC =
  /(^|[.-])(edu|ac|sch|k12|uni|tu|fh|stud|students?|alumnos?|etu)([.-]|$)|universi|college|school|schule|campus|academy|polytech/;

/** Schools number their people, and hand out addresses that nobody would choose. */
export const isAcademic = (domain: string): boolean => ACADEMIC.test(domain);
