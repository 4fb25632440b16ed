import { Replay } from "@/lib/evidence/replay/replay";
import { networkOf } from "@/lib/platform/network";
import { MINUTE } from "@/lib/platform/time";
import { DEFAULT_POLICY } from "@/lib/risk/policy";

export const LAPTOP =
  "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/142.0.0.0 Safari/537.36";
export const PHONE =
  "Mozilla/5.0 (iPhone; CPU iPhone OS 18_2 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.2 Mobile/15E148 Safari/604.1";

const place = (name, latitude, longitude, radiusKm) => ({ name, latitude, longitude, radiusKm });

/** Addresses to pass as `ip`, each standing for a place. */
export const AT = {
  melbourne: "192.0.2.1",
  singapore: "192.0.2.2",
  linkoping: "192.0.2.3",
  londonVpn: "192.0.2.4",
  seattle: "192.0.2.5",
  usCarrier: "192.0.2.6",
  sanDiego: "192.0.2.7",
};

const ORIGINS = {
  [AT.melbourne]: { place: place("Melbourne", -37.8, 145, 20) },
  [AT.singapore]: { place: place("Singapore", 1.3, 103.8, 10) },
  [AT.linkoping]: { place: place("Linköping", 58.4, 15.6, 76) },
  [AT.londonVpn]: { place: place("London", 51.5, -0.1, 10), anonymizer: "a VPN" },
  [AT.seattle]: { place: place("Seattle", 47.6, -122.3, 22) },
  [AT.usCarrier]: { place: place("United States", 37.8, -105, 1000) },
  [AT.sanDiego]: { place: place("San Diego", 32.7, -117.2, 20) },
};

export const plainLocator = {
  missing: [],
  originOf: (ip) => ({
    network: networkOf(ip),
    place: null,
    anonymizer: null,
    provider: null,
    providerName: null,
    hosting: false,
    carriesVpns: false,
    ...ORIGINS[ip],
  }),
};

/** The default policy, with what `change` does to a copy of it. */
export function policyWith(change = () => {}) {
  const policy = structuredClone(DEFAULT_POLICY);
  change(policy);
  return policy;
}

/** Judges attempts one after another, each a minute after the last unless it says otherwise. */
export function judging(policy = DEFAULT_POLICY, locator = plainLocator) {
  const replay = new Replay(policy, locator);
  let time = Date.UTC(2026, 0, 1);
  const judge =
    (type) =>
    async (email, { after = MINUTE, ...more } = {}) => {
      time += after;
      const row = {
        time,
        type,
        email,
        deviceId: `of ${email}`,
        ip: "203.0.113.7",
        userAgent: LAPTOP,
        fingerprint: null,
        externalId: null,
        customer: null,
        score: null,
        ...more,
      };
      const judged = await replay.judge(row);
      return {
        ...judged,
        found: judged.findings.map(({ rule, strength }) => `${rule} ${strength}`),
      };
    };
  return {
    signUp: judge("registration"),
    logIn: judge("login"),
    history: replay.history,
    rings: replay.rings,
  };
}
