/** Looks addresses up in the operator's own files, else in downloaded ones, else in the shipped data. */
import type { Config } from "@/lib/platform/config";
import { networkOf, normalAddress } from "@/lib/platform/network";
import { remembering } from "@/lib/platform/remembering";
import { SECOND } from "@/lib/platform/time";
import type { Origin, Place } from "@/lib/risk/facts";
import type { LocationData, LocationSource } from "@/lib/services/location";
import { DataFile } from "./data-file";
import { DOWNLOAD_CREDIT, downloadedFile } from "./download";
import { ANONYMOUS, ASN, CITY, type Privacy } from "./layouts";
import { carriesVpns, kindOf, type Provider } from "./providers";
import { SHIPPED_CREDIT, shippedProviders } from "./shipped";

const REFRESH_MS = SECOND;

function anonymizerOf(privacy: Partial<Privacy>): string | null {
  if (privacy.tor) return "Tor";
  if (privacy.vpn) return "a VPN";
  if (privacy.proxy || privacy.relay) return "a proxy";
  if (privacy.hosting) return "a hosting provider";
  return privacy.anonymous ? "an anonymising network" : null;
}

function originFrom(
  network: string,
  place: Place | null = null,
  provider: Provider | null = null,
  privacy: Privacy | null = null,
): Origin {
  const kind = provider && kindOf(provider);
  const relay = kind === "relay" || privacy?.relay === true;
  // Databases call a relay's exit a host too, but those behind it have rented nothing.
  const hosting = !relay && (kind === "hosting" || privacy?.hosting === true);
  return {
    network,
    place,
    anonymizer: anonymizerOf({ ...privacy, relay, hosting }),
    provider: provider?.number ?? null,
    providerName: provider?.name ?? null,
    hosting,
    carriesVpns: hosting && (privacy?.vpn === true || (provider !== null && carriesVpns(provider))),
  };
}

function sourceOf(
  kind: LocationSource["kind"],
  { data, setting, problem }: DataFile<unknown>,
  otherwise: LocationSource["data"] = null,
): LocationSource {
  const credit = setting ? null : DOWNLOAD_CREDIT;
  return {
    kind,
    setting,
    data: data ? { name: data.type, credit, builtAt: data.builtAt } : otherwise,
    problem,
  };
}

export function createLocator(
  { geoip, dataDir }: Pick<Config, "geoip" | "dataDir">,
  onError?: (error: unknown) => void,
): LocationData {
  const cities = geoip.city
    ? new DataFile(geoip.city, CITY, "GEOIP_CITY_DB")
    : new DataFile(downloadedFile(dataDir, "city"), CITY, null);
  const providers = geoip.asn
    ? new DataFile(geoip.asn, ASN, "GEOIP_ASN_DB")
    : new DataFile(downloadedFile(dataDir, "asn"), ASN, null);
  const anonymizers = geoip.anonymous
    ? new DataFile(geoip.anonymous, ANONYMOUS, "GEOIP_ANONYMOUS_DB")
    : null;
  const shipped = shippedProviders();
  const remembered = remembering(locate);
  let refreshedAt = performance.now();

  /** On use and not on a timer, so that there is nothing to close. */
  function refresh(): void {
    if (performance.now() - refreshedAt < REFRESH_MS) return;
    for (const file of [cities, providers, anonymizers]) if (file?.refresh()) remembered.forget();
    refreshedAt = performance.now();
  }

  function locate(text: string): Origin {
    const network = networkOf(text);
    const ip = (cities.data ?? providers.data ?? anonymizers) && normalAddress(text);
    if (!ip) return originFrom(network, null, shipped.find(network));
    try {
      const provider = providers.data?.find(ip) ?? shipped.find(network);
      return originFrom(network, cities.data?.find(ip), provider, anonymizers?.data?.find(ip));
    } catch (error) {
      // A damaged record must not keep anyone from logging in.
      onError?.(error);
      return originFrom(network, null, shipped.find(network));
    }
  }

  return {
    get missing() {
      refresh();
      return cities.data ? [] : ["GEOIP_CITY_DB"];
    },
    originOf(ip) {
      refresh();
      return remembered(ip);
    },
    sources() {
      refresh();
      const { builtAt } = shipped;
      const own = { name: "Gatehouse's own copy", credit: SHIPPED_CREDIT, builtAt };
      return [
        sourceOf("providers", providers, own),
        sourceOf("cities", cities),
        ...(anonymizers ? [sourceOf("anonymizers", anonymizers)] : []),
      ];
    },
  };
}
