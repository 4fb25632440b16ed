/** Addresses that a carrier turns into a text message, which wakes its recipient and may cost them money. */
import { cleanEmail } from "@/lib/platform/email";
import { domainAndParents, domainOf } from "@/lib/risk/mail/domains";

/** With their subdomains. A carrier's domain that also has ordinary mailboxes, such as att.net or docomo.ne.jp, is left out. */
const GATEWAYS = new Set(
  [
    // The United States
    "txt.att.net mms.att.net cingularme.com mmode.com",
    "vtext.com vzwpix.com mypixmessages.com message.alltel.com text.wireless.alltel.com",
    "tmomail.net mymetropcs.com messaging.sprintpcs.com pm.sprint.com messaging.nextel.com",
    "myboostmobile.com vmobl.com vmpix.com sms.mycricket.com mms.mycricket.com",
    "sms.cricketwireless.net mms.cricketwireless.net email.uscc.net mms.uscc.net",
    "msg.fi.google.com text.republicwireless.com message.ting.com mailmymobile.net",
    "mmst5.tracfone.com cspire1.com cellcom.quiktxt.com mobile.gci.net msg.acsalaska.com",
    // Canada
    "txt.bell.ca txt.bellmobility.ca text.mts.net pcs.rogers.com mms.rogers.com sms.fido.ca",
    "msg.telus.com mms.telusmobility.com msg.koodomobile.com vmobile.ca sms.sasktel.com",
    "txt.freedommobile.ca txt.windmobile.ca txt.eastlink.ca",
    // Elsewhere
    "t-mobile-sms.de t-d1-sms.de vodafone-sms.de smsmail.eplus.de sms.t-mobile.at",
    "optusmobile.com.au sms.tim.telstra.com sms.vodafone.net.nz mtxt.co.nz",
    "clarotorpedo.com.br torpedoemail.com.br sms.movistar.net.ar sms.ctimovil.com.ar",
    // Services that send a text for each mail
    "sms.clicksend.com echoemail.net",
  ].flatMap((domains) => domains.split(" ")),
);

/** Most other gateways look like this: a phone number, at a host that is named for the purpose. */
const NUMBER_AT_GATEWAY = /^\+?\d{9,15}@(sms|mms|txt)\.[^.]+\./i;

export const isSmsGateway = (email: string): boolean =>
  NUMBER_AT_GATEWAY.test(cleanEmail(email)) ||
  domainAndParents(domainOf(email)).some((domain) => GATEWAYS.has(domain));
