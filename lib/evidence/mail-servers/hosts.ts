/** Tells the mail servers of disposable services from everyone else's, by their names. */
import { disposableService } from "@/lib/risk/mail/disposable";
import { domainAndParents } from "@/lib/risk/mail/domains";

const setOf = (...lines: string[]): Set<string> =>
  new Set(lines.flatMap((domains) => domains.split(" ")));

/** Disposable services use these too, but so does everyone. They never count, whatever the list says. */
const GENERAL = setOf(
  // Mail hosts and filters
  "google.com googlemail.com outlook.com mx.microsoft zoho.com zoho.eu zoho.in messagingengine.com",
  "protonmail.ch icloud.com yahoodns.net yandex.net yandex.ru mail.ru qq.com amazonaws.com titan.email",
  "emailsrvr.com mailhostbox.com migadu.com mxrouting.net pphosted.com mimecast.com iphmx.com",
  // Forwarders
  "cloudflare.net improvmx.com forwardemail.net mailgun.org sendgrid.net simplelogin.co anonaddy.me",
  // Registrars and web hosts
  "registrar-servers.com privateemail.com jellyfish.systems secureserver.net ovh.net gandi.net",
  "ionos.com ionos.de hostinger.com porkbun.com dreamhost.com hostedemail.com",
  // On the list: free names for anyone's own server, and the placeholder of set-up guides
  "mooo.com bbroot.com dns.army dns.navy v6.army v6.navy v6.rocks pe.hu cu.cc yourdomain.com",
);

/** Disposable services whose servers are at a domain that the list lacks. */
const UNLISTED = setOf("temp-mail.io tempm.com tempmail.lol onetimemail.org tinyhost.shop den.yt");

/** The first server that is known decides, so neither a decoy before it nor a backup after it does. */
export function serviceAt(hostsByPreference: string[]): string | null {
  for (const host of hostsByPreference) {
    const name = host.toLowerCase().replace(/\.$/, "");
    const domains = domainAndParents(name);
    if (domains.some((domain) => GENERAL.has(domain))) return null;
    const service = disposableService(name) ?? domains.find((domain) => UNLISTED.has(domain));
    if (service) return service;
  }
  return null;
}
