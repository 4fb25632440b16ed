/** What an email address says about how it was made. One address proves nothing: rules look at many. */
import { getDomain } from "tldts";
import { remembering } from "@/lib/platform/remembering";
import { domainOf, nameOf, withoutTag } from "./domains";
import { isAcademic, kindOfDomain, type DomainKind } from "./domain-kinds";
import { randomness } from "./gibberish";

/**
 * `id` is an organisation's number for a person, or a provider's, such as s2041177 or 83920174.
 * `numbered` is a name or word with a number, such as lena4821, and `random` is such as qx7vdk2.
 */
type NameStyle = "plain" | "id" | "numbered" | "random";

export interface Address {
  /** Before the @, without its tag. */
  name: string;
  /** What was registered: farm.example, for x.farm.example. */
  domain: string;
  subdomain: string;
  kind: DomainKind;
  academic: boolean;
  style: NameStyle;
  /** The name with its last number as "#", and that number's digits. Both are empty if it has none. */
  stem: string;
  digits: string;
  /** Whether it leans to random, which about one honest name in ten does. */
  odd: boolean;
  madeUpSubdomain: boolean;
}

/** In bits of evidence for chance. */
const RANDOM_FROM = 8;
const ODD_FROM = 4;

const ID = /^(\d*[a-z]{0,3}|(student|pupil|staff|employee|stud|matr)[._-]?)\d{2,}[a-z]?$|^\d+$/;

const mostRandom = (text: string): number => Math.max(...text.split(/[._-]/).map(randomness));

function styleOf(name: string, bits: number): NameStyle {
  if (ID.test(name)) return "id";
  if (bits >= RANDOM_FROM && name.length >= 6) return "random";
  return /\d/.test(name) ? "numbered" : "plain";
}

/** The public suffix list lacks some countries' endings of two parts. */
const ENDING_OF_TWO = /[^.]+\.(ac|edu|co|com|org|gov)\.[^.]+$/;

const registeredPartOf = (host: string): string =>
  ENDING_OF_TWO.exec(host)?.[0] ?? getDomain(host, { validateHostname: false }) ?? host;

function read(email: string): Address {
  const host = domainOf(email);
  const kind = kindOfDomain(host);
  const domain = kind === "public" ? host : registeredPartOf(host);
  const subdomain = host.slice(0, -domain.length - 1);
  const name = withoutTag(nameOf(email));
  const [, before = "", digits = "", after = ""] = /^(.*?)(\d+)(\D*)$/.exec(name) ?? [];
  const bits = mostRandom(name);
  const academic = kind === "private" && isAcademic(domain);
  return {
    name,
    domain,
    subdomain,
    kind,
    academic,
    style: styleOf(name, bits),
    stem: digits && `${before}#${after}`.replaceAll(".", ""),
    digits,
    odd: bits >= ODD_FROM,
    // A department's is a word, or a few initials.
    madeUpSubdomain:
      kind === "private" && subdomain.length >= 4 && mostRandom(subdomain) >= ODD_FROM,
  };
}

/** For a sign-up with no email. Like a reserved domain's address it is nobody's, and is like no other. */
export const NO_ADDRESS: Address = {
  name: "",
  domain: "",
  subdomain: "",
  kind: "reserved",
  academic: false,
  style: "plain",
  stem: "",
  digits: "",
  odd: false,
  madeUpSubdomain: false,
};

/** Each sign-up is compared with hundreds before it. */
export const readAddress = remembering(read);

export const isYear = (digits: string): boolean => /^(19[4-9]|20[0-3])\d$/.test(digits);

/** Whether it is a name with three or more digits that are no year, as a script appends them. */
export const hasSuffix = ({ style, digits }: Address): boolean =>
  style !== "id" && digits.length >= 3 && !isYear(digits);

/** A relay's and a school's addresses are meant to look made up, and a reserved domain's are nobody's. */
export const isChosenByItsOwner = ({ kind, academic }: Address): boolean =>
  kind !== "relay" && kind !== "reserved" && !academic;

/** A surname after a separator, as in leon.blanc. */
const SURNAME = /^[a-z]+[._-]([a-z]{4,})\d*$/;

/** Whether two addresses seem to have one surname and different first names. */
export function areRelatives(a: Address, b: Address): boolean {
  const surname = SURNAME.exec(a.name)?.[1] ?? SURNAME.exec(b.name)?.[1];
  if (!surname || a.name[0] === b.name[0]) return false;
  return a.name.includes(surname) && b.name.includes(surname);
}
