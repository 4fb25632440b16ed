import type { Random } from "@/lib/platform/random";
import { someName, type Name } from "./names";
import type { World } from "./world";

/** Gives a member of a company or a university their address there. */
export type Directory = (name: Name) => string;

type Convention = (name: Name, random: Random) => string;

export const FIRST_DOT_LAST: Convention = ({ first, last }) => `${first}.${last}`;
const initialAndLast: Convention = ({ first, last }) => first.charAt(0) + last;
const initialsAndDigits: Convention = ({ first, last }, random) =>
  first.charAt(0) + last.charAt(0) + random.int(100, 9999);

const AT_COMPANIES: Convention[] = [
  ...Array<Convention>(8).fill(FIRST_DOT_LAST),
  ...Array<Convention>(4).fill(initialAndLast),
  ...Array<Convention>(4).fill(({ first }) => first),
  ({ first, last }) => `${first}_${last}`,
  ({ first, last }) => `${first.charAt(0)}.${last}`,
  ({ first, last }) => first + last.charAt(0),
  initialsAndDigits,
];

const AT_UNIVERSITIES: Convention[] = [
  FIRST_DOT_LAST,
  initialsAndDigits,
  ({ first, last }, random) => first.charAt(0) + last.slice(0, 6) + random.few(1, 99),
  ({ first, last }, random) => `${first}.${last}.${random.int(22, 25)}`,
  // A login name that the computing centre made, such as "ge47kuv".
  (_, random) => random.text(2) + random.digits(2) + random.text(3),
];

const DEPARTMENTS = ["cs", "eng", "math", "physics", "bio", "econ", "law", "med", "ece"];

function directory({ random, mail }: World, convention: Convention, domains: string[]): Directory {
  // A namesake gets a number.
  return (name) =>
    mail.unique(
      (tries) => `${convention(name, random)}${tries > 0 ? tries + 1 : ""}@${random.pick(domains)}`,
    );
}

export function company(world: World, convention = world.random.pick(AT_COMPANIES)): Directory {
  const domain = world.mail.domain();
  const branches = world.random.chance(0.1) ? ["us.", "uk.", "de.", "in."] : [""];
  return directory(
    world,
    convention,
    branches.map((branch) => branch + domain),
  );
}

/** The numbers of one year's students lie close together, and in some classes follow each other. */
function studentNumbers(random: Random): Convention {
  const prefix = random.pick(["", "", "s", "u", "z", "e0", "2025", "25bce"]);
  const first = prefix.length > 2 ? random.int(1000, 5000) : random.int(1_000_000, 8_000_000);
  const spread = random.pick([0, 400, 4000]);
  let count = 0;
  return () => prefix + (first + (spread === 0 ? count++ : random.int(0, spread)));
}

export function university(world: World, numbered = world.random.chance(0.4)): Directory {
  const { random, mail } = world;
  const domain = mail.unique(() => {
    const [{ last }, initials] = [someName(random, "US"), `u${random.text(random.int(2, 3))}`];
    const forms = [
      `${last}.edu`,
      `${initials}.ac`,
      `uni-${last}`,
      `${last}-college`,
      last,
      initials,
    ];
    return `${random.pick(forms)}.example`;
  });
  const students = random.pick(["student", "students", "stud", "mail", "my"]);
  const subdomains = random.pick([[], [], [students], [students], DEPARTMENTS]);
  const domains = subdomains.length > 0 ? subdomains.map((name) => `${name}.${domain}`) : [domain];
  return directory(
    world,
    numbered ? studentNumbers(random) : random.pick(AT_UNIVERSITIES),
    domains,
  );
}
