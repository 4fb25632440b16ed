import { DAY } from "@/lib/platform/time";
import type { SignUp } from "../facts";
import { hasSuffix } from "../mail/address";
import { counted, plural } from "../phrases";
import { COUNT_AT_MOST, defineRule } from "../rule";
import {
  areIds,
  countBy,
  groupOf,
  inRingBy,
  isHosted,
  isScripted,
  networkOfSignUp,
  providerOfSignUp,
  sameBrowser,
  sameMake,
  share,
  SURE_FROM,
  variety,
} from "../sign-ups";

const MOST = 0.75;

/** Where the sign-ups came from. A company's people may show any one of these, so none is enough alone. */
interface Source {
  oneBrowser: boolean;
  oneMake: boolean;
  servers: boolean;
  /** Each from another network, as through residential proxies. */
  scattered: boolean;
}

function sourceOf(group: SignUp[], own: SignUp): Source {
  const networks = variety(group, networkOfSignUp);
  return {
    oneBrowser: share(group, (each) => sameBrowser(each, own)) >= MOST,
    oneMake: share(group, (each) => sameMake(each, own)) >= 0.9,
    servers: share(group, isHosted) >= MOST && networks >= 3,
    scattered: networks >= MOST * group.length,
  };
}

/** A company has a few subdomains, each with many people, and most are a country or a few initials. */
function subdomainSign(group: SignUp[], { servers }: Source): string | null {
  const subdomains = variety(group, ({ address }) =>
    address.subdomain.length >= 4 ? address.subdomain : null,
  );
  if (subdomains < Math.min(MOST * group.length, 20)) return null;
  const areRandom = share(group, ({ address }) => address.madeUpSubdomain) >= 0.5;
  return areRandom || servers || subdomains >= SURE_FROM
    ? `under ${subdomains} made-up subdomains`
    : null;
}

function randomSign(group: SignUp[], { oneBrowser, servers, scattered }: Source): string | null {
  const random = share(group, ({ address }) => address.style === "random");
  const odd = share(group, ({ address }) => address.odd && address.style !== "id");
  const isBacked = servers || (oneBrowser && (scattered || !areIds(group)));
  const isEnough = isBacked
    ? random >= 0.3
    : random >= 0.6 && group.length >= SURE_FROM && !areIds(group);
  return odd >= MOST && isEnough ? "with random names" : null;
}

/** Generators of pronounceable names alternate consonants and vowels, as only some real names do. */
function syllableSign(group: SignUp[], { oneBrowser, oneMake, scattered }: Source): string | null {
  const alternating = share(group, ({ address }) =>
    /^(?:[^aeiou\W\d][aeiou]){3,}[a-z]?\d*$/.test(address.name),
  );
  const isEnough =
    alternating >= 0.9 && group.length >= SURE_FROM && scattered && (oneBrowser || oneMake);
  return isEnough ? "with names made of syllables" : null;
}

function numberedSign(
  group: SignUp[],
  { oneBrowser, oneMake, servers, scattered }: Source,
): string | null {
  if (share(group, ({ address }) => address.digits) < 0.9) return null;
  const namesakes = countBy(group, ({ address }) => address.stem);
  const suffixed = share(group, ({ address }) => hasSuffix(address)) >= 0.6;
  const counting =
    share(group, ({ address }) => address.style === "numbered" && namesakes(address.stem) > 1) >=
    0.6;
  const isEnough =
    oneBrowser || servers
      ? suffixed || counting
      : suffixed && !counting && oneMake && scattered && group.length >= SURE_FROM;
  return isEnough ? "with numbered names" : null;
}

/** A company's proxy is one provider, and its people use browsers. */
function serverSign(group: SignUp[], { oneBrowser }: Source): string | null {
  if (share(group, (each) => isHosted(each) && isScripted(each)) >= MOST) return "by a script";
  const providers = variety(group.filter(isHosted), providerOfSignUp);
  const roams = providers >= 3 && share(group, isHosted) >= 0.9;
  return roams && (oneBrowser || group.length >= SURE_FROM)
    ? `through ${providers} hosting providers`
    : null;
}

export default defineRule({
  abuse: "multi_accounting",
  about:
    "Many sign-ups at one private domain or its subdomains that look made by a machine, and not like a company’s or a school’s people.",
  occasions: ["registration"],
  strength: "moderate",
  withholds: true,
  limits: {
    accounts: { title: "Accounts", value: 3, min: 2, max: COUNT_AT_MOST },
    days: { title: "Days", value: 60, min: 1, max: 365 },
  },
  check(facts, limits) {
    const own = facts.signUp;
    if (!own || !facts.email) return { unknown: "no_email" };
    const { domain, kind, academic } = own.address;
    if (kind !== "private") return "clean";
    const group = groupOf(facts, "domain", limits.days * DAY);
    if (group.length <= limits.accounts) return "clean";

    const source = sourceOf(group, own);
    // A school's addresses look made by a machine because they are, and its computers are all alike.
    const isSchool =
      academic && !source.servers && share(group, ({ address }) => address.madeUpSubdomain) < MOST;
    if (isSchool) return "clean";
    const names = academic
      ? null
      : (randomSign(group, source) ?? numberedSign(group, source) ?? syllableSign(group, source));
    const signs = [subdomainSign(group, source), names, serverSign(group, source)].filter(Boolean);
    if (signs.length === 0) return "clean";
    if (source.oneBrowser) signs.push("from one browser");
    else if (source.servers) signs.push("from rented servers");
    return {
      summary: `${counted(group.length, "sign-up")} at ${domain} in ${plural(limits.days, "day")}, ${signs.join(", ")}; the limit is ${limits.accounts}`,
      ...inRingBy("domain", domain, group, facts),
    };
  },
});
