import { download, DOWNLOAD_CREDIT, downloadedFile } from "@/lib/evidence/location/download";
import { loadConfig } from "@/lib/platform/config";
import { messageOf } from "@/lib/platform/errors";
import { hasLogin } from "@/lib/platform/network";
import { UsageError } from "@/lib/platform/usage-error";
import { prepareFolder } from "@/lib/server/data-folder";
import { stopSignal } from "@/lib/server/runtime";
import { print } from "../print";
import { printable } from "../scan-report";

const EDITIONS = [
  { edition: "asn", what: "provider data", setting: "GEOIP_ASN_DB" },
  { edition: "city", what: "city data", setting: "GEOIP_CITY_DB" },
] as const;

const say = (text: string): void => void process.stderr.write(`${printable(text)}\n`);

function isFolderUrl(text: string): boolean {
  const url = URL.parse(text);
  return url !== null && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname;
}

export async function updateGeoipCommand({ from }: { from: string }): Promise<void> {
  if (!isFolderUrl(from) || hasLogin(from))
    throw new UsageError(
      "--from must be the http or https address of a folder, with no password or query, such as https://mirror.example.com/db-ip.",
    );
  const { dataDir, geoip } = loadConfig();
  prepareFolder(dataDir);
  const signal = stopSignal();
  let updated = 0;
  for (const { edition, what, setting } of EDITIONS) {
    if (signal.aborted) break;
    say(`Downloading ${what} from ${from}`);
    try {
      const builtAt = await download(edition, { dataDir, from, now: Date.now(), signal });
      const day = new Date(builtAt).toISOString().slice(0, 10);
      await print(`Wrote ${what} of ${day} to ${downloadedFile(dataDir, edition)}.\n`);
      if (geoip[edition]) say(`${setting} is set, so your own file is used instead.`);
      updated++;
    } catch (error) {
      say(`The ${what} stays as it was. ${messageOf(error)}`);
    }
  }
  if (updated > 0)
    await print(`A running Gatehouse uses it at once, without a restart.\n${DOWNLOAD_CREDIT}.\n`);
  process.exitCode = updated === EDITIONS.length ? 0 : 1;
}
