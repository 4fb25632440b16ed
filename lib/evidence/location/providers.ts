/** Tells the networks of rented servers from those of people, by a provider's number and name. */
import { ACCESS_PROVIDERS, HOSTS, RELAYS, VPN_HOSTS } from "./known-providers";

/** An autonomous system. */
export interface Provider {
  number: number;
  name: string | null;
}

/** `relay` is a privacy relay or a company's security proxy, behind which are ordinary people. */
export type ProviderKind = "hosting" | "relay" | "other";

const listed = (list: Record<string, number[]>, kind: ProviderKind): [number, ProviderKind][] =>
  Object.values(list)
    .flat()
    .map((number) => [number, kind]);

const KNOWN = new Map([
  ...listed(HOSTS, "hosting"),
  ...listed(RELAYS, "relay"),
  ...listed(ACCESS_PROVIDERS, "other"),
]);

const anyOf = (...patterns: RegExp[]): RegExp =>
  new RegExp(patterns.map(({ source }) => source).join("|"), "i");

const RELAY_NAMES = /\b(cloudflare|zscaler|netskope|iboss|forcepoint|cato networks)\b/i;

const HOSTING_WORDS = anyOf(
  /(?<!g)host(?!el|os\b|ess|age|ak|et)|hospedagem|hebergement/,
  /(?<!ob)server(?!s?org)|servidor|sunucu/,
  /vps|\bvds\b|\bvpn\b|\bprox(y|ies)\b|colocation|\bcolo\b|bare ?metal/,
  /(?<!\b(st|saint|red|white)\.? |mc)cloud/,
  /data ?cent(er|re)|\bidc\b|veri merkezi/,
);

/** A carrier or an institution, whatever else its name says: "Chinanet IDC", "Ministry Data Center". */
const PEOPLE_WORDS = anyOf(
  /tele[ck]om|telefon|communica|comunica|broadband|banda larga|\bisp\b|provedor/,
  /fib(er|re|ra)|cable|wireless|wi-?fi|mobile|cellular|satellit|\btv\b|voice|voip/,
  /chinanet|unicom|cncgroup/,
  /universi|college|school|institut|academ|educa|research|foundation|library|hospital\b|health/,
  /\bbank\b|banco|insurance|securities|ministr|government|\bnational\b|county|province/,
  /\b(city|state|department) of\b/,
);

/** A mistake here costs an honest person more than it gains, so a name in doubt is no host. */
export function kindOf({ number, name }: Provider): ProviderKind {
  const known = KNOWN.get(number);
  if (known || !name) return known ?? "other";
  if (RELAY_NAMES.test(name)) return "relay";
  return HOSTING_WORDS.test(name) && !PEOPLE_WORDS.test(name) ? "hosting" : "other";
}

const OF_VPNS = new Set(VPN_HOSTS.flatMap((name) => HOSTS[name] ?? []));

export const carriesVpns = ({ number, name }: Provider): boolean =>
  OF_VPNS.has(number) || /vpn/i.test(name ?? "");
