/**
 * Well-known providers, by the numbers of their autonomous systems. The lists are model-labelled. Each
 * key is part of the provider's name in the shipped data, which a test checks, so that a mistyped
 * number or one that has changed hands is noticed. A company's office and home networks are left out.
 */

export { HOSTS } from "./known-hosts";

/** The hosts that VPN services rent from most, and the clouds where people run a VPN or a desktop of their own. */
export const VPN_HOSTS = [
  "31173 Services",
  "Akamai",
  "Alibaba",
  "Amazon",
  "Blix",
  "Clouvider",
  "Constant Company",
  "Cyberzone",
  "Datacamp",
  "DigitalOcean",
  "Google",
  "GSL Networks",
  "Hetzner",
  "Host Universal",
  "HostRoyale",
  "Hydra Communications",
  "IT7",
  "IVPN",
  "Latitude.sh",
  "Leaseweb",
  "M247",
  "Microsoft",
  "Netprotect",
  "NForce",
  "Oracle",
  "OVH",
  "Owl Limited",
  "PacketHub",
  "Performive",
  "Proton AG",
  "QuadraNet",
  "Strong Technology",
  "Tencent",
  "tzulo",
  "UK-2",
  "WorldStream",
  "xTom",
];

/** The exits of privacy relays, and of the security proxies that companies send their staff through. */
export const RELAYS: Record<string, number[]> = {
  Akamai: [36183, 20940, 16625],
  "Cato Networks": [13150],
  "Check Point SSE": [213176],
  Cloudflare: [13335, 209242, 14789, 132892, 202623, 395747],
  Fastly: [54113],
  Forcepoint: [44444],
  Fortinet: [40934],
  Google: [394089, 36492],
  iboss: [396253, 202276, 137922],
  "Menlo Security": [62654],
  Netskope: [55256],
  OpenDNS: [36692],
  "Palo Alto Networks": [2763, 54538],
  Skyhigh: [14600],
  "Versa Networks": [400318],
  Zscaler: [22616, 62044, 53813],
};

/** Networks of homes, phones and offices whose names sound like a host's. */
export const ACCESS_PROVIDERS: Record<string, number[]> = {
  Afrihost: [37611],
  "American International Group": [10975],
  "Babble Cloud": [199448],
  "Bandwidth and Cloud": [37273],
  BBDO: [19646],
  "Big Data Center": [139154],
  Cegedim: [12601],
  Cloudpath: [33570],
  Echostar: [8477],
  Episerver: [41821],
  Fiducial: [20917],
  HAProxy: [11019],
  InterCloud: [58923],
  "Jola Cloud": [212174],
  "Murphy Oil": [17134],
  Thales: [203532, 202045],
  "The Cloud Networks": [41012],
  "VPN de Mexico": [27683],
};
